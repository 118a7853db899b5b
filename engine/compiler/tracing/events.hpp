#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

struct TracedEvents {
    std::vector<EventOutput> events; // Their sites are counted from the start of these outputs.
    std::vector<ir::Ref> spawn_outputs, step_outputs;
    std::vector<Float> counts; // For each event: its births each time, at any time of a life.
};

// `targets` has the emitter that each event names.
TracedEvents trace_events(const EmitterContext& context, const Lifecycle& life,
                          std::span<const size_t> targets, AttributeLayout& layout);

} // namespace mote
