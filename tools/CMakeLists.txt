find_package(CLI11 REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(hwy REQUIRED)

add_executable(mote)
mote_add_folders(mote cli viewer)
target_include_directories(mote PRIVATE .)
target_compile_definitions(mote PRIVATE MOTE_VERSION="${PROJECT_VERSION}")
target_link_libraries(mote PRIVATE mote::gl CLI11::CLI11 glfw)

add_executable(mote_bench)
mote_add_folders(mote_bench bench)
target_include_directories(mote_bench PRIVATE .)
target_link_libraries(mote_bench PRIVATE mote::core hwy::hwy)

add_executable(mote_reference reference/main.cpp)
target_link_libraries(mote_reference PRIVATE mote::core)
