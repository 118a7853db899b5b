#pragma once

#include "compiler/tracing/render_data.hpp"
#include "modules/renderers/sketch.hpp"

namespace mote {

// Makes a particle remember where it was drawn in the last `seconds`, in attributes whose names start with
// `name`, and returns that path as of the frame. The first waypoint is the particle itself.
std::vector<Waypoint> trace_trail_history(const EmitterContext& context, const Lifecycle& life,
                                          const RenderData& look, AttributeLayout& layout,
                                          const std::string& name, double seconds, int segments);

} // namespace mote
