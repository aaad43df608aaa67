# System packages first; a pinned download only for what is missing.
include(FetchContent)
find_package(Threads REQUIRED)

# Sets up TARGET for a header-only library. SUBFOLDER is where its repository keeps HEADER.
function(need_headers target header repository tag subfolder)
    string(MAKE_C_IDENTIFIER ${target} name)
    string(TOLOWER ${name} name)
    find_path(${name}_include ${header} PATH_SUFFIXES stb utf8cpp HINTS $ENV{VULKAN_SDK}/include)
    set(folder ${${name}_include})
    if(NOT folder)
        message(STATUS "${header} is not installed; fetching ${repository} at ${tag}")
        FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag}
                             SOURCE_SUBDIR headers-only)
        FetchContent_MakeAvailable(${name})
        set(folder ${${name}_SOURCE_DIR}/${subfolder})
    endif()
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE ${folder})
endfunction()

need_headers(Vulkan::Headers vulkan/vk_layer.h KhronosGroup/Vulkan-Headers v1.3.239 include)
need_headers(CLI11::CLI11 CLI/CLI.hpp CLIUtils/CLI11 v2.1.2 include)
need_headers(nlohmann_json::nlohmann_json nlohmann/json.hpp nlohmann/json v3.11.2 include)
need_headers(stb::stb stb_easy_font.h nothings/stb 31c1ad37456438565541f4919958214b6e762fb4 .)
need_headers(utf8cpp::utf8cpp utf8.h nemtrif/utfcpp v3.2.3 source)
if(VKSCALEINFO_TESTS)
    need_headers(doctest::doctest doctest/doctest.h doctest/doctest v2.4.9 .)
endif()

if(WIN32 OR APPLE)
    foreach(part DOCS EXAMPLES TESTS)
        set(GLFW_BUILD_${part} OFF CACHE BOOL "")
    endforeach()
    set(GLFW_INSTALL OFF CACHE BOOL "")
    set(least_glfw 3.3)
    if(APPLE)
        set(least_glfw 3.4)  # the first that can be handed a Vulkan loader
    endif()
    # CMake 3.25.1 would take a SYSTEM that follows the tag for a part of it.
    FetchContent_Declare(glfw3 SYSTEM GIT_REPOSITORY https://github.com/glfw/glfw.git GIT_TAG 3.4
                         FIND_PACKAGE_ARGS ${least_glfw})
    FetchContent_MakeAvailable(glfw3)
else()
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(WindowSystems REQUIRED IMPORTED_TARGET x11 x11-xcb xcb wayland-client>=1.20)
    include(${CMAKE_CURRENT_LIST_DIR}/WaylandProtocols.cmake)
endif()
