#include "draw/stream_stager.hpp"

#include "exec/thread_pool.hpp"
#include "modules/renderers/draw_state.hpp"

#include <cstring>

namespace mote {
namespace {

constexpr uint32_t max_instance_vertices =
    UINT16_MAX; // Indices may have 16 bits, and the largest is reserved.

} // namespace

uint32_t particle_count(std::span<const DrawItem> items) {
    size_t count = 0;
    for (const DrawItem& item : items)
        count += item.vertices.count;
    return static_cast<uint32_t>(count);
}

size_t StreamStager::words_for(std::span<const DrawItem> items, std::span<const std::byte> item_data) {
    const Draw& draw = *items[0].draw;
    return (draw.vertex_streams + (draw.is_sorted() ? 1 : 0) + (item_data.empty() ? 0 : 1)) *
               particle_count(items) +
           item_data.size() / 4;
}

StagedStreams StreamStager::place(std::span<const DrawItem> items, std::span<const std::byte> item_data,
                                  uint32_t* words, size_t first_word) {
    const Draw& draw = *items[0].draw;
    StagedStreams staged{particle_count(items), static_cast<uint32_t>(first_word)};
    staged.first_order_word = staged.first_word + static_cast<uint32_t>(draw.vertex_streams) * staged.count;
    staged.first_data_word = staged.first_order_word + (draw.is_sorted() ? staged.count : 0);
    for (size_t i = 0, first = 0; i < items.size(); first += items[i++].vertices.count)
        placements_.push_back({&items[i], first_word, staged.count, first});
    if (!item_data.empty()) {
        uint32_t* next = words + staged.first_data_word;
        for (size_t i = 0; i < items.size(); ++i)
            next = std::fill_n(next, items[i].vertices.count,
                               static_cast<uint32_t>(staged.first_data_word + staged.count +
                                                     i * item_data.size() / 4 / items.size()));
        std::memcpy(next, item_data.data(), item_data.size());
    }
    return staged;
}

void StreamStager::write(const DrawList& list, uint32_t* words) {
    list.workers().parallel_for(placements_.size(), 1, [&](size_t begin, size_t end) {
        for (const auto& [item, first_word, stride, first_particle] :
             std::span(placements_).subspan(begin, end - begin)) {
            const VertexData vertices = list.vertices_of(*item);
            uint32_t* to = words + first_word + first_particle;
            for (size_t stream = 0; stream < item->draw->vertex_streams; ++stream, to += stride)
                std::memcpy(to, vertices.streams + stream * vertices.stride, vertices.count * 4);
            if (vertices.order != nullptr)
                std::transform(
                    vertices.order, vertices.order + vertices.count, to,
                    [offset = static_cast<uint32_t>(first_particle)](uint32_t i) { return offset + i; });
        }
    });
    placements_.clear();
}

Instancing Instancing::of(const DrawState& state, uint32_t particles) {
    if (state.mesh)
        return {1, particles};
    const uint32_t capacity = max_instance_vertices / static_cast<uint32_t>(state.strip_vertices),
                   instances = (particles + capacity - 1) / capacity;
    return {(particles + instances - 1) / instances, instances};
}

uint32_t Instancing::strip_indices(const DrawState& state) const {
    return particles_per_instance * 3 * static_cast<uint32_t>(state.strip_vertices - 2);
}

std::vector<uint32_t> strip_triangles(uint32_t strip_vertices) {
    std::vector<uint32_t> indices;
    for (uint32_t first = 0; first + strip_vertices <= max_instance_vertices; first += strip_vertices)
        for (uint32_t pair = first; pair + 4 <= first + strip_vertices; pair += 2)
            for (const uint32_t corner : {0, 1, 2, 2, 1, 3})
                indices.push_back(pair + corner);
    return indices;
}

} // namespace mote
