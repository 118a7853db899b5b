#include "import/framing.hpp"

#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "format/value.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace {

std::shared_ptr<const Program> compile_alone(const Draft& emitter, const Field& root) {
    const Compilation compiled =
        compile_text(Draft::object({{"emitters", Draft::list({emitter})}}).text(), "");
    for (const SourceDiagnostic& fault : compiled.diagnostics)
        if (info(fault.code).severity == Severity::error)
            root.fail(fault.code,
                      fmt::format("gives an effect with a fault at {}: {}", fault.pointer, fault.message),
                      "Look for a number that is far too large or too small.");
    return compiled.program;
}

// Particles from all through the effect's first seconds, but for those too faint to be seen.
std::vector<ParticleState> survey(const std::shared_ptr<const Program>& program) {
    constexpr int moments = 24;
    constexpr double longest_watched = 30, faintest = 0.02;
    cpu::ThreadPool workers(1);
    Player player(program,
                  [&](const EmitterProgram& played) { return cpu::make_simulator(played, workers); });
    const double watched = std::min({std::max(program->settled_time, program->emitters[0].longest_life) * 2,
                                     program->end_time, longest_watched});
    std::vector<ParticleState> seen;
    for (int moment = 0; moment < moments; ++moment) {
        player.seek(watched * (moment + 0.5) / moments);
        for (const ParticleState& p : player.particles(0))
            if (p.color[3] >= faintest &&
                std::isfinite(p.position[0] + p.position[1] + p.size[0] + p.size[1]))
                seen.push_back(p);
    }
    return seen;
}

// The highest level of any particle's colour, from 0 to 1.
double brightest_tint(const std::vector<ParticleState>& particles) {
    float light = particles.empty() ? 1 : 0;
    for (const ParticleState& particle : particles)
        light = std::max({light, particle.color[0], particle.color[1], particle.color[2]});
    return linear_to_srgb(light);
}

// How far they reach along an axis, one way or the other, without the strays that would shrink the rest.
double reach_of(const std::vector<ParticleState>& particles, size_t axis, double way) {
    constexpr size_t one_stray_in = 70;
    std::vector<double> reaches(particles.size());
    std::ranges::transform(particles, reaches.begin(), [&](const ParticleState& p) {
        return way * p.position[axis] + std::max(p.size[0], p.size[1]) / 2;
    });
    const auto edge = reaches.begin() + static_cast<ptrdiff_t>(reaches.size() / one_stray_in);
    std::nth_element(reaches.begin(), edge, reaches.end(), std::greater());
    return reaches.empty() ? 0 : way * *edge;
}

// It holds them in any picture that is at least as wide as it is high.
Draft camera_for(const std::vector<ParticleState>& particles) {
    constexpr double margin = 1.15, distance = 5;
    const std::array low{reach_of(particles, 0, -1), reach_of(particles, 1, -1)};
    const std::array high{reach_of(particles, 0, 1), reach_of(particles, 1, 1)};
    const double seen = std::max(high[0] - low[0], high[1] - low[1]) * margin;
    const double height = seen > 1e-6 ? seen : 1, grain = std::pow(10, std::floor(std::log10(height)) - 1);
    const auto middle = [&](size_t axis) {
        return std::round((low[axis] + high[axis]) / (2 * grain)) * grain;
    };
    return Draft::object(
        {{"position", Draft::list({middle(0), middle(1), distance}).unless(Draft::list({0, 0, distance}))},
         {"target", flat(middle(0), middle(1)).unless(flat(0, 0))},
         {"height", std::ceil(height / grain) * grain}});
}

} // namespace

Draft scene_for(const Translation& translation, const Field& root) {
    constexpr int most_played = 20'000;
    constexpr double darkest_seen_on_black = 0.25;
    Draft emitter = translation.emitter;
    std::shared_ptr<const Program> program = compile_alone(emitter, root);
    if (program && program->emitters[0].capacity.particles > most_played)
        program = compile_alone(emitter.set("capacity", most_played), root);
    if (!program)
        return {};

    const std::vector<ParticleState> particles = survey(program);
    const Draft camera = camera_for(particles), render = Draft::object(translation.render),
                blend = render.get("blend");
    const bool is_dark = blend == "multiply" || render.get("color") == "#000000" ||
                         (blend.is_nothing() &&
                          brightest_tint(particles) * translation.art.brightness < darkest_seen_on_black);
    return Draft::object(
        {{"camera", camera}, {"background", is_dark ? Draft("#c0c0c0") : Draft()}, {"blend_space", "srgb"}});
}

} // namespace mote::importing
