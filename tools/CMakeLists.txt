find_package(CLI11 REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(hwy REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml 1.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)

# All of the program but its main(), so that tests and the benchmark can reach it.
add_library(mote_tools STATIC)
mote_add_folders(mote_tools cli export import viewer)
mote_embed(mote_tools effects cli/embedded.hpp mote::cli::embedded_effects)
mote_embed(mote_tools assets/starter cli/embedded.hpp mote::cli::embedded_starter)
target_include_directories(mote_tools PUBLIC .)
target_link_libraries(mote_tools PUBLIC mote::gl PRIVATE PkgConfig::imgui glfw GIF::GIF Threads::Threads ${CMAKE_DL_LIBS})
target_link_libraries(mote_tools PRIVATE pugixml::pugixml TIFF::TIFF ZLIB::ZLIB)

add_executable(mote main.cpp)
target_compile_definitions(mote PRIVATE MOTE_VERSION="${PROJECT_VERSION}")
target_link_libraries(mote PRIVATE mote_tools CLI11::CLI11)

add_executable(mote_bench)
mote_add_folders(mote_bench bench)
set_source_files_properties(bench/yardsticks.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # It includes itself.
target_link_libraries(mote_bench PRIVATE mote_tools hwy::hwy)

add_executable(mote_reference reference/main.cpp)
target_link_libraries(mote_reference PRIVATE mote::core)
