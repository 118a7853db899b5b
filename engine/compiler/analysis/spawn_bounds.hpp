#pragma once

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/event_graph.hpp"

namespace mote {

// Computes upper bounds on each emitter's spawn count, including spawns from events. A bound may be infinite.
class SpawnBounds {
public:
    // `which` selects the worst-case or the typical bounds of each emitter.
    SpawnBounds(const EventGraph& event_graph, std::span<const EmitterBounds> all_bounds,
                EmissionBounds EmitterBounds::*which)
        : event_graph_(event_graph), all_bounds_(all_bounds), which_(which), visiting_(all_bounds.size()) {}

    // Bounds the spawns in any interval of length `seconds`. Going round an event cycle adds `round_trip`
    // spawns.
    double spawns_within(size_t emitter, double seconds, double round_trip);

    // Reports each event cycle whose particle count can grow without bound.
    void check_cycles(Diagnostics& diagnostics);

private:
    double spawns(size_t emitter, double seconds);
    double spawns_from(const EventGraph::Parent& parent, double seconds);
    double spawns_of_parent(size_t parent, double seconds);
    bool replaces_itself(const EventGraph::Parent& parent) const;

    const EventGraph& event_graph_;
    std::span<const EmitterBounds> all_bounds_;
    EmissionBounds EmitterBounds::*which_;
    std::vector<bool> visiting_;
    double round_trip_ = 0;
    int visits_left_ = 0;
};

} // namespace mote
