# Builds as part of Mote or standalone. A standalone build uses an installed Mote, or fetches it with -DMOTE_GIT=URL.
cmake_minimum_required(VERSION 3.21)
project(mote_examples C CXX)

if(MOTE_GIT)
    include(FetchContent)
    FetchContent_Declare(mote GIT_REPOSITORY "${MOTE_GIT}" GIT_TAG main)
    FetchContent_MakeAvailable(mote)
elseif(NOT TARGET mote::gl)
    find_package(mote REQUIRED COMPONENTS c gl)
endif()

add_executable(c_host c_host.c)
target_link_libraries(c_host PRIVATE mote::c)

add_executable(gl_host gl_host.cpp)
target_link_libraries(gl_host PRIVATE mote::gl)

# The example host's own dependencies: GLFW, glm, stb and glad.
find_package(glfw3 REQUIRED)
find_package(glm REQUIRED)
find_path(HOST_STB stb_image_write.h PATH_SUFFIXES stb REQUIRED)
find_program(HOST_GLAD glad HINTS /usr/bin REQUIRED)
add_custom_command(OUTPUT glad/src/gl.c COMMAND "${HOST_GLAD}" --quiet --reproducible --api gl:core=3.3 --extensions= --out-path glad c)
add_library(host_glad STATIC glad/src/gl.c)
target_include_directories(host_glad SYSTEM PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/glad/include" "${HOST_STB}")
target_link_libraries(gl_host PRIVATE host_glad glfw glm::glm)

# The next two are built if their libraries are installed.
set(needed QUIET)
if(MOTE_ALL_EXAMPLES)
    set(needed REQUIRED)
endif()

find_package(SDL2 CONFIG ${needed})
if(SDL2_FOUND)
    add_executable(sdl_game sdl_game.cpp)
    target_link_libraries(sdl_game PRIVATE mote::gl host_glad SDL2::SDL2 glm::glm)
endif()

find_package(Vulkan ${needed})
if(Vulkan_FOUND)
    add_library(mote_vulkan STATIC vulkan/mote_vulkan.cpp vulkan/offscreen.cpp)
    set_target_properties(mote_vulkan PROPERTIES UNITY_BUILD ON)
    target_include_directories(mote_vulkan PUBLIC .)
    target_link_libraries(mote_vulkan PUBLIC mote::core Vulkan::Vulkan)
    add_executable(vulkan_host vulkan_host.cpp)
    target_include_directories(vulkan_host SYSTEM PRIVATE "${HOST_STB}")
    target_link_libraries(vulkan_host PRIVATE mote_vulkan glm::glm)
endif()
