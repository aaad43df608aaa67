if(VKSCALEINFO_FUZZER)
    add_executable(fuzz_readers fuzz/fuzz_readers.cpp)
    use_project_settings(fuzz_readers)
    target_link_libraries(fuzz_readers PRIVATE vksi_pure)
    target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
if(NOT VKSCALEINFO_TESTS)
    return()
endif()

add_executable(unit_tests unit/main.cpp unit/compare_test.cpp unit/import_test.cpp unit/json_test.cpp
               unit/measurements_test.cpp unit/origin_test.cpp unit/picture_test.cpp unit/plan_test.cpp
               unit/render_test.cpp unit/rules_test.cpp)
use_project_settings(unit_tests)
target_link_libraries(unit_tests PRIVATE vksi_pure doctest::doctest)
target_compile_definitions(unit_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
add_test(NAME unit COMMAND unit_tests)

# What the end-to-end tests put between the tool and a real driver, and beside one.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    add_layer(fault_layer VK_LAYER_VKSCALEINFO_faults "Makes a driver misbehave, for tests"
              ${PROJECT_BINARY_DIR}/faults)
    target_sources(fault_layer PRIVATE helpers/fault_layer.cpp helpers/faults_in_use.cpp helpers/quirks.cpp)
    target_link_libraries(fault_layer PRIVATE PkgConfig::WindowSystems ${CMAKE_DL_LIBS})

    # Programs that know nothing of the tool: one for it to replay a driver to, and the benchmark's floor.
    add_executable(scaling_program program/scaling_program.cpp program/features.cpp program/scene.cpp)
    add_executable(floor program/floor.cpp)
    foreach(program scaling_program floor)
        use_warnings(${program})
        target_link_libraries(${program} PRIVATE Vulkan::Headers vulkan PkgConfig::WindowSystems Threads::Threads)
    endforeach()

    add_library(broken_driver MODULE helpers/broken_driver.cpp)
    use_project_settings(broken_driver)
    target_link_libraries(broken_driver PRIVATE Vulkan::Headers)
    set_target_properties(broken_driver PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/faults)
endif()
