#pragma once

#include "compiler/tracing/context.hpp"
#include "modules/renderers/draw_state.hpp"

namespace mote {

// Splits a draw's traced materials by the rate at which each value changes. What depends on no PixelInput
// leaves the shaders: the host computes it if it depends only on parameters, and otherwise the draw kernel
// does. A value such as the time is therefore still computed once, but travels in a stream, so that instances
// share a draw call.
class MaterialSplitter {
public:
    // `stream_of` returns the stream that holds a value, and adds one if there is none.
    MaterialSplitter(const EmitterContext& context, DrawState& state,
                     std::function<uint32_t(ir::Ref)> stream_of)
        : context_(context), state_(state), stream_of_(std::move(stream_of)) {}

    // These set the DrawState's stages, and report any limit that a material exceeds at `location`.
    void add_vertex_stage(std::span<const ir::Ref> outputs);
    void add_pixel_stage(std::span<const ir::Ref> outputs, const SourceLocation& location);

private:
    ir::Kernel split(std::span<const ir::Ref> outputs);
    ir::Ref input_for(ir::Ref value);
    void add_texture(size_t number);

    const EmitterContext& context_;
    DrawState& state_;
    std::function<uint32_t(ir::Ref)> stream_of_;
    std::vector<ir::Ref> uniforms_;
};

} // namespace mote
