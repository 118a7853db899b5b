#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// As they are for the first particle of the emitter's first copy, at rest at its origin.
std::vector<Gizmo> trace_gizmos(const EmitterContext& context);

} // namespace mote
