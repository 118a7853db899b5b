find_package(doctest REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

set(folders format ir modules assets compiler runtime cpu)
add_executable(mote_tests support/main.cpp support/backends.cpp support/harness.cpp support/random_effects.cpp)
target_include_directories(mote_tests PRIVATE .)
target_link_libraries(mote_tests PRIVATE mote::core doctest::doctest nlohmann_json::nlohmann_json)
target_compile_definitions(mote_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_property(SOURCE support/harness.cpp PROPERTY COMPILE_DEFINITIONS "MOTE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
if(TARGET mote_gl)
    list(APPEND folders gpu render)
    target_sources(mote_tests PRIVATE support/gl_harness.cpp)
    target_link_libraries(mote_tests PRIVATE mote::gl mote_system)
    set_property(SOURCE support/backends.cpp PROPERTY COMPILE_DEFINITIONS MOTE_TEST_GL)
endif()
if(TARGET mote)
    list(APPEND folders cli export import system usage validate viewer)
    find_package(glfw3 3.3 REQUIRED)
    find_package(X11 REQUIRED)
    find_package(ZLIB REQUIRED)
    target_link_libraries(mote_tests PRIVATE mote_tools glfw X11::X11 ZLIB::ZLIB)
    target_sources(mote_tests PRIVATE support/desktop.cpp support/process.cpp)
    add_dependencies(mote_tests mote mote_reference)
    set_property(SOURCE support/process.cpp PROPERTY COMPILE_DEFINITIONS "MOTE_BIN_DIR=\"$<TARGET_FILE_DIR:mote>\"")
endif()
mote_add_folders(mote_tests ${folders})
add_subdirectory(api)
if(MOTE_SANITIZE) # Optimising the tests takes longer than running them.
    target_compile_options(mote_tests PRIVATE -O0)
    target_compile_options(mote_api_tests PRIVATE -O0)
endif()

# Test files, such as render/billboard, that run a second time on OpenGL ES 3.0.
set(gles_tests)

# Adds a CTest entry that runs the test cases of one file; further arguments go to doctest. It fails if none match.
function(mote_add_test name file launcher)
    add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:mote_tests> "--source-file=*tests/${file}" ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 FAIL_REGULAR_EXPRESSION "test cases: +0 \\|")
    if(launcher)
        # Two X servers that start together may choose the same display number.
        set_tests_properties(${name} PROPERTIES RESOURCE_LOCK display)
    endif()
endfunction()

# Each file has one entry, NAME, and may have NAME.corpus, NAME.gl33 and NAME.gles.
foreach(folder IN LISTS folders)
    file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${folder}/*_test.cpp)
    foreach(file IN LISTS files)
        string(REPLACE "_test.cpp" "" name "${file}")
        set(launcher)
        if(name MATCHES "^(system/system|viewer/panels|viewer/window)$")
            # By default the X server resets when its last client exits, and refuses connections meanwhile.
            set(launcher xvfb-run --auto-servernum "--server-args=-screen 0 1280x800x24 -noreset")
        endif()
        mote_add_test(${name} ${file} "${launcher}" --test-suite-exclude=corpus)

        # The tests that need third-party files. The exit code is the one in support/skip.hpp.
        file(STRINGS "${file}" corpus_tests REGEX "CORPUS_TEST\\(")
        if(corpus_tests)
            mote_add_test(${name}.corpus ${file} "${launcher}" --test-suite=corpus)
            set_tests_properties(${name}.corpus PROPERTIES SKIP_RETURN_CODE 77)
        endif()

        # The behaviour tests on pingpong and stateless, in a context without compute shaders.
        file(STRINGS "${file}" behaviour_tests REGEX "BACKEND_TEST\\(")
        if(behaviour_tests AND TARGET mote_gl)
            mote_add_test(${name}.gl33 ${file} "${launcher}" --test-suite=backends)
            set_tests_properties(${name}.gl33 PROPERTIES ENVIRONMENT
                "MOTE_TEST_GL33=1;LIBGL_ALWAYS_SOFTWARE=1;MESA_GL_VERSION_OVERRIDE=3.3;MESA_GLSL_VERSION_OVERRIDE=330")
        endif()

        if(name IN_LIST gles_tests AND TARGET mote_gl)
            mote_add_test(${name}.gles ${file} "${launcher}" --test-suite-exclude=corpus)
            set_tests_properties(${name}.gles PROPERTIES ENVIRONMENT "MOTE_GL_API=gles;MESA_GLES_VERSION_OVERRIDE=3.0")
        endif()
    endforeach()
endforeach()

# Every build compiles the fuzzers, so that they are linted and stay up to date. Linking them needs libFuzzer.
foreach(name effect expression)
    add_library(${name}_fuzz_target OBJECT fuzz/${name}_fuzzer.cpp)
    target_include_directories(${name}_fuzz_target PRIVATE .)
    target_link_libraries(${name}_fuzz_target PUBLIC mote::core)
    if(MOTE_FUZZ)
        add_executable(${name}_fuzzer)
        target_link_libraries(${name}_fuzzer PRIVATE ${name}_fuzz_target)
        target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
        add_test(NAME fuzz/${name} COMMAND "${PROJECT_SOURCE_DIR}/tools/fuzz.sh" --seeded ${name} "${PROJECT_BINARY_DIR}")
        set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 900)
    endif()
endforeach()
