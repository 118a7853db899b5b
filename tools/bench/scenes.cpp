#include "bench/scenes.hpp"

#include "bench/baselines.hpp"
#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>
#include <hwy/aligned_allocator.h>

#include <cmath>

namespace mote::bench {
namespace {

struct Players {
    Players(const std::string& effect, Purpose purpose, size_t count, int threads) : workers(threads) {
        const Compilation compilation = compile_text(effect, "benchmark", purpose);
        if (!compilation.program)
            throw std::logic_error(to_text(compilation.diagnostics.front()));
        instances.reserve(count);
        while (instances.size() < count)
            instances.emplace_back(compilation.program, [&](const EmitterProgram& emitter) {
                return cpu::make_simulator(emitter, workers);
            });
    }

    cpu::ThreadPool workers;
    std::vector<Player> instances;
};

std::shared_ptr<float[]> aligned_floats(size_t count) {
    std::shared_ptr<float[]> values = hwy::AllocateAligned<float>(count);
    for (size_t i = 0; i < count; ++i)
        values[static_cast<ptrdiff_t>(i)] =
            static_cast<float>(static_cast<uint32_t>(i * 2'654'435'761U) % 1000) / 100;
    return values;
}

} // namespace

std::string Fountain::effect() const {
    return fmt::format(
        R"({{"emitters": [{{"rate": {}, "lifetime": {}, "spread": {}, "speed": {{"min": {}, "max": {}}},
        "forces": ["gravity", {{"type": "drag", "linear": {}}}, {}], "size": {{"curve": [[0, 0.1], [1, 0.02]]}},
        "color": {{"curve": [[0, "#fff"], [1, "#08c0"]]}}, "render": {{"sort": {}}}}}]}})",
        static_cast<double>(particles) / lifetime, lifetime, spread, min_speed, max_speed, drag,
        has_turbulence ? R"("turbulence")" : "", is_sorted);
}

std::string repulsion_effect(size_t particles) {
    return fmt::format(R"({{"emitters": [{{"bursts": [{{"count": {}}}], "lifetime": "infinite", "speed": 0,
        "shape": {{"type": "box", "size": {}}}, "forces": [{{"type": "repulsion", "strength": 1e-7, "radius": 0.15}}]}}]}})",
                       particles, std::cbrt(static_cast<double>(particles) / 1000));
}

std::string gravitation_effect(size_t stars) {
    return fmt::format(
        R"({{"emitters": [{{"bursts": [{{"count": {}}}], "lifetime": "infinite", "shape": "sphere",
        "mass": {{"min": 1, "max": 2}}, "forces": [{{"type": "gravitation", "strength": 1e-4, "softening": 0.1}}]}}]}})",
        stars);
}

Workload step_workload(const std::string& effect, double warm_up, int threads) {
    const auto players = std::make_shared<Players>(effect, Purpose::playing, 1, threads);
    players->instances[0].seek(warm_up);
    return [players] { players->instances[0].play(1.0 / 60); };
}

Workload frame_workload(const std::string& effect, size_t instances) {
    const auto players = std::make_shared<Players>(effect, Purpose::embedding, instances, 1);
    for (size_t i = 0; i < instances; ++i) {
        players->instances[i].set_seed(static_cast<uint32_t>(i));
        players->instances[i].seek(2.21 + static_cast<double>(i % 12) / 60);
    }
    return [players] {
        for (Player& player : players->instances)
            player.play(1.0 / 60);
        for (Player& player : players->instances)
            player.prepare(0, 0, {0.6, 0, -0.8});
    };
}

Workload memory_baseline(size_t particles) {
    return
        [values = aligned_floats(particles * 8), particles] { increment_all(values.get(), particles * 8); };
}

Workload frame_baseline(size_t state_bytes, size_t vertex_bytes) {
    const size_t state = state_bytes / 64 * 16, vertices = vertex_bytes / 64 * 16;
    return [state, vertices, values = aligned_floats(state + vertices)] {
        increment_all(values.get(), state);
        stream_zeros(values.get() + state, vertices);
    };
}

Workload all_pairs_baseline(size_t stars) {
    return [bodies = aligned_floats(4 * stars), accelerations = aligned_floats(3 * stars), stars] {
        all_pairs(bodies.get(), stars, 0.1F, accelerations.get());
    };
}

#ifndef MOTE_HAS_OSG
Workload osg_fountain(const Fountain& /*fountain*/) { return {}; }
#endif

} // namespace mote::bench
