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

struct Interval {
    double low, high;

    double length() const { return high - low; }
};

Interval extent_of(const std::vector<ParticleState>& particles, size_t axis) {
    return {bound_of(particles, axis, -1), bound_of(particles, axis, 1)};
}

// Returns the part of `whole` that has at most this length and is centred as near to `focus` as possible.
Interval crop(Interval whole, Interval focus, double length) {
    if (whole.length() <= length)
        return whole;
    const double low = std::clamp((focus.low + focus.high - length) / 2, whole.low, whole.high - length);
    return {low, low + length};
}

// Returns the X and Y ranges to show. A 2D effect often lets its particles travel far off the screen, so the
// ranges are cropped to one screen around the youngest particles. The screen grows to fit large sprites, and
// to fit a large spawn area for as long as the sprites stay a few pixels wide.
std::array<Interval, 2> visible_area(std::vector<ParticleState> particles, double screen_height) {
    constexpr double min_sprites_per_screen = 4, max_sprites_per_screen = 150;
    constexpr size_t particles_per_youngest = 20;
    const Interval x = extent_of(particles, 0), y = extent_of(particles, 1);
    if (particles.empty())
        return {x, y};

    const auto size_of = [](const ParticleState& p) {
        return std::max(std::abs(p.size[0]), std::abs(p.size[1]));
    };
    std::ranges::sort(particles, {}, size_of);
    const double sprite_size = size_of(particles[particles.size() / 2]);

    std::ranges::sort(particles, {}, &ParticleState::age);
    const float max_age = particles[particles.size() / particles_per_youngest].age;
    std::erase_if(particles, [&](const ParticleState& p) { return p.age > max_age; });
    const Interval spawn_x = extent_of(particles, 0), spawn_y = extent_of(particles, 1);

    const double side = std::max(screen_height, std::clamp(std::max(spawn_x.length(), spawn_y.length()),
                                                           sprite_size * min_sprites_per_screen,
                                                           sprite_size * max_sprites_per_screen));
    return {crop(x, spawn_x, side), crop(y, spawn_y, side)};
}

// Returns a camera that contains the area at any aspect ratio of 1 or more.
JsonValue camera_for(const std::array<Interval, 2>& area) {
    constexpr double margin = 1.15, distance = 5;
    const double seen = std::max(area[0].length(), area[1].length()) * margin;
    const double height = seen > 1e-6 ? seen : 1,
                 precision = std::pow(10, std::floor(std::log10(height)) - 1);
    const auto middle = [&](size_t axis) {
        return std::round((area[axis].low + area[axis].high) / (2 * precision)) * precision;
    };
    return JsonValue::object({{"position", JsonValue::list({middle(0), middle(1), distance})
                                               .unless_default(JsonValue::list({0, 0, distance}))},
                              {"target", xy_vector(middle(0), middle(1)).unless_default(xy_vector(0, 0))},
                              {"height", std::ceil(height / precision) * precision}});
}

} // namespace

JsonValue make_scene(const ConvertedEmitter& converted, const ConverterInput& input) {
    constexpr int max_simulated = 20'000;
    constexpr double min_brightness_on_black = 0.25, screen_pixels = 1080;
    JsonValue emitter = converted.emitter;
    std::shared_ptr<const Program> program = compile_alone(emitter, input.root);
    if (program && program->emitters[0].capacity.particles > max_simulated)
        program = compile_alone(emitter.set("capacity", max_simulated), input.root);
    if (!program)
        return {};

    const std::vector<ParticleState> particles = sample_particles(program);
    const JsonValue camera = camera_for(visible_area(particles, input.metres(screen_pixels)));
    const JsonValue render = JsonValue::object(converted.render), blend = render.get("blend");
    const bool is_dark = blend == "multiply" || render.get("color") == "#000000" ||
                         (blend.is_absent() &&
                          brightest_tint(particles) * converted.texture.brightness < min_brightness_on_black);
    return JsonValue::object({{"camera", camera},
                              {"background", is_dark ? JsonValue("#c0c0c0") : JsonValue()},
                              {"blend_space", "srgb"}});
}

} // namespace mote::importing
