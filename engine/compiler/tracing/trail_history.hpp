#pragma once

#include "compiler/tracing/render_data.hpp"
#include "modules/renderers/draw_builder.hpp"

namespace mote {

// Stores the particle's rendered positions over the last `seconds` in attributes prefixed with `name`, and
// returns that path at the frame time. The first waypoint is the particle itself.
std::vector<Waypoint> trace_trail_history(const EmitterContext& context, const Lifecycle& lifecycle,
                                          const RenderData& render_data, AttributeLayout& layout,
                                          const std::string& name, double seconds, int segments);

} // namespace mote
