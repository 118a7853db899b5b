#pragma once

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/event_graph.hpp"

namespace mote {

// Bounds on the births of each emitter, counting those that events give it. Any may be infinite.
class SpawnBounds {
public:
    // `which` picks the worst or the typical output of each emission.
    SpawnBounds(const EventGraph& event_graph, std::span<const EmitterBounds> emissions,
                EmissionBounds EmitterBounds::*which)
        : event_graph_(event_graph), emissions_(emissions), which_(which), visiting_(emissions.size()) {}

    // In any stretch of `seconds`. A cycle counts as `round_trip` births.
    double spawns_within(size_t emitter, double seconds, double round_trip);

    // Reports the cycles that can grow without bound.
    void check_cycles(Diagnostics& diagnostics);

private:
    double births(size_t emitter, double seconds);
    double births_by(const EventGraph::Parent& parent, double seconds);
    bool replaces_itself(const EventGraph::Parent& parent) const;

    const EventGraph& event_graph_;
    std::span<const EmitterBounds> emissions_;
    EmissionBounds EmitterBounds::*which_;
    std::vector<bool> visiting_;
    double round_trip_ = 0;
    int visits_left_ = 0;
};

} // namespace mote
