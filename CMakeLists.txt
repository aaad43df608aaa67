cmake_minimum_required(VERSION 3.25)
project(vkscaleinfo VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Checks a Vulkan driver's present scaling by trying it")

option(VKSCALEINFO_TESTS "Build the tests and their helpers" OFF)
option(VKSCALEINFO_FUZZER "Build the libFuzzer target (needs Clang)" OFF)
option(VKSCALEINFO_UNITY "Compile groups of files as one, which is quicker from scratch" ON)
option(VKSCALEINFO_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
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

add_part(vksi_report base/json base/text report/case report/json_read report/json_write report/lookup report/names
         report/recording report/spelling)
target_link_libraries(vksi_report PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(vksi_report PRIVATE VKSCALEINFO_VERSION="${PROJECT_VERSION}")

# Everything that needs neither a driver nor a window.
add_part(vksi_pure
         spec/call_rules spec/combinations spec/coverage spec/geometry spec/layers spec/lifecycle_rules
         spec/measurements spec/mode_rules spec/origin spec/platform_rules
         spec/reproduce spec/rules spec/selection spec/surface_rules spec/swapchain_plan spec/upstream
         picture/pattern compare/compare compare/pairing
         import/decode import/dump_lines import/dump_surface import/html_lines import/import import/vulkaninfo)
add_sources(vksi_pure render/causes render/details render/digest render/digest_device render/html render/html_evidence
            render/digest_lifecycle render/junit render/markdown render/page render/render render/table render/verdict)
target_link_libraries(vksi_pure PUBLIC vksi_report)

add_part(vksi_probe probe/attempts probe/gpu probe/instance probe/job probe/journal probe/lifecycle probe/lookout
         probe/mode_queries probe/picture_check probe/player probe/presenter probe/probe probe/queries probe/scenarios
         probe/shown_window probe/stage probe/submitter probe/swapchain probe/target window/desktop window/windowless
         picture/sheet)
target_link_libraries(vksi_probe PUBLIC vksi_pure Vulkan::Headers PRIVATE stb::stb)

add_part(vksi_layer_chain replay/layer_chain)
target_link_libraries(vksi_layer_chain PUBLIC Vulkan::Headers)

add_layer(vkscaleinfo_replay VK_LAYER_VKSCALEINFO_replay "Answers as the driver in a vkscaleinfo report did"
          ${PROJECT_BINARY_DIR}/bin/${layer_from_bin})
add_sources(vkscaleinfo_replay replay/announcer replay/device_answers replay/faults replay/faults_in_use
            replay/hosted_surface
            replay/instance_answers replay/loader_wrapper replay/offer replay/own_images replay/placement
            replay/presenting replay/queues replay/real_swapchain replay/replay replay/submission replay/surface_answers
            replay/swapchain replay/swapchain_answers replay/unchained replay/valid_usage)
add_announcer(vkscaleinfo_replay VK_LAYER_VKSCALEINFO_replay ${PROJECT_BINARY_DIR}/bin/${layer_from_bin})

add_executable(vkscaleinfo)
use_project_settings(vkscaleinfo)
add_sources(vkscaleinfo worker/bench worker/confirm worker/drivers worker/layer_switches worker/machine worker/protocol
            worker/recorded worker/recording_maker worker/replay_layer worker/replay_program worker/replay_run
            worker/run worker/supervisor worker/trials worker/worker main cli/commands cli/console base/files)
add_sources(vkscaleinfo cli/options)
target_link_libraries(vkscaleinfo PRIVATE vksi_probe CLI11::CLI11 Threads::Threads ${CMAKE_DL_LIBS})
target_compile_definitions(vkscaleinfo PRIVATE VKSCALEINFO_LAYER_FROM_BIN="${layer_from_bin}"
                           VKSCALEINFO_LAYER_FILE="vkscaleinfo_replay${CMAKE_SHARED_MODULE_SUFFIX}")
add_dependencies(vkscaleinfo vkscaleinfo_replay)
# Each alone, since the macros of their system headers take common words.
if(WIN32)
    set(system_files base/win32_process base/win32_system window/glfw window/win32_capture)
    target_link_libraries(vkscaleinfo PRIVATE glfw gdi32 shell32 advapi32)
elseif(APPLE)
    set(system_files base/posix_process base/posix_system window/glfw)
    target_link_libraries(vkscaleinfo PRIVATE glfw)
else()
    set(system_files base/posix_process base/posix_system)
    # These get along as long as Xlib comes last.
    add_sources(vkscaleinfo window/wayland window/wayland_frame window/x11)
    target_link_libraries(vkscaleinfo PRIVATE PkgConfig::WindowSystems)
endif()
foreach(file ${system_files})
    add_sources(vkscaleinfo ${file})
endforeach()

install(TARGETS vkscaleinfo RUNTIME DESTINATION ${bin_dir})
install(TARGETS vkscaleinfo_replay LIBRARY DESTINATION ${layer_dir})
install(FILES ${PROJECT_BINARY_DIR}/bin/${layer_from_bin}/vkscaleinfo_replay.json DESTINATION ${layer_dir})
install(DIRECTORY ${PROJECT_BINARY_DIR}/bin/${layer_from_bin}/vulkan DESTINATION ${layer_dir})

include(packaging/Packaging.cmake)

if(VKSCALEINFO_TESTS OR VKSCALEINFO_FUZZER)
    enable_testing()
    add_subdirectory(tests)
endif()
