#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

struct TracedEvents {
    std::vector<EventOutput> events; // Site indices are relative to the two output lists below.
    std::vector<ir::Ref> spawn_outputs, step_outputs;
    std::vector<Float> counts; // Particles per firing of each event, at an arbitrary age.
};

// Traces the emitter's events. `targets` holds the target emitter index of each event.
TracedEvents trace_events(const EmitterContext& context, const Lifecycle& lifecycle,
                          std::span<const size_t> targets, AttributeLayout& layout);

} // namespace mote
