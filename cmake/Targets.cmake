function(use_warnings target)
    if(MSVC)
        target_compile_options(${target} PRIVATE /W4 /utf-8 /permissive- /bigobj $<$<BOOL:${VKSCALEINFO_WERROR}>:/WX>)
        target_compile_definitions(${target} PRIVATE _CRT_SECURE_NO_WARNINGS)
    else()
        # Vulkan structs are filled by naming a few members and leaving the rest zero.
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wshadow
                               -Wno-missing-field-initializers $<$<BOOL:${VKSCALEINFO_WERROR}>:-Werror>)
    endif()
    # GCC 12 warns of overlapping copies within its own std::string (GCC bug 105329).
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        target_compile_options(${target} PRIVATE -Wno-restrict)
        # At -O3 it also takes the default members of a temporary for uninitialised, and warns of more within
        # std::string. CI builds with -O2, where these two are right, and keeps them.
        if(NOT VKSCALEINFO_WERROR)
            target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized -Wno-stringop-overflow)
        endif()
    endif()
endfunction()

function(use_project_settings target)
    use_warnings(${target})
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    # GCC would spend a tenth of its time on collecting its own garbage. This lets it wait until 600 MB.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-pipe --param=ggc-min-heapsize=600000>)
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
    endif()
    if(MINGW)
        target_link_options(${target} PRIVATE -static)
    endif()
endfunction()

# Nearly every source includes these, and each compile would read them anew. scripts/lint compiles without them, and
# so shows that each source has the includes that it needs.
add_library(vksi_precompiled STATIC ${CMAKE_CURRENT_LIST_DIR}/precompiled.cpp)
use_project_settings(vksi_precompiled)
target_link_libraries(vksi_precompiled PRIVATE Vulkan::Headers Threads::Threads)
target_precompile_headers(vksi_precompiled PRIVATE <algorithm> <atomic> <chrono> <filesystem> <functional> <future>
                          <map> <memory> <mutex> <optional> <set> <span> <string> <thread> <variant> <vector>
                          ${PROJECT_SOURCE_DIR}/src/report/lookup.hpp)

function(use_precompiled_headers target)
    target_precompile_headers(${target} REUSE_FROM vksi_precompiled)
    # An executable would get -fPIE, with which the compiler refuses a header that was precompiled with -fPIC.
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(${target} PRIVATE ${CMAKE_CXX_COMPILE_OPTIONS_PIC})
endfunction()

# add_sources(TARGET FOLDER [EXCEPT PATTERN] [LINKS TARGET...]): every source under src/FOLDER, but for those of other
# operating systems, whose names start with PATTERN.
function(add_sources target folder)
    cmake_parse_arguments(PARSE_ARGV 2 the "" EXCEPT LINKS)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.cpp)
    if(the_EXCEPT)
        list(FILTER files EXCLUDE REGEX "/(${the_EXCEPT})[^/]*$")
    endif()
    use_project_settings(${target})
    use_precompiled_headers(${target})
    target_sources(${target} PRIVATE ${files})
    target_link_libraries(${target} PUBLIC ${the_LINKS})
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
    # The macros of these files' system headers take common words.
    list(FILTER files INCLUDE REGEX "/(glfw|posix_|win32_|x11)[^/]*$")
    set_source_files_properties(${files} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# The same for a library, which is called vksi_FOLDER.
function(add_folder folder)
    add_library(vksi_${folder} STATIC)
    add_sources(vksi_${folder} ${folder} ${ARGN})
endfunction()

# A library's path as a manifest spells it.
function(manifest_path variable library)
    if(WIN32)
        string(REPLACE "/" "\\\\" library ${library})
    endif()
    set(${variable} ${library}${CMAKE_SHARED_MODULE_SUFFIX} PARENT_SCOPE)
endfunction()

# A Vulkan layer with its manifest beside it.
function(add_layer target layer_name layer_description folder)
    add_library(${target} MODULE)
    target_link_libraries(${target} PRIVATE vksi_report)
    set_target_properties(${target} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY $<1:${folder}>)
    if(CMAKE_SYSTEM_NAME STREQUAL Linux)
        # The loader closes a layer after each use, and a leak checker in the program would then report its state.
        target_link_options(${target} PRIVATE LINKER:-z,nodelete)
    endif()
    manifest_path(layer_path ./${target})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    configure_file(${PROJECT_SOURCE_DIR}/src/layer/layer.json.in ${folder}/${target}.json @ONLY)
endfunction()

# Its second manifest, where the loader looks for implicit layers once FOLDER is among the data folders.
function(add_instance_extension_layer target layer_name folder)
    manifest_path(layer_path ../../${target})
    configure_file(${PROJECT_SOURCE_DIR}/src/layer/instance_extension_layer.json.in
                   ${folder}/vulkan/implicit_layer.d/vkscaleinfo_announcer.json @ONLY)
endfunction()
