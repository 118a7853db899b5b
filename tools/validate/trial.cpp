#include "validate/trial.hpp"

#include "cpu/cpu_simulator.hpp"
#include "format/text.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::validation {
namespace {

// What is not finite about it, if anything. Only a lifetime may be infinite.
const char* broken_part(const ParticleState& particle) {
    const auto is_broken = [](std::span<const float> parts) {
        return std::ranges::any_of(parts, [](float part) { return !std::isfinite(part); });
    };
    return is_broken(particle.velocity)    ? "velocity"
           : is_broken(particle.position)  ? "position"
           : is_broken(particle.size)      ? "size"
           : is_broken(particle.color)     ? "colour"
           : std::isnan(particle.lifetime) ? "lifetime"
                                           : nullptr;
}

bool report_broken_particle(Player& player, size_t emitter, Diagnostics& diagnostics) {
    const EmitterProgram& program = player.program().emitters[emitter];
    for (const ParticleState& particle : player.particles(emitter)) {
        if (const char* const part = broken_part(particle)) {
            diagnostics.report(
                Code::particle_not_finite, program.location,
                fmt::format(
                    "at {:.4g} s, the {} of particle {} of the emitter {} is infinite or not a number",
                    player.time(), part, particle.id, in_quotes(program.name)),
                "Look for a division by zero, a power that overflows, or a force that feeds on itself.");
            return true;
        }
    }
    return false;
}

} // namespace

Trial run_trial(const std::shared_ptr<const Program>& program, double seconds, int threads,
                Diagnostics& diagnostics) {
    cpu::ThreadPool workers(threads);
    Player player(program,
                  [&](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers); });
    Trial trial{seconds};
    for (const EmitterProgram& emitter : program->emitters)
        trial.emitters.emplace_back(emitter.name, Trial::Counts{});

    std::vector<bool> is_broken(trial.emitters.size());
    const auto steps = static_cast<int64_t>(std::ceil(seconds * program->steps_per_second));
    for (int64_t step = 0; step <= steps; ++step) {
        player.seek(std::min(static_cast<double>(step) / program->steps_per_second, seconds));
        uint64_t alive = 0;
        for (size_t i = 0; i < trial.emitters.size(); ++i) {
            const ParticleCounts particle_counts = player.particle_counts(i);
            Trial::Counts& counts = trial.emitters[i].second;
            counts = {std::max<uint64_t>(counts.peak, particle_counts.alive), particle_counts.dropped};
            alive += particle_counts.alive;
            is_broken[i] = is_broken[i] || report_broken_particle(player, i, diagnostics);
        }
        trial.whole.peak = std::max(trial.whole.peak, alive);
    }

    for (size_t i = 0; i < trial.emitters.size(); ++i) {
        const EmitterProgram& emitter = program->emitters[i];
        const uint64_t dropped = trial.emitters[i].second.dropped;
        trial.whole.dropped += dropped;
        if (dropped > 0)
            diagnostics.report(
                Code::dropped_births, emitter.location,
                fmt::format("in {} s, the emitter {} was full and dropped {}", seconds,
                            in_quotes(emitter.name), format_count(dropped, "birth")),
                fmt::format(R"(Give it a "capacity" above {}, or emit fewer.)", emitter.capacity.particles));
    }
    return trial;
}

} // namespace mote::validation
