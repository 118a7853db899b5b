#pragma once

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/event_graph.hpp"
#include "compiler/tracing/parents.hpp"

namespace mote {

struct CompiledEmitter {
    EmitterBounds bounds;
    std::optional<ParentLayout> as_parent; // Set if the emitter has children.
};

// Traces an emitter into the current graph, and extracts its kernels. Fills in all of `out` except the
// anchor's origin and the capacity, which also depend on other emitters. The emitter's parent must have been
// compiled. Warnings are left out if there are more errors than `errors_before`.
CompiledEmitter compile_emitter(const EmitterContext& context, const EventGraph& event_graph,
                                const EventGraph::Entry& entry, EmitterProgram& out, size_t errors_before);

} // namespace mote
