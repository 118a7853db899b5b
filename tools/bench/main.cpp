// Measures the CPU back end on one core, as ratios within one run; an argument may name the instruction set.
// With "reload FOLDER", it measures the reload of each effect there instead.
#include "bench/reload.hpp"
#include "bench/yardsticks.hpp"
#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "cpu/simd.hpp"
#include "format/text.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>
#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace mote::bench {
namespace {

using Work = std::function<void()>;

// One step of an effect that has played for `warm_up` seconds.
Work stepping(const std::string& effect, double warm_up) {
    static cpu::Workers one_core(1);
    const Compilation compilation = compile_text(effect, "benchmark");
    if (!compilation.program)
        throw std::logic_error(to_text(compilation.diagnostics.front()));
    const auto player = std::make_shared<Player>(compilation.program, [](const EmitterProgram& emitter) {
        return cpu::make_simulator(emitter, one_core);
    });
    player->seek(warm_up);
    return [player] { player->play(1.0 / 60); };
}

Work fountain(size_t particles, const char* more_forces = "") {
    return stepping(
        fmt::format(
            R"({{"emitters": [{{"rate": {}, "lifetime": 2, "spread": 20, "speed": {{"min": 8, "max": 10}},
                                   "forces": [{{"type": "gravity"}}, {{"type": "drag", "linear": 0.3}}, {}],
                                   "size": {{"curve": [[0, 0.1], [1, 0.02]]}}, "color": {{"curve": [[0, "#fff"], [1, "#08f0"]]}}}}]}})",
            particles / 2, more_forces),
        3);
}

// A thousand to the cubic metre, so that each has about fourteen within the radius.
Work crowd(size_t particles) {
    return stepping(
        fmt::format(
            R"({{"emitters": [{{"bursts": [{{"count": {}}}], "lifetime": "infinite", "speed": 0, "shape": {{"type": "box", "size": {}}},
                                   "forces": [{{"type": "repulsion", "strength": 1e-7, "radius": 0.15}}]}}]}})",
            particles, std::cbrt(static_cast<double>(particles) / 1000)),
        0);
}

Work galaxy(size_t stars) {
    return stepping(
        fmt::format(
            R"({{"emitters": [{{"bursts": [{{"count": {}}}], "lifetime": "infinite", "shape": "sphere", "mass": {{"min": 1, "max": 2}},
                                   "forces": [{{"type": "gravitation", "strength": 1e-4, "softening": 0.1}}]}}]}})",
            stars),
        0);
}

std::shared_ptr<float[]> aligned_floats(size_t count) {
    std::shared_ptr<float[]> values = hwy::AllocateAligned<float>(count);
    for (size_t i = 0; i < count; ++i)
        values[static_cast<ptrdiff_t>(i)] =
            static_cast<float>(hash_text(std::to_string(i % 65'521)) % 1000) / 100;
    return values;
}

Work memory_floor(size_t particles) {
    return [values = aligned_floats(particles * 8), particles] { touch(values.get(), particles * 8); };
}

// The two take turns, so that both meet the same noise. Each figure is the median of the rounds' means.
void compare(const char* title, const Work& subject, const char* yardstick_name, const Work& yardstick,
             const char* goal, int repeats = 24) {
    constexpr int rounds = 9;
    std::array<std::vector<double>, 2> milliseconds;
    for (int round = 0; round < 2 * rounds; ++round) {
        const Work& work = round % 2 == 0 ? subject : yardstick;
        work(); // Fills the caches that the other has emptied.
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < repeats; ++i)
            work();
        milliseconds[round % 2].push_back(
            std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count() /
            repeats);
    }
    for (std::vector<double>& times : milliseconds)
        std::sort(times.begin(), times.end());
    const double ours = milliseconds[0][rounds / 2], theirs = milliseconds[1][rounds / 2];
    fmt::print("| {} | {:.2f} | {} | {:.2f} | {:.2f} | {} |\n", title, ours, yardstick_name, theirs,
               ours / theirs, goal);
    std::fflush(stdout);
}

int run(const std::string& target) {
    const std::vector<std::string> targets = cpu::simd_targets();
    if (!target.empty() && std::find(targets.begin(), targets.end(), target) == targets.end()) {
        fmt::print(stderr, "usage: mote_bench [{}|reload FOLDER]\n", join(targets, "|"));
        return 2;
    }
    cpu::use_simd_target(target);
    fmt::print("One core, {}\n\n| Step of | ms | Against | ms | Ratio | Goal |\n|---|---|---|---|---|---|\n",
               cpu::simd_targets().front());
    constexpr size_t million = 1'000'000;
    compare("Fountain, 1M", fountain(million), "The floor", memory_floor(million), "at most 4");
    compare("Repulsion within a radius, 200k", crowd(200'000), "The same density, 20k", crowd(20'000),
            "at most 13", 3);
    constexpr size_t stars = 4096;
    const Work by_hand = [bodies = aligned_floats(4 * stars), accelerations = aligned_floats(3 * stars)] {
        all_pairs(bodies.get(), stars, 0.1F, accelerations.get());
    };
    compare("Gravitation of all pairs, 4,096", galaxy(stars), "A SIMD loop by hand", by_hand, "at most 3", 3);
    compare("Fountain with turbulence, 1M", fountain(million, R"({"type": "turbulence"})"), "The floor",
            memory_floor(million), "none");
    return 0;
}

} // namespace
} // namespace mote::bench

int main(int argc, char** argv) {
    try {
        if (argc == 3 && std::string_view(argv[1]) == "reload")
            return mote::bench::measure_reloads(argv[2]);
        return mote::bench::run(argc > 1 ? argv[1] : "");
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
