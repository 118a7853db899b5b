#include "support/backends.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "cpu/cpu_simulator.hpp"
#include "exec/compiled_kernel.hpp"

#ifdef MOTE_TEST_GL
#include "support/gl_harness.hpp"
#endif

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <span>
#include <utility>

namespace mote::test {
namespace {

// What has happened during one run of a test body.
struct BodyRun {
    Backend backend = Backend::cpu;
    size_t simulators = 0;   // Created on `backend`.
    std::string declined;    // Why it declined an emitter. Recorded because the body may catch the exception.
    std::string unavailable; // What the OpenGL context lacks.
};
BodyRun current_run;

bool uses_gles() {
    const char* const api = std::getenv("MOTE_GL_API");
    return api != nullptr && std::string_view(api) == "gles";
}

std::span<const Backend> selected_backends() {
    static constexpr std::array cpu_alone{Backend::cpu};
#ifdef MOTE_TEST_GL
    static constexpr std::array gl43{Backend::cpu, Backend::compute};
    static constexpr std::array gl33{Backend::pingpong, Backend::stateless};
    if (!uses_gles())
        return std::getenv("MOTE_TEST_GL33") != nullptr ? gl33 : gl43;
#endif
    return cpu_alone;
}

std::unique_ptr<Simulator> make_on(Backend backend, const EmitterProgram& emitter) {
    if (backend == Backend::cpu)
        return cpu_factory()(emitter);
#ifdef MOTE_TEST_GL
    return gpu_factory(backend)(emitter);
#else
    throw Unsupported("this build has no OpenGL");
#endif
}

void with_jit_and_interpreter(const std::function<void()>& body) {
    const bool has_jit = cpu::has_jit();
    body();
    if (!has_jit)
        return;
    struct RestoreJit {
        ~RestoreJit() { cpu::use_jit(true); }
    } const restore;
    INFO("without the JIT");
    cpu::use_jit(false);
    body();
}

} // namespace

Expectation BackendSet::of(Backend backend) const {
    return backend == Backend::cpu        ? cpu
           : backend == Backend::compute  ? compute
           : backend == Backend::pingpong ? pingpong
                                          : stateless;
}

Backend current_backend() { return current_run.backend; }

SimulatorFactory cpu_factory() {
    static cpu::ThreadPool workers;
    return [](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers); };
}

SimulatorFactory current_factory() {
    return [backend = current_backend()](const EmitterProgram& emitter) {
        try {
            auto simulator = make_on(backend, emitter);
            ++current_run.simulators;
            return simulator;
        } catch (const Unsupported& error) {
            (unsupported_reason(backend, emitter).empty() ? current_run.unavailable : current_run.declined) =
                error.what();
            throw;
        }
    };
}

SimulatorFactory event_target_factory() {
    const bool sends_events = current_backend() == Backend::cpu || current_backend() == Backend::compute;
    return [sends_events, current = current_factory()](const EmitterProgram& emitter) {
        return sends_events || emitter.events.empty() ? current(emitter) : cpu_factory()(emitter);
    };
}

void for_each_instruction_set(const std::function<void()>& body) {
    struct RestoreBest {
        bool had_jit = cpu::has_jit();
        ~RestoreBest() {
            cpu::use_simd_target("");
            cpu::use_jit(had_jit);
        }
    } const restore;
    for (const std::string& target : cpu::simd_targets()) {
        INFO("instruction set: ", target);
        cpu::use_simd_target(target);
        cpu::use_jit(restore.had_jit);
        with_jit_and_interpreter(body);
    }
}

std::string try_backend(Backend backend, Expectation expected, const std::function<void()>& body) {
    if (expected == Expectation::none)
        return "";
    // A failed REQUIRE leaves the body by an exception.
    struct RestoreRun {
        BodyRun outer;
        ~RestoreRun() { current_run = std::move(outer); }
    } restore{std::exchange(current_run, {.backend = backend})};

    INFO("back end: ", name_of(backend));
    try {
        body();
    } catch (const Unsupported&) {
        if (current_run.declined.empty() && current_run.unavailable.empty())
            throw;
    }

    if (!current_run.unavailable.empty())
        return "this machine cannot run the test: " + current_run.unavailable;
    if (expected == Expectation::declines)
        return current_run.declined.empty()
                   ? fmt::format("the test leaves out {}, which declines none of its emitters",
                                 name_of(backend))
                   : "";
    if (!current_run.declined.empty())
        return "the test declares a back end that declines it: " + current_run.declined;
    if (current_run.simulators == 0)
        return fmt::format("the test simulates nothing on {}", name_of(backend));
    return "";
}

void run_on_backends(const BackendSet& backends, bool every_instruction_set,
                     const std::function<void()>& body) {
    for (const Backend backend : selected_backends()) {
#ifdef MOTE_TEST_GL
        if (backend == Backend::pingpong)
            REQUIRE_MESSAGE(!has_compute(), "these tests need Mesa, which can be limited to OpenGL 3.3");
#endif
        const auto run = [&] {
            if (const std::string error = try_backend(backend, backends.of(backend), body); !error.empty())
                FAIL_CHECK(error);
        };
        if (backend != Backend::cpu || uses_gles())
            run();
        else if (every_instruction_set)
            for_each_instruction_set(run);
        else
            with_jit_and_interpreter(run);
    }
#ifdef MOTE_TEST_GL
    check_gl_errors();
#endif
}

bool applies_here(const BackendSet& backends) noexcept {
    return std::ranges::any_of(selected_backends(),
                               [&](Backend backend) { return backends.of(backend) != Expectation::none; });
}

} // namespace mote::test
