#include "compiler/analysis/anchor.hpp"

#include <cassert>
#include <cmath>

namespace mote {
namespace {

bool spawns_without_events(const EventGraph::Entry& entry) {
    const Emitter& emitter = *entry.emitter;
    return entry.parents.empty() ||
           (!entry.parent_emitter &&
            (emitter.has("rate") || emitter.has("rate_over_distance") || !emitter.bursts.empty()));
}

} // namespace

Anchor derive_anchor(const EmitterContext& context) {
    assert(context.anchor.origin == Anchor().origin && !context.anchor.uses_cells);
    constexpr double near_distance = 64; // Metres. Below this, a float resolves 4 micrometres.
    const Vec3 position =
        context.emitter_pose(0, context.emitter.copies > 1 ? uniform(Uniform::copy) : Float(0)).origin;
    std::vector<double> uniforms = default_uniforms(context.program);
    uniforms[static_cast<size_t>(Uniform::time)] = context.start();
    const auto start =
        ir::evaluate_on_host<3>(ir::make_host_kernel({position.x, position.y, position.z}), uniforms);

    Anchor anchor;
    for (size_t axis = 0; axis < 3; ++axis) {
        if (std::isfinite(start[axis]) && std::abs(start[axis]) >= near_distance)
            anchor.origin[axis] = std::round(start[axis]);
        const ir::Interval range = context.bounds(position[axis], EmitterContext::Case::worst);
        const double farthest = std::max(range.high - anchor.origin[axis], anchor.origin[axis] - range.low);
        anchor.uses_cells = anchor.uses_cells || farthest > Anchor::cell_size / 2;
    }
    // A host can rotate a distant emitter away from its anchor.
    if (context.program.purpose == Purpose::embedding && anchor.origin != Anchor().origin)
        anchor.uses_cells = true;
    return anchor;
}

void inherit_anchors(const EventGraph& event_graph, Program& program) {
    for (const std::vector<size_t>& component :
         event_graph.components([](size_t /*emitter*/) { return true; })) {
        // One anchor that covers every source of particles in the component.
        std::optional<Anchor> shared;
        for (const size_t i : component) {
            if (!spawns_without_events(event_graph.emitters()[i]))
                continue;
            const Anchor& own = program.emitters[i].anchor;
            if (!shared)
                shared = own;
            shared->uses_cells = shared->uses_cells || own.uses_cells;
            for (size_t axis = 0; axis < 3; ++axis)
                if (std::abs(own.origin[axis] - shared->origin[axis]) > Anchor::cell_size / 2)
                    shared->uses_cells = true;
        }
        for (const size_t i : component)
            if (shared && !event_graph.emitters()[i].parents.empty())
                program.emitters[i].anchor = *shared;
    }
}

} // namespace mote
