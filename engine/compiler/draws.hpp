#pragma once

#include "assets/library.hpp"
#include "compiler/tracing/render_data.hpp"

namespace mote {

// A draw whose kernel is still to be cut from the graph, once the layout is known.
struct TracedDraw {
    Draw draw;
    std::vector<ir::Ref> outputs;
    Float reach; // As in Sketch.
};

// One for each of the emitter's renderers, which may add attributes to the layout.
std::vector<TracedDraw> trace_draws(const EmitterContext& context, const Lifecycle& life,
                                    const RenderData& look, AttributeLayout& layout, AssetLibrary& assets);

} // namespace mote
