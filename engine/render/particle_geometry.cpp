#include "render/particle_geometry.hpp"

#include "gpu/particle_buffers.hpp"
#include "modules/renderers/draw_state.hpp"

#include <cassert>
#include <cstring>

namespace mote {
namespace {

constexpr uint32_t max_instance_vertices = UINT16_MAX; // Indices have 16 bits, and the largest is reserved.

} // namespace

gpu::VertexSource& ParticleGeometry::upload(std::span<const DrawItem> items, size_t count) {
    const Draw& draw = *items[0].draw;
    const bool joins = items.size() > 1;
    uploaded_.stride = count;
    uploaded_.is_sorted = draw.is_sorted();
    uploaded_.streams.stream(nullptr, draw.vertex_streams * count * 4);
    joined_.resize(joins ? count : 0);

    for (size_t stream = 0; stream < draw.vertex_streams; ++stream) {
        const auto words = [&](const DrawItem& item) {
            return item.vertices.streams + stream * item.vertices.stride;
        };
        for (size_t i = 0, first = 0; joins && i < items.size(); first += items[i++].vertices.count)
            std::memcpy(&joined_[first], words(items[i]), items[i].vertices.count * 4);
        uploaded_.streams.write(stream * count * 4,
                                joins ? static_cast<const void*>(joined_.data()) : words(items[0]),
                                count * 4);
    }

    if (draw.is_sorted()) {
        for (size_t i = 0, first = 0; joins && i < items.size(); first += items[i++].vertices.count)
            for (size_t rank = 0; rank < items[i].vertices.count; ++rank)
                joined_[first + rank] = static_cast<uint32_t>(first) + items[i].vertices.order[rank];
        uploaded_.order.stream(joins ? joined_.data() : items[0].vertices.order, count * 4);
    }
    return uploaded_;
}

// Returns the triangles of as many strips as one instance can hold.
const gl::Geometry& ParticleGeometry::strips(uint32_t strip_vertices) {
    if (const auto found = strips_.find(strip_vertices); found != strips_.end())
        return found->second;
    std::vector<uint16_t> indices;
    for (uint32_t first = 0; first + strip_vertices <= max_instance_vertices; first += strip_vertices)
        for (uint32_t pair = first; pair + 4 <= first + strip_vertices; pair += 2)
            for (const uint32_t corner : {0, 1, 2, 2, 1, 3})
                indices.push_back(static_cast<uint16_t>(pair + corner));
    return strips_.try_emplace(strip_vertices, device_, indices).first->second;
}

ParticleGeometry::Call ParticleGeometry::prepare(std::span<const DrawItem> items) {
    uint32_t count = 0;
    for (const DrawItem& item : items)
        count += static_cast<uint32_t>(item.vertices.count);
    assert(count > 0 && (items.size() == 1 || items[0].vertices.gpu == nullptr));
    gpu::VertexSource& source =
        items[0].vertices.gpu != nullptr ? *items[0].vertices.gpu : upload(items, count);
    if (items[0].draw->state->mesh)
        return {source, 0, 1, count};

    // All instances have one size, so the last may have a few particles too many, which the shader skips.
    const auto vertices = static_cast<uint32_t>(items[0].draw->state->strip_vertices);
    const uint32_t capacity = max_instance_vertices / vertices, instances = (count + capacity - 1) / capacity;
    // The GPU counts particles and groups of them. Long strips do not come in groups, which would be mostly
    // empty.
    constexpr uint32_t max_grouped_vertices = 16;
    const uint32_t each = source.counters() == nullptr       ? (count + instances - 1) / instances
                          : vertices <= max_grouped_vertices ? gpu::group_size
                                                             : 1;
    assert(each <= capacity);
    return {source, vertices, each, instances};
}

void ParticleGeometry::draw(const gl::Pipeline& pipeline, const Call& call, const gl::Geometry* mesh) {
    assert((mesh != nullptr) == (call.strip_vertices == 0));
    const gl::Geometry& geometry = mesh != nullptr ? *mesh : strips(call.strip_vertices);
    const uint32_t index_count =
        mesh != nullptr ? mesh->index_count() : call.particles_per_instance * 3 * (call.strip_vertices - 2);
    call.source.bind(device_);
    const gl::Buffer* const counters = call.source.counters();
    if (counters == nullptr)
        return device_.draw(pipeline, geometry, index_count, call.instances);

    const std::array<uint32_t, 5> command{index_count}; // The second word is the instance count.
    command_.stream(command.data(), sizeof command);
    command_.copy_from(*counters,
                       call.particles_per_instance == 1 ? offsetof(gpu::Counters, count)
                                                        : offsetof(gpu::Counters, group_count),
                       4, 4);
    device_.draw_indirect(pipeline, geometry, command_);
}

} // namespace mote
