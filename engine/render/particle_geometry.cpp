#include "render/particle_geometry.hpp"

#include "gpu/particle_buffers.hpp"
#include "modules/renderers/draw_state.hpp"

#include <cassert>

namespace mote {

void ParticleGeometry::stage(const DrawList& list, std::span<const DrawItem> items,
                             std::span<const std::byte> item_data) {
    const size_t words = StreamStager::words_for(items, item_data);
    // The margin is for the call's uniform blocks.
    if (device_.is_recording() &&
        device_.staged_words().size() + words > device_.capabilities().max_fetched_words / 8 * 7)
        flush(list);
    if (!device_.is_recording())
        device_.begin_recording();
    const size_t first_word = device_.stage_words(words);
    staged_.streams = stager_.place(items, item_data, device_.staged_words().data(), first_word);
    staged_.is_sorted = items[0].draw->is_sorted();
}

void ParticleGeometry::flush(const DrawList& list) {
    if (!device_.is_recording())
        return;
    stager_.write(list, device_.staged_words().data());
    device_.submit();
}

void ParticleGeometry::cancel() {
    stager_.cancel();
    device_.cancel_recording();
}

const gl::Geometry& ParticleGeometry::strips(uint32_t strip_vertices) {
    if (const auto found = strips_.find(strip_vertices); found != strips_.end())
        return found->second;
    const std::vector<uint32_t> wide = strip_triangles(strip_vertices);
    return strips_.try_emplace(strip_vertices, device_, std::vector<uint16_t>(wide.begin(), wide.end()))
        .first->second;
}

uint32_t ParticleGeometry::select(const DrawList& list, std::span<const DrawItem> items,
                                  std::span<const std::byte> item_data) {
    gpu::VertexSource* const on_gpu = items[0].vertices.gpu;
    assert(particle_count(items) > 0 && (items.size() == 1 || on_gpu == nullptr));
    on_gpu != nullptr ? flush(list) : stage(list, items, item_data);
    source_ = on_gpu != nullptr ? on_gpu : &staged_;
    const DrawState& state = *items[0].draw->state;
    instancing_ = Instancing::of(state, particle_count(items));
    // The GPU counts particles and groups of them. Long strips do not come in groups, which would be mostly
    // empty.
    constexpr int max_grouped_vertices = 16;
    if (source_->counters() != nullptr && !state.mesh)
        instancing_.particles_per_instance =
            state.strip_vertices <= max_grouped_vertices ? gpu::group_size : 1;
    return instancing_.particles_per_instance;
}

void ParticleGeometry::draw(const gl::Pipeline& pipeline, const DrawState& state, const gl::Geometry* mesh) {
    const gl::Geometry& geometry =
        mesh != nullptr ? *mesh : strips(static_cast<uint32_t>(state.strip_vertices));
    const uint32_t index_count = mesh != nullptr ? mesh->index_count() : instancing_.strip_indices(state);
    source_->bind(device_);
    const gl::Buffer* const counters = source_->counters();
    if (counters == nullptr)
        return device_.draw(pipeline, geometry, index_count, instancing_.instances);

    const std::array<uint32_t, 5> command{index_count}; // The second word is the instance count.
    command_.stream(command.data(), sizeof command);
    command_.copy_from(*counters,
                       instancing_.particles_per_instance == 1 ? offsetof(gpu::Counters, count)
                                                               : offsetof(gpu::Counters, group_count),
                       4, 4);
    device_.draw_indirect(pipeline, geometry, command_);
}

} // namespace mote
