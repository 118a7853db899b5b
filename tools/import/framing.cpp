#include "import/converter.hpp"

#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "format/value.hpp"
#include "runtime/player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace {

std::shared_ptr<const Program> compile_alone(const JsonValue& emitter, const SourceField& root) {
    const Compilation compiled =
        compile_text(JsonValue::object({{"emitters", JsonValue::list({emitter})}}).text(), "");
    for (const SourceDiagnostic& diagnostic : compiled.diagnostics)
        if (info(diagnostic.code).severity == Severity::error)
            root.fail(diagnostic.code,
                      fmt::format("converts to an effect with an error at {}: {}", diagnostic.pointer,
                                  diagnostic.message),
                      "Look for a number that is far too large or too small.");
    return compiled.program;
}

// Returns the visible particles at evenly spaced times over the effect's first seconds.
std::vector<ParticleState> sample_particles(const std::shared_ptr<const Program>& program) {
    constexpr int sample_count = 24;
    constexpr double max_duration = 30, min_alpha = 0.02;
    cpu::ThreadPool workers(1);
    Player player(program,
                  [&](const EmitterProgram& played) { return cpu::make_simulator(played, workers); });
    const double duration =
        std::min({std::max(program->steady_state_time, program->emitters[0].max_lifetime) * 2,
                  program->end_time, max_duration});
    std::vector<ParticleState> seen;
    for (int sample = 0; sample < sample_count; ++sample) {
        player.seek(duration * (sample + 0.5) / sample_count);
        for (const ParticleState& p : player.particles(0))
            if (p.color[3] >= min_alpha &&
                std::isfinite(p.position[0] + p.position[1] + p.size[0] + p.size[1]))
                seen.push_back(p);
    }
    return seen;
}

// Returns the largest sRGB channel of any particle's colour.
double brightest_tint(const std::vector<ParticleState>& particles) {
    float light = particles.empty() ? 1 : 0;
    for (const ParticleState& particle : particles)
        light = std::max({light, particle.color[0], particle.color[1], particle.color[2]});
    return linear_to_srgb(light);
}

// Returns the particles' bound along an axis in the direction of `sign`, excluding outliers.
double bound_of(const std::vector<ParticleState>& particles, size_t axis, double sign) {
    constexpr size_t particles_per_outlier = 70;
    std::vector<double> bounds(particles.size());
    std::ranges::transform(particles, bounds.begin(), [&](const ParticleState& p) {
        return sign * p.position[axis] + std::max(p.size[0], p.size[1]) / 2;
    });
    const auto edge = bounds.begin() + static_cast<ptrdiff_t>(bounds.size() / particles_per_outlier);
    std::nth_element(bounds.begin(), edge, bounds.end(), std::greater());
    return bounds.empty() ? 0 : sign * *edge;
}

// Returns a camera that contains the particles at any aspect ratio of 1 or more.
JsonValue camera_for(const std::vector<ParticleState>& particles) {
    constexpr double margin = 1.15, distance = 5;
    const std::array low{bound_of(particles, 0, -1), bound_of(particles, 1, -1)};
    const std::array high{bound_of(particles, 0, 1), bound_of(particles, 1, 1)};
    const double seen = std::max(high[0] - low[0], high[1] - low[1]) * margin;
    const double height = seen > 1e-6 ? seen : 1,
                 precision = std::pow(10, std::floor(std::log10(height)) - 1);
    const auto middle = [&](size_t axis) {
        return std::round((low[axis] + high[axis]) / (2 * precision)) * precision;
    };
    return JsonValue::object({{"position", JsonValue::list({middle(0), middle(1), distance})
                                               .unless_default(JsonValue::list({0, 0, distance}))},
                              {"target", xy_vector(middle(0), middle(1)).unless_default(xy_vector(0, 0))},
                              {"height", std::ceil(height / precision) * precision}});
}

} // namespace

JsonValue make_scene(const ConvertedEmitter& converted, const SourceField& root) {
    constexpr int max_simulated = 20'000;
    constexpr double min_brightness_on_black = 0.25;
    JsonValue emitter = converted.emitter;
    std::shared_ptr<const Program> program = compile_alone(emitter, root);
    if (program && program->emitters[0].capacity.particles > max_simulated)
        program = compile_alone(emitter.set("capacity", max_simulated), root);
    if (!program)
        return {};

    const std::vector<ParticleState> particles = sample_particles(program);
    const JsonValue camera = camera_for(particles), render = JsonValue::object(converted.render),
                    blend = render.get("blend");
    const bool is_dark = blend == "multiply" || render.get("color") == "#000000" ||
                         (blend.is_absent() &&
                          brightest_tint(particles) * converted.texture.brightness < min_brightness_on_black);
    return JsonValue::object({{"camera", camera},
                              {"background", is_dark ? JsonValue("#c0c0c0") : JsonValue()},
                              {"blend_space", "srgb"}});
}

} // namespace mote::importing
