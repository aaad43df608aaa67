function(use_warnings target)
    if(MSVC)
        target_compile_options(${target} PRIVATE /W4 /utf-8 /permissive- /bigobj $<$<BOOL:${VKSCALEINFO_WERROR}>:/WX>)
        target_compile_definitions(${target} PRIVATE _CRT_SECURE_NO_WARNINGS)
    else()
        # Vulkan structs are filled by naming a few members and leaving the rest zero.
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wshadow
                               -Wno-missing-field-initializers $<$<BOOL:${VKSCALEINFO_WERROR}>:-Werror>)
    endif()
endfunction()

function(use_project_settings target)
    use_warnings(${target})
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
    endif()
    if(MINGW)
        target_link_options(${target} PRIVATE -static)
    endif()
endfunction()

# Names are under src/, without their ending. The files of one call are compiled as one, since most of a small file's
# time goes into the same headers and templates as its neighbours'.
function(add_sources target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${VKSCALEINFO_UNITY} UNITY_BUILD_MODE GROUP)
    list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/\\1.cpp" OUTPUT_VARIABLE files)
    target_sources(${target} PRIVATE ${files})
    if(ARGC GREATER 2)
        string(MAKE_C_IDENTIFIER ${ARGV1} group)
        set_property(SOURCE ${files} PROPERTY UNITY_GROUP ${group})
    endif()
endfunction()

function(add_part target)
    add_library(${target} STATIC)
    use_project_settings(${target})
    add_sources(${target} ${ARGN})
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
    use_project_settings(${target})
    # Whole, since nothing in a layer calls the function that the loader enters it by.
    target_link_libraries(${target} PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,vksi_layer_chain> vksi_report)
    set_target_properties(${target} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY $<1:${folder}>)
    if(CMAKE_SYSTEM_NAME STREQUAL Linux)
        # The loader closes a layer after each use, and a leak checker in the program would then report its state.
        target_link_options(${target} PRIVATE LINKER:-z,nodelete)
    endif()
    manifest_path(layer_path ./${target})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    configure_file(${PROJECT_SOURCE_DIR}/src/replay/layer.json.in ${folder}/${target}.json @ONLY)
endfunction()

# Its second manifest, where the loader looks for implicit layers once FOLDER is among the data folders.
function(add_announcer target layer_name folder)
    manifest_path(announcer_path ../../${target})
    configure_file(${PROJECT_SOURCE_DIR}/src/replay/announcer.json.in
                   ${folder}/vulkan/implicit_layer.d/vkscaleinfo_announcer.json @ONLY)
endfunction()
