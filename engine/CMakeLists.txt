# The static libraries also go into the C API's shared one, and into hosts' plug-ins.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(draco CONFIG QUIET)
find_package(meshoptimizer CONFIG QUIET)
find_path(MOTE_STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
find_path(MOTE_UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(MOTE_UTF8PROC_LIBRARY NAMES utf8proc utf8proc_static REQUIRED)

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
    if(MOTE_QUICK AND NOT target STREQUAL "mote_c")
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

# What the engine's own headers need. Of those who link the libraries, only Mote's tools and tests get it.
add_library(mote_internal INTERFACE)
target_include_directories(mote_internal INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(mote_internal INTERFACE fmt::fmt glm::glm)
set(internal PRIVATE)
if(MOTE_TOOLS OR MOTE_TESTS)
    set(internal PUBLIC)
endif()

function(mote_add_library part type)
    add_library(mote_${part} ${type})
    add_library(mote::${part} ALIAS mote_${part})
    set_target_properties(mote_${part} PROPERTIES EXPORT_NAME ${part})
    target_include_directories(mote_${part} PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
    if(NOT PROJECT_IS_TOP_LEVEL AND NOT MOTE_INSTALL)
        set_target_properties(mote_${part} PROPERTIES EXCLUDE_FROM_ALL ON) # Built if something links it.
    endif()
endfunction()

mote_add_library(core STATIC)
mote_add_folders(mote_core format ir exec modules effect assets compiler runtime cpu draw api)
mote_embed(mote_core shaders draw/shader_source.hpp mote::embedded_shaders)
target_compile_features(mote_core PUBLIC cxx_std_20)
target_include_directories(mote_core SYSTEM PRIVATE "${MOTE_STB_INCLUDE_DIR}" "${MOTE_UTF8PROC_INCLUDE_DIR}")
target_link_libraries(mote_core
    ${internal} $<BUILD_INTERFACE:mote_internal>
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> fmt::fmt hwy::hwy hwy::hwy_contrib Threads::Threads
            "${MOTE_UTF8PROC_LIBRARY}")
target_include_directories(mote_core PRIVATE "${PROJECT_SOURCE_DIR}/shaders") # One file is both GLSL and C++.
if(MOTE_TBB)
    find_package(TBB REQUIRED)
    target_link_libraries(mote_core PRIVATE TBB::tbb)
    set_property(SOURCE exec/thread_pool.cpp APPEND PROPERTY COMPILE_DEFINITIONS MOTE_HAS_TBB)
endif()
# Without one of these libraries, a glTF file that needs it gets an error that says so.
if(draco_FOUND)
    target_link_libraries(mote_core PRIVATE draco::draco)
    set_property(SOURCE assets/gltf_compression.cpp APPEND PROPERTY COMPILE_DEFINITIONS MOTE_HAS_DRACO)
endif()
if(meshoptimizer_FOUND)
    target_link_libraries(mote_core PRIVATE meshoptimizer::meshoptimizer)
    set_property(SOURCE assets/gltf_compression.cpp APPEND PROPERTY COMPILE_DEFINITIONS MOTE_HAS_MESHOPTIMIZER)
endif()

# The JIT emits x86-64 code for the System V calling convention. Without it, the interpreter runs every kernel.
find_path(MOTE_XBYAK_INCLUDE_DIR xbyak/xbyak.h)
if(MOTE_JIT AND MOTE_XBYAK_INCLUDE_DIR AND UNIX AND CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|amd64|AMD64")
    target_include_directories(mote_core SYSTEM PRIVATE "${MOTE_XBYAK_INCLUDE_DIR}")
    target_compile_definitions(mote_core PRIVATE MOTE_HAS_JIT)
endif()

set(simd_sources exec/simd.cpp exec/records.cpp cpu/neighbour_grid.cpp)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # The compiler must not fuse a product and a sum in one copy of an unrolled loop and not in another.
    set_property(SOURCE ${simd_sources} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
endif()
# These define macros that change a library's header.
set_source_files_properties(${simd_sources} assets/image.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(MOTE_FUZZ)
    target_compile_options(mote_core PRIVATE -fsanitize=fuzzer-no-link)
    # No fuzzer reaches the SIMD loops, and counting their branches would slow the tests.
    set_property(SOURCE ${simd_sources} APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link)
endif()
if(MOTE_QUICK)
    set(hot_sources ${simd_sources} assets/image.cpp)
    set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS -O2)
    set_source_files_properties(${hot_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

# The C API. Its soname changes only if a program could break, which is never.
mote_add_library(c SHARED)
mote_add_folders(mote_c api_c)
target_include_directories(mote_c PRIVATE .)
set_target_properties(mote_c PROPERTIES OUTPUT_NAME mote VERSION 1.${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} SOVERSION 1)
target_compile_definitions(mote_c PRIVATE MOTE_VERSION="${PROJECT_VERSION}")
target_link_libraries(mote_c PRIVATE mote::core)
if(APPLE)
    target_link_options(mote_c PRIVATE "LINKER:-exported_symbol,_mote_*")
elseif(UNIX)
    target_link_options(mote_c PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/api_c/exports.map")
endif()

if(NOT MOTE_GL)
    return()
endif()

if(NOT MOTE_GLAD)
    message(FATAL_ERROR "MOTE_GL needs glad 2: install python3-glad, or run `pip install glad2`.")
endif()
set(glad_dir "${CMAKE_CURRENT_BINARY_DIR}/glad")
add_custom_command(
    OUTPUT "${glad_dir}/src/gl.c" "${glad_dir}/include/glad/gl.h"
    COMMAND "${MOTE_GLAD}" --quiet --reproducible --merge --api gl:core=4.3,gles2=3.2 --extensions GL_KHR_debug --out-path "${glad_dir}" c
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${glad_dir}" -P "${CMAKE_CURRENT_SOURCE_DIR}/rename_glad.cmake"
    DEPENDS rename_glad.cmake
    VERBATIM)
add_library(mote_glad OBJECT EXCLUDE_FROM_ALL "${glad_dir}/src/gl.c")
target_include_directories(mote_glad SYSTEM PUBLIC "${glad_dir}/include")

mote_add_library(gl STATIC)
mote_add_folders(mote_gl gl gpu render api_gl)
target_link_libraries(mote_gl PUBLIC mote::core ${internal} $<BUILD_INTERFACE:mote_glad> $<BUILD_INTERFACE:mote_internal>)
target_link_libraries(mote_c PRIVATE mote::gl)
target_compile_definitions(mote_c PRIVATE MOTE_HAS_GL)

# The scene and post-processing, which only the program and the tests draw.
if(MOTE_TOOLS OR MOTE_TESTS)
    add_library(mote_scene STATIC)
    mote_add_folders(mote_scene scene)
    target_link_libraries(mote_scene PUBLIC mote::gl)
endif()
