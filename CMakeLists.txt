cmake_minimum_required(VERSION 3.25)
project(vkscaleinfo VERSION 1.2.0 LANGUAGES CXX
        DESCRIPTION "Checks a Vulkan driver's present scaling by trying it")

option(VKSCALEINFO_TESTS "Build the tests and their helpers" OFF)
option(VKSCALEINFO_FUZZER "Build the libFuzzer target (needs Clang)" OFF)
option(VKSCALEINFO_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Most of a file's time goes to the same headers and templates, so each folder is compiled as one file.
option(CMAKE_UNITY_BUILD "Compile each folder of src/ as one file" ON)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

# The build tree has the layout of an install, so the executable finds the layer the same way in both.
if(WIN32)
    set(bin_dir .)
    set(layer_dir replay)
else()
    set(bin_dir ${CMAKE_INSTALL_BINDIR})
    set(layer_dir lib/vkscaleinfo)
endif()
cmake_path(ABSOLUTE_PATH bin_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full_bin_dir)
file(RELATIVE_PATH layer_from_bin ${full_bin_dir} ${CMAKE_INSTALL_PREFIX}/${layer_dir})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)

# Each folder of src/ is one target, and names those whose headers it includes.
if(WIN32)
    add_folder(base EXCEPT posix_ LINKS shell32 advapi32)
else()
    add_folder(base EXCEPT win32_ LINKS ${CMAKE_DL_LIBS})
endif()
target_link_libraries(vksi_base PUBLIC Vulkan::Headers Threads::Threads nlohmann_json::nlohmann_json
                      PRIVATE utf8cpp::utf8cpp)
add_folder(report LINKS vksi_base)
target_compile_definitions(vksi_report PRIVATE VKSCALEINFO_VERSION="${PROJECT_VERSION}")
add_folder(phrases LINKS vksi_report)
add_folder(spec LINKS vksi_phrases)
add_folder(assess LINKS vksi_spec)
add_folder(compare LINKS vksi_assess)
add_folder(render LINKS vksi_compare)
add_folder(import LINKS vksi_spec)
if(WIN32)
    add_folder(window EXCEPT "macos_|session_bus|wayland|x11" LINKS vksi_phrases glfw gdi32)
elseif(APPLE)
    add_folder(window EXCEPT "session_bus|wayland|x11|win32_" LINKS vksi_phrases glfw)
else()
    add_folder(window EXCEPT "glfw|macos_|win32_" LINKS vksi_phrases)
    # Only their headers: the libraries are opened at run time.
    target_include_directories(vksi_window SYSTEM PRIVATE ${WindowSystems_INCLUDE_DIRS} ${wayland_protocols_dir})
endif()
add_folder(probe LINKS vksi_spec vksi_window stb::stb)
add_folder(supervisor LINKS vksi_probe)
add_folder(replay LINKS vksi_supervisor vksi_assess)
target_compile_definitions(vksi_replay PRIVATE VKSCALEINFO_LAYER_FROM_BIN="${layer_from_bin}"
                           VKSCALEINFO_LAYER_FILE="vkscaleinfo_replay${CMAKE_SHARED_MODULE_SUFFIX}")
add_folder(diagnose LINKS vksi_replay vksi_compare)
add_folder(program LINKS vksi_replay vksi_render)

add_executable(vkscaleinfo)
add_sources(vkscaleinfo cli LINKS vksi_diagnose vksi_program vksi_import CLI11::CLI11)

add_layer(vkscaleinfo_replay VK_LAYER_VKSCALEINFO_replay "Answers as the driver in a vkscaleinfo report did"
          ${PROJECT_BINARY_DIR}/bin/${layer_from_bin})
add_sources(vkscaleinfo_replay layer)
add_instance_extension_layer(vkscaleinfo_replay VK_LAYER_VKSCALEINFO_replay ${PROJECT_BINARY_DIR}/bin/${layer_from_bin})
add_dependencies(vkscaleinfo vkscaleinfo_replay)

install(TARGETS vkscaleinfo RUNTIME DESTINATION ${bin_dir})
install(TARGETS vkscaleinfo_replay LIBRARY DESTINATION ${layer_dir})
install(FILES ${PROJECT_BINARY_DIR}/bin/${layer_from_bin}/vkscaleinfo_replay.json DESTINATION ${layer_dir})
install(DIRECTORY ${PROJECT_BINARY_DIR}/bin/${layer_from_bin}/vulkan DESTINATION ${layer_dir})

include(packaging/Packaging.cmake)

if(VKSCALEINFO_TESTS OR VKSCALEINFO_FUZZER)
    enable_testing()
    add_subdirectory(tests)
endif()
