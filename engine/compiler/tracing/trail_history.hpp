#pragma once

#include "compiler/tracing/render_data.hpp"
#include "modules/renderers/draw_builder.hpp"

namespace mote {

// Implements DrawBuilder::path, in shared space. It stores past positions in attributes whose names start
// with `name`. `render_data` is the particle's at the frame time.
TrailPath trace_trail_history(const EmitterContext& context, const Lifecycle& lifecycle,
                              const RenderData& render_data, AttributeLayout& layout, const std::string& name,
                              double seconds, int segments, bool lingers);

} // namespace mote
