set(CMAKE_UNITY_BUILD OFF)

if(VKSCALEINFO_FUZZER)
    add_executable(fuzz_readers fuzz/fuzz_readers.cpp)
    use_project_settings(fuzz_readers)
    target_link_libraries(fuzz_readers PRIVATE vksi_render)
    target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
if(NOT VKSCALEINFO_TESTS)
    return()
endif()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources} ../src/probe/picture/pattern.cpp ../src/probe/scenarios/leak_statistics.cpp
               ../src/cli/time_left.cpp)
use_project_settings(unit_tests)
use_precompiled_headers(unit_tests)
target_link_libraries(unit_tests PRIVATE vksi_render doctest::doctest)
target_compile_definitions(unit_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
add_test(NAME unit COMMAND unit_tests)

# What the end-to-end tests put between the tool and a real driver, and beside one.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    # The macOS code over a stand-in for GLFW and the frameworks, whose functions it looks up in the process.
    target_sources(unit_tests PRIVATE macos/window_test.cpp ../src/window/glfw/glfw.cpp ../src/window/glfw/macos_desktop.cpp)
    set_target_properties(unit_tests PROPERTIES ENABLE_EXPORTS ON)

    add_layer(fault_layer VK_LAYER_VKSCALEINFO_faults "Makes a driver misbehave, for tests"
              ${PROJECT_BINARY_DIR}/faults)
    use_project_settings(fault_layer)
    use_precompiled_headers(fault_layer)
    target_sources(fault_layer PRIVATE helpers/fault_layer.cpp helpers/planted_scenario_faults.cpp helpers/quirks.cpp
                   helpers/present_wait.cpp ../src/layer/dispatch/layer_chain.cpp)
    target_link_libraries(fault_layer PRIVATE PkgConfig::WindowSystems ${CMAKE_DL_LIBS})

    # Programs that know nothing of the tool: three for it to replay a driver to, and the benchmark's floor.
    add_library(scene STATIC program/scene.cpp)
    add_executable(scaling_program program/scaling_program.cpp program/features.cpp program/newer_extensions.cpp)
    add_executable(render_loop program/render_loop.cpp)
    target_link_libraries(scaling_program PRIVATE scene)
    target_link_libraries(render_loop PRIVATE scene)
    find_package(glfw3 3.3 REQUIRED)
    add_executable(tutorial_loop program/tutorial_loop.cpp program/tutorial_window.cpp)
    target_link_libraries(tutorial_loop PRIVATE glfw)
    add_executable(floor program/floor.cpp)
    foreach(program scene scaling_program render_loop tutorial_loop floor)
        use_warnings(${program})
        target_link_libraries(${program} PRIVATE Vulkan::Headers vulkan PkgConfig::WindowSystems Threads::Threads)
    endforeach()

    foreach(module broken_driver library_audit bisected_layer preloaded_faults)
        add_library(${module} MODULE helpers/${module}.cpp)
        use_project_settings(${module})
        target_link_libraries(${module} PRIVATE Vulkan::Headers)
        set_target_properties(${module} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/faults)
    endforeach()
endif()
