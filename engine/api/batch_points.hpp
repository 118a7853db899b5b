#pragma once

#include "api/vertex_encoder.hpp"
#include "compiler/program.hpp"
#include "exec/streams.hpp"
#include "runtime/view.hpp"

// Decides which points a host gets for a draw, and in what order.
namespace mote {

size_t max_points_per_particle(const DrawState& state);
// Returns an encoder for the streams that a PointLister gives for the draw.
std::unique_ptr<VertexEncoder> make_encoder(const DrawState& state, const HostLayout& layout,
                                            const Conventions& conventions);

// The particles to encode: `count` indices into `vertices`, or the first `count` if `indices` is null.
struct BatchPoints {
    VertexData vertices;
    const uint32_t* indices;
    size_t count;
};

// It reuses its memory between calls.
class PointLister {
public:
    // Leaves out invisible particles, and turns rings, ribbons and surfaces into their corners or joints. For
    // a ribbon, it appends the length of each strip to `strip_lengths`. The result is valid until the next
    // call.
    BatchPoints list(const VertexData& vertices, const Draw& draw, const VisibilityTest& visibility,
                     const View& view, std::vector<uint32_t>* strip_lengths);

private:
    std::vector<uint32_t> joined_;
    cpu::Scratch<uint64_t> invisible_;
    cpu::Scratch<uint32_t> visible_;
    cpu::Streams ring_corners_;
};

} // namespace mote
