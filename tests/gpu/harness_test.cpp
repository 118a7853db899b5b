#include "compiler/analysis/backend_choice.hpp"
#include "support/gl_harness.hpp"

// Tests of the test harness: a test must not pass on a back end that did not run it.
namespace mote::test {
namespace {

void play_ballistic() { Run(one_emitter(R"("rate": 10)")).at(0.5); }
void play_turbulent() { Run(one_emitter(R"("rate": 10, "forces": ["turbulence"])")).at(0.5); }

BACKEND_TEST("a behaviour test keeps its particles on the GPU unless it runs on cpu") {
    Run run(one_emitter(R"("rate": 10)"));
    run.player.seek(0.5);
    CHECK((run.player.prepare(0, 0, {0, 0, -1}).gpu == nullptr) == (current_backend() == Backend::cpu));
}

TEST_CASE("a GPU factory throws instead of falling back to the CPU") {
    const auto program = compiled(one_emitter(R"("rate": 10, "forces": ["repulsion"])"));
    for (const Backend backend : {Backend::pingpong, Backend::stateless})
        CHECK_THROWS_AS(Player(program, gpu_factory(backend)), Unsupported);
}

TEST_CASE("a declared back end that declines the effect is an error, even if the test catches it") {
    CHECK(try_backend(Backend::stateless, Expectation::runs, play_ballistic) == "");
    CHECK(try_backend(Backend::stateless, Expectation::runs, play_turbulent).find("turbulence") !=
          std::string::npos);
    const auto catching = [] {
        play_ballistic();
        CHECK_THROWS_AS(play_turbulent(), Unsupported);
    };
    CHECK(try_backend(Backend::stateless, Expectation::runs, catching).find("turbulence") !=
          std::string::npos);
    CHECK(current_backend() == Backend::cpu);
}

TEST_CASE("a back end that a test leaves out must decline the effect") {
    CHECK(try_backend(Backend::stateless, Expectation::declines, play_turbulent) == "");
    CHECK(try_backend(Backend::stateless, Expectation::declines, play_ballistic) ==
          "the test leaves out stateless, which declines none of its emitters");
}

TEST_CASE("a test that uses only the CPU does not count as a test of another back end") {
    const auto on_cpu = [] { Player(compiled(one_emitter(R"("rate": 10)")), cpu_factory()).seek(0.5); };
    CHECK(try_backend(Backend::stateless, Expectation::runs, on_cpu) ==
          "the test simulates nothing on stateless");
}

// The suite makes CTest run these two in an OpenGL 3.3 context as well.
TEST_CASE("a declared back end that the context lacks is an error" * doctest::test_suite("backends")) {
    const std::string error = try_backend(Backend::compute, Expectation::runs, play_ballistic);
    CHECK(error.empty() == has_compute());
    CHECK((error.find("OpenGL 4.3") == std::string::npos) == has_compute());
}

// Of the two back ends that a process runs, one misses its expectation, so this prints one error.
TEST_CASE("a missed expectation fails the test" * doctest::test_suite("backends") *
          doctest::expected_failures(1)) {
    run_on_backends({.compute = Expectation::declines, .stateless = Expectation::declines}, false,
                    [] { Run(one_emitter(R"("rate": 10, "forces": ["repulsion"])")).at(0.5); });
}

} // namespace
} // namespace mote::test
