# The static libraries also go into the C API's shared one, and into hosts' plug-ins.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(TBB REQUIRED)
find_package(TinyGLTF REQUIRED)
find_package(tinyobjloader REQUIRED)
find_path(MOTE_STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)

# Adds the sources in the given folders, so that a new module needs no line here. Most of a file's time goes to
# its headers, so each folder compiles as one unit; the quick preset does that only for the tiny modules.
function(mote_add_folders target)
    list(TRANSFORM ARGN APPEND "/*.cpp")
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
    target_sources(${target} PRIVATE ${sources})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS sources)
        cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE relative)
        cmake_path(GET relative PARENT_PATH folder)
        if(NOT MOTE_QUICK OR folder MATCHES "^modules/")
            string(MAKE_C_IDENTIFIER "${folder}" group)
            set_property(SOURCE "${source}" PROPERTY UNITY_GROUP ${group})
        endif()
    endforeach()
    if(MOTE_QUICK)
        target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory>
                                  <optional> <span> <string> <unordered_map> <unordered_set> <vector> <fmt/core.h>)
    endif()
endfunction()

# Builds a folder of the project into the target, as a function that the header declares.
function(mote_embed target folder header function)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*")
    string(MAKE_C_IDENTIFIER "${function}" name)
    set(source "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
    set(script "${PROJECT_SOURCE_DIR}/engine/embed_files.cmake")
    add_custom_command(
        OUTPUT "${source}"
        COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${PROJECT_SOURCE_DIR}/${folder}" "-DOUTPUT=${source}" "-DHEADER=${header}"
                "-DFUNCTION=${function}" -P "${script}"
        DEPENDS ${files} "${script}"
        VERBATIM)
    target_sources(${target} PRIVATE "${source}")
endfunction()

add_library(mote_core STATIC)
add_library(mote::core ALIAS mote_core)
mote_add_folders(mote_core format ir modules effect assets compiler runtime cpu)
target_compile_features(mote_core PUBLIC cxx_std_20)
target_include_directories(mote_core PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_include_directories(mote_core SYSTEM PRIVATE "${MOTE_STB_INCLUDE_DIR}")
target_link_libraries(mote_core
    PUBLIC fmt::fmt glm::glm
    PRIVATE hwy::hwy hwy::hwy_contrib nlohmann_json::nlohmann_json TBB::tbb TinyGLTF::TinyGLTF
            tinyobjloader::tinyobjloader)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # The compiler must not fuse a product and a sum in one copy of an unrolled loop and not in another.
    set_property(SOURCE cpu/simd.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
endif()
# These define macros that change a library's header.
set_source_files_properties(cpu/simd.cpp assets/image.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(MOTE_QUICK)
    set(hot_sources cpu/simd.cpp assets/image.cpp assets/builtin_textures.cpp)
    set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS -O2)
    set_source_files_properties(${hot_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

if(NOT MOTE_GL)
    return()
endif()

find_program(MOTE_GLAD glad HINTS /usr/bin REQUIRED)
set(glad_dir "${CMAKE_CURRENT_BINARY_DIR}/glad")
add_custom_command(
    OUTPUT "${glad_dir}/src/gl.c" "${glad_dir}/include/glad/gl.h"
    COMMAND "${MOTE_GLAD}" --quiet --reproducible --api gl:core=4.3 --extensions GL_KHR_debug --out-path "${glad_dir}" c
    VERBATIM)
add_library(mote_glad STATIC "${glad_dir}/src/gl.c")
target_include_directories(mote_glad SYSTEM PUBLIC "${glad_dir}/include")

add_library(mote_gl STATIC)
mote_embed(mote_gl shaders gl/shader_source.hpp mote::gl::embedded_shaders)
add_library(mote::gl ALIAS mote_gl)
mote_add_folders(mote_gl gl gpu render)
target_link_libraries(mote_gl PUBLIC mote::core mote_glad)
