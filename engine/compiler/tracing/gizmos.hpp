#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// Traces the outlines of the shape, forces and colliders, as seen by a particle at rest at the origin of the
// first copy.
std::vector<Gizmo> trace_gizmos(const EmitterContext& context);

} // namespace mote
