#include "runtime/bounds.hpp"

#include "compiler/loading/loaded_scene.hpp"
#include "modules/renderer.hpp"
#include "modules/renderers/draw_state.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

BoundingBox bounds_of(const SceneMesh& object) {
    BoundingBox bounds{object.object->position, object.object->position};
    for (size_t local_axis = 0; local_axis < 3; ++local_axis) {
        for (size_t axis = 0; axis < 3; ++axis) {
            const double from = object.axes[local_axis][axis] * object.mesh->low[local_axis];
            const double to = object.axes[local_axis][axis] * object.mesh->high[local_axis];
            bounds.low[axis] += std::min(from, to);
            bounds.high[axis] += std::max(from, to);
        }
    }
    return bounds;
}

} // namespace

BoundingBox measure_bounds(Player& player, double time) {
    constexpr int time_samples = 12;
    constexpr size_t max_samples = 2000; // For each emitter and sample time.
    const Program& program = player.program();
    const double span = std::max(program.steady_state_time, 0.0), end = std::max(time, span);
    std::vector<double> times{time};
    for (int i = 0; i <= time_samples; ++i)
        times.push_back(end - span * i / time_samples);
    std::sort(times.begin(), times.end());

    // Outliers are found per emitter, so that a small emitter is not discarded as the outliers of a large
    // one.
    struct Edges {
        std::array<std::vector<float>, 3> lows, highs;
    };
    std::vector<Edges> samples(program.emitters.size());
    for (const double moment : times) {
        player.seek(moment);
        for (size_t emitter = 0; emitter < samples.size(); ++emitter) {
            if (program.emitters[emitter].draws.empty())
                continue;
            // The size of a ring, or of a mesh in its own units, does not say how far it reaches.
            const bool exceeds_size =
                std::ranges::any_of(program.emitters[emitter].draws, [](const Draw& draw) {
                    return draw.state->primitive == Primitive::ring || draw.renderer->has("fit");
                });
            const std::vector<ParticleState> particles = player.particles(emitter);
            for (size_t i = 0; i < particles.size(); i += particles.size() / max_samples + 1) {
                const ParticleState& p = particles[i];
                const float radius = exceeds_size && std::isfinite(p.bounding_radius)
                                         ? p.bounding_radius
                                         : std::max(p.size[0], p.size[1]) / 2;
                if (!std::isfinite(p.position[0] + p.position[1] + p.position[2] + radius))
                    continue;
                for (size_t axis = 0; axis < 3; ++axis) {
                    samples[emitter].lows[axis].push_back(p.position[axis] - radius);
                    samples[emitter].highs[axis].push_back(p.position[axis] + radius);
                }
            }
        }
    }

    const auto edge_without_outliers = [](std::vector<float>& values, auto order) {
        const auto edge = values.begin() + static_cast<ptrdiff_t>(values.size() / 200);
        std::nth_element(values.begin(), edge, values.end(), order);
        return double{*edge};
    };
    std::optional<BoundingBox> all;
    for (Edges& edges : samples) {
        if (edges.lows[0].empty())
            continue;
        BoundingBox bounds;
        for (size_t axis = 0; axis < 3; ++axis) {
            bounds.low[axis] = edge_without_outliers(edges.lows[axis], std::less());
            bounds.high[axis] = edge_without_outliers(edges.highs[axis], std::greater());
        }
        merge_bounds(all, bounds);
    }
    for (const SceneMesh& object : program.loaded_scene->meshes)
        if (!object.is_infinite())
            merge_bounds(all, bounds_of(object));
    return all.value_or(BoundingBox{});
}

double showcase_time(const Program& program) {
    const double settled = std::max(program.steady_state_time, 0.0);
    if (program.end_time > settled)
        return settled;
    // The effect has ended by then, so show it a third of the way through.
    double first_start = settled;
    for (const EmitterProgram& emitter : program.emitters) {
        const Schedule& schedule = emitter.schedule;
        if (schedule.has_rate)
            first_start = std::min(first_start, schedule.start);
        for (const Schedule::Burst& burst : schedule.bursts)
            first_start = std::min(first_start, schedule.start + burst.time);
    }
    return std::max(first_start + (settled - first_start) / 3, 0.0);
}

} // namespace mote
