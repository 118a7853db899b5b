#include "validate/batch.hpp"

#include "api/playback.hpp"
#include "format/text.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote::validation {
namespace {

// Returns the name of the first infinite or NaN attribute, or null. An infinite lifetime is valid.
const char* non_finite_attribute(const ParticleState& particle) {
    const auto is_non_finite = [](std::span<const float> values) {
        return std::ranges::any_of(values, [](float value) { return !std::isfinite(value); });
    };
    return is_non_finite(particle.velocity)   ? "velocity"
           : is_non_finite(particle.position) ? "position"
           : is_non_finite(particle.size)     ? "size"
           : is_non_finite(particle.color)    ? "colour"
           : std::isnan(particle.lifetime)    ? "lifetime"
                                              : nullptr;
}

bool report_non_finite_particle(Player& player, size_t emitter, Diagnostics& diagnostics) {
    const EmitterProgram& program = player.program().emitters[emitter];
    for (const ParticleState& particle : player.particles(emitter)) {
        if (const char* const attribute = non_finite_attribute(particle)) {
            diagnostics.report(
                Code::particle_not_finite, program.location,
                fmt::format("at {:.4g} s, the {} of particle {} of the emitter {} is infinite or NaN",
                            player.time(), attribute, particle.id, in_quotes(program.name)),
                "Look for a division by zero, a power that overflows, or a force with positive feedback.");
            return true;
        }
    }
    return false;
}

} // namespace

SimulationResult simulate(const std::shared_ptr<const Program>& program, double seconds, int threads,
                          Diagnostics& diagnostics) {
    Playback playback(BackendSelector::for_measuring(threads), program);
    Player& player = playback.player();
    assert(seconds >= 0);
    SimulationResult simulation{seconds};
    for (const EmitterProgram& emitter : program->emitters)
        simulation.emitters.emplace_back(emitter.name, SimulationResult::Counts{});

    std::vector<bool> is_non_finite(simulation.emitters.size());
    const auto steps = static_cast<int64_t>(std::ceil(seconds * program->steps_per_second));
    for (int64_t step = 0; step <= steps; ++step) {
        player.seek(std::min(static_cast<double>(step) / program->steps_per_second, seconds));
        uint64_t alive = 0;
        for (size_t i = 0; i < simulation.emitters.size(); ++i) {
            const ParticleCounts particle_counts = player.particle_counts(i);
            SimulationResult::Counts& counts = simulation.emitters[i].second;
            counts = {std::max<uint64_t>(counts.peak, particle_counts.alive), particle_counts.dropped};
            alive += particle_counts.alive;
            is_non_finite[i] = is_non_finite[i] || report_non_finite_particle(player, i, diagnostics);
        }
        simulation.total.peak = std::max(simulation.total.peak, alive);
    }

    for (size_t i = 0; i < simulation.emitters.size(); ++i) {
        const EmitterProgram& emitter = program->emitters[i];
        const uint64_t dropped = simulation.emitters[i].second.dropped;
        simulation.total.dropped += dropped;
        if (dropped > 0)
            diagnostics.report(Code::dropped_births, emitter.location,
                               fmt::format("in {} s, the emitter {} was full and dropped {}", seconds,
                                           in_quotes(emitter.name), format_count(dropped, "spawn")),
                               fmt::format(R"(Set a "capacity" above {}, or spawn fewer particles.)",
                                           emitter.capacity.particles));
    }
    return simulation;
}

} // namespace mote::validation
