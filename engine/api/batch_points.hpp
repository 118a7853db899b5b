#pragma once

#include "modules/renderers/draw_state.hpp"
#include "mote/batch.h"
#include "runtime/vertex_data.hpp"
#include "runtime/view.hpp"

// Converts a draw's streams, which must be in memory, to a host's mote_particles.
namespace mote {

// Appends the indices of the particles that have a size at any of their points, in drawing order.
void list_visible(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices);
// Appends the indices of the corners of each complete primitive: see Link.
void list_corners(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices);
// Appends the indices of each of a ribbon's strips from head to tail, and the length of each strip.
void list_strips(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices,
                 std::vector<uint32_t>& lengths);

// Appends all points of the listed particles.
void append_points(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                   std::vector<mote_particle>& points);
// Appends four corners for each segment of the listed rings.
void append_ring_quads(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                       const View& view, std::vector<mote_particle>& points);

} // namespace mote
