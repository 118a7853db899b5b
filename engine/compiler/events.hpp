#pragma once

#include "compiler/life.hpp"

namespace mote {

struct TracedEvents {
    std::vector<EventOutput> events; // Their sites are counted from the start of these outputs.
    std::vector<ir::Ref> spawn_outputs, step_outputs;
    std::vector<Float> counts; // For each event: its births each time, at any time of a life.
};

// `targets` has the emitter that each event names.
TracedEvents trace_events(const EmitterContext& context, const Life& life, std::span<const size_t> targets,
                          Layout& layout);

} // namespace mote
