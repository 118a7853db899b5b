#pragma once

#include "runtime/simulator.hpp"

#include <doctest/doctest.h>

#include <functional>
#include <string>

// Runs one test body on several back ends. No back end ever stands in for another.
//
//   BACKEND_TEST("a projectile follows a parabola") { ... }                   // All four.
//   BACKEND_TEST("a ball bounces", stateful_backends) { ... }                 // `stateless` must decline it.
//
// The environment selects which of the declared back ends one process runs:
//
//   by default         `cpu` with each instruction set, then `compute`
//   MOTE_TEST_GL33=1   `pingpong` and `stateless`, in a context that must lack compute shaders
//   MOTE_GL_API=gles   `cpu` with the best instruction set
namespace mote::test {

// What a test expects of one back end.
enum class Expectation : uint8_t {
    runs,     // It simulates every emitter that the test gives it, and the checks hold.
    declines, // It declines one of the test's emitters, which ends the body.
    none      // The test does not apply to it, and does not run on it.
};

// What a test expects of each back end.
struct BackendSet {
    Expectation cpu = Expectation::runs;
    Expectation compute = Expectation::runs;
    Expectation pingpong = Expectation::runs;
    Expectation stateless = Expectation::runs;

    Expectation of(Backend backend) const;
};

inline constexpr BackendSet all_backends{};
inline constexpr BackendSet stateful_backends{.stateless = Expectation::declines};
inline constexpr BackendSet cpu_and_compute{.pingpong = Expectation::declines,
                                            .stateless = Expectation::declines};
// These two are for tests that use `cpu` as their reference, where running on it would prove nothing.
inline constexpr BackendSet gpu_backends{.cpu = Expectation::none};
inline constexpr BackendSet stateful_gpu_backends{.cpu = Expectation::none,
                                                  .stateless = Expectation::declines};

// Returns the back end that the test body is running on, or `cpu` outside a BACKEND_TEST.
Backend current_backend();
// Returns a factory for the current back end. The factory throws if that cannot run an emitter.
SimulatorFactory current_factory();
// Like `current_factory`, except that on `pingpong` and `stateless`, which cannot send events, an emitter
// with events runs on `cpu`. Use it only where the test checks the emitters that receive the events.
SimulatorFactory event_target_factory();
SimulatorFactory cpu_factory();

// Calls `body` for each SIMD instruction set of this machine, best first: with the JIT where there is one,
// and with the interpreter.
void for_each_instruction_set(const std::function<void()>& body);

// Runs `body` on one back end. Returns how the run missed the expectation, or an empty string if it met it.
std::string try_backend(Backend backend, Expectation expected, const std::function<void()>& body);
// Runs `body` on each back end that the environment selects, and fails the test on a missed expectation or
// an OpenGL error. With `every_instruction_set` false, `cpu` runs only with the best one.
void run_on_backends(const BackendSet& backends, bool every_instruction_set,
                     const std::function<void()>& body);
// Returns whether the environment selects any back end that the test applies to.
bool applies_here(const BackendSet& backends) noexcept;

} // namespace mote::test

// The callers append `all_backends`, so `backends` is that unless the test names a set.
#define MOTE_BACKEND_TEST(body, every_instruction_set, title, backends, ...)                                 \
    static void body();                                                                                      \
    TEST_CASE(title* doctest::test_suite("backends") * doctest::skip(!mote::test::applies_here(backends))) { \
        mote::test::run_on_backends(backends, every_instruction_set, body);                                  \
    }                                                                                                        \
    static void body()
// Takes a title and, optionally, the name of a BackendSet.
#define BACKEND_TEST(...)                                                                                    \
    MOTE_BACKEND_TEST(DOCTEST_ANONYMOUS(backend_test_), true, __VA_ARGS__, mote::test::all_backends, )
// The same with one instruction set, for a slow test whose result the instruction set cannot change.
#define SLOW_BACKEND_TEST(...)                                                                               \
    MOTE_BACKEND_TEST(DOCTEST_ANONYMOUS(backend_test_), false, __VA_ARGS__, mote::test::all_backends, )
