#include "render/particle_geometry.hpp"

#include "exec/thread_pool.hpp"
#include "gpu/particle_buffers.hpp"
#include "modules/renderers/draw_state.hpp"

#include <cassert>
#include <cstring>

namespace mote {
namespace {

constexpr uint32_t max_instance_vertices = UINT16_MAX; // Indices have 16 bits, and the largest is reserved.

} // namespace

gpu::VertexSource& ParticleGeometry::stage(const DrawList& list, std::span<const DrawItem> items,
                                           size_t count, std::span<const std::byte> item_data) {
    const Draw& draw = *items[0].draw;
    const size_t own_words = (draw.vertex_streams + (draw.is_sorted() ? 1 : 0)) * count;
    const size_t words = own_words + (item_data.empty() ? 0 : count + item_data.size() / 4);
    // The margin is for the call's uniform blocks.
    if (device_.is_recording() &&
        device_.staged_words().size() + words > device_.capabilities().max_fetched_words / 8 * 7)
        flush(list);
    if (!device_.is_recording())
        device_.begin_recording();
    staged_.first_word = device_.stage_words(words);
    staged_.count = count;
    staged_.streams = draw.vertex_streams;
    staged_.is_sorted = draw.is_sorted();
    for (size_t i = 0, first = 0; i < items.size(); first += items[i++].vertices.count)
        placements_.push_back({&items[i], staged_.first_word, count, first});
    staged_.first_data_word = staged_.first_word + own_words;
    if (!item_data.empty()) {
        uint32_t* next = &device_.staged_words()[staged_.first_data_word];
        for (size_t i = 0; i < items.size(); ++i)
            next = std::fill_n(next, items[i].vertices.count,
                               static_cast<uint32_t>(staged_.first_data_word + count +
                                                     i * item_data.size() / 4 / items.size()));
        std::memcpy(next, item_data.data(), item_data.size());
    }
    return staged_;
}

void ParticleGeometry::flush(const DrawList& list) {
    if (!device_.is_recording())
        return;
    uint32_t* const words = device_.staged_words().data();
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
    device_.submit();
}

void ParticleGeometry::cancel() {
    placements_.clear();
    device_.cancel_recording();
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

ParticleGeometry::Call ParticleGeometry::prepare(const DrawList& list, std::span<const DrawItem> items,
                                                 std::span<const std::byte> item_data) {
    uint32_t count = 0;
    for (const DrawItem& item : items)
        count += static_cast<uint32_t>(item.vertices.count);
    assert(count > 0 && (items.size() == 1 || items[0].vertices.gpu == nullptr));
    if (items[0].vertices.gpu != nullptr)
        flush(list);
    gpu::VertexSource& source =
        items[0].vertices.gpu != nullptr ? *items[0].vertices.gpu : stage(list, items, count, item_data);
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
