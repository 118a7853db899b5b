#pragma once

#include "assets/library.hpp"
#include "compiler/tracing/render_data.hpp"

namespace mote {

// A draw whose kernel has not yet been extracted from the graph, which needs the final attribute layout.
struct TracedDraw {
    Draw draw;
    std::vector<ir::Ref> outputs;
    std::vector<ir::Ref> strip_outputs; // Of Draw::strip_kernel, if there is one.
    Float reach;                        // See DrawBuilder::reach.
};

// Traces a draw for each of the emitter's renderers. A renderer may add attributes to the layout.
std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Lifecycle& life,
                                    const RenderData& render_data, AttributeLayout& layout);

// Traces Draw::sort_point.
ir::Kernel trace_sort_point(const EmitterContext& context, const FrameSample& frame_sample);

// Traces the factors by which Uniform::tint multiplies the RGBA of a draw.
std::array<Float, 4> tint_factors(const DrawState& state);

} // namespace mote
