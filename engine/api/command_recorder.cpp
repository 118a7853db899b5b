#include "api/command_recorder.hpp"

#include "api/batch_materials.hpp"
#include "draw/slots.hpp"

#include <atomic>
#include <cstring>

namespace mote {
namespace {

static_assert(MOTE_FACTOR_DESTINATION_COLOR == static_cast<int>(BlendFactor::destination_color) &&
              MOTE_OP_MAX == static_cast<int>(BlendOp::max) &&
              MOTE_DEPTH_GREATER_OR_EQUAL == static_cast<int>(DepthTest::greater_or_equal) &&
              MOTE_TEXTURE_CUBE == static_cast<int>(TextureLayers::Kind::cube_map));

uint64_t next_resource_id() {
    static std::atomic<uint64_t> last = 0;
    return ++last;
}

mote_pipeline describe_pipeline(const RenderState& state, const char* shader) {
    const BlendState blend = state.blend.value_or(
        BlendState{BlendFactor::one, BlendFactor::zero, BlendFactor::one, BlendFactor::zero});
    const auto factor = [](BlendFactor own) { return static_cast<mote_blend_factor>(own); };
    return {next_resource_id(),
            shader,
            state.blend ? 1 : 0,
            factor(blend.source_color),
            factor(blend.destination_color),
            factor(blend.source_alpha),
            factor(blend.destination_alpha),
            static_cast<mote_blend_op>(blend.color_op),
            static_cast<mote_depth_test>(state.depth_test),
            state.writes_depth ? 1 : 0,
            state.alpha_to_coverage ? 1 : 0,
            state.is_front_clockwise ? 1 : 0};
}

} // namespace

class CommandRecorder::Device final : public DrawDevice {
public:
    Device(CommandRecorder& recorder, const View& camera, const DrawTarget& drawn_into,
           const ViewOptions& view_options)
        : DrawDevice(camera, drawn_into, view_options), recorder_(recorder) {
        textures_[slots::particles] = {MOTE_BINDING_WORDS, slots::particles};
    }

    void set_uniform_bytes(uint32_t slot, std::span<const std::byte> bytes) override {
        if (bytes.empty())
            return;
        const size_t words = (bytes.size() + 15) / 16 * 4, first = recorder_.append_words(words, 64);
        std::memcpy(&recorder_.words_[first], bytes.data(), bytes.size());
        blocks_.at(slot) = {MOTE_BINDING_UNIFORMS, slot, 4 * first, 4 * words};
    }
    void set_texture(uint32_t slot, const TextureLayers& texture, const TextureSampler& sampler) override {
        textures_.at(slot) = {MOTE_BINDING_TEXTURE,
                              slot,
                              0,
                              0,
                              &recorder_.texture(texture),
                              static_cast<mote_wrap>(sampler.wrap_u),
                              static_cast<mote_wrap>(sampler.wrap_v),
                              static_cast<mote_filter>(sampler.filter)};
    }
    void set_scene_depth(bool makes_copy) override {
        copies_depth_ = makes_copy;
        textures_[slots::scene_depth] = {
            .kind = MOTE_BINDING_SCENE_DEPTH, .slot = slots::scene_depth, .filter = MOTE_FILTER_NEAREST};
    }
    void set_scene_color(bool makes_copy) override {
        copies_color_ = makes_copy;
        textures_[slots::scene_color] = {
            .kind = MOTE_BINDING_SCENE_COLOR, .slot = slots::scene_color, .filter = MOTE_FILTER_LINEAR};
    }

    uint32_t set_particles(const DrawList& /*list*/, std::span<const DrawItem> items,
                           std::span<const std::byte> item_data) override {
        const size_t first = recorder_.append_words(StreamStager::words_for(items, item_data), 1);
        set_uniforms(slots::emitter,
                     recorder_.stager_.place(items, item_data, recorder_.words_.data(), first));
        instancing_ = Instancing::of(*items[0].draw->state, particle_count(items));
        return instancing_.particles_per_instance;
    }

    void draw(const Draw& draw, const ShaderVariant& variant, const RenderState& state,
              const MeshPart* part) override {
        const Pipeline& pipeline = recorder_.pipeline(draw, variant, state);
        for (const uint32_t slot : pipeline.slots.uniform_blocks)
            recorder_.bindings_.push_back(blocks_.at(slot));
        for (const uint32_t slot : pipeline.slots.textures)
            recorder_.bindings_.push_back(textures_.at(slot));
        const bool is_mesh = draw.state->mesh != nullptr;
        recorder_.draws_.push_back(
            {.pipeline = &pipeline.description,
             .geometry = &recorder_.geometry(*draw.state),
             .binding_count = pipeline.slots.uniform_blocks.size() + pipeline.slots.textures.size(),
             .first_index = is_mesh ? part->first_index : 0,
             .index_count = is_mesh ? part->index_count : instancing_.strip_indices(*draw.state),
             .instance_count = instancing_.instances,
             .copies_depth = std::exchange(copies_depth_, false) ? 1 : 0,
             .copies_color = std::exchange(copies_color_, false) ? 1 : 0});
    }

    void flush(const DrawList& list) override { recorder_.stager_.write(list, recorder_.words_.data()); }
    void cancel() override { recorder_.stager_.cancel(); }

private:
    CommandRecorder& recorder_;
    std::array<mote_binding, slots::particle_lights + 1> blocks_{};
    std::array<mote_binding, slots::particles + 1> textures_{};
    Instancing instancing_{};
    bool copies_depth_ = false, copies_color_ = false;
};

size_t CommandRecorder::append_words(size_t count, size_t alignment) {
    const size_t first = (word_count_ + alignment - 1) / alignment * alignment;
    word_count_ = first + count;
    words_.resize(std::max(words_.size(), word_count_));
    return first;
}

const CommandRecorder::Pipeline& CommandRecorder::pipeline(const Draw& draw, const ShaderVariant& variant,
                                                           const RenderState& state) {
    std::list<Pipeline>& known = pipelines_[draw.state];
    for (const Pipeline& candidate : known)
        if (candidate.variant == variant && candidate.state == state)
            return candidate;
    Pipeline& added = known.emplace_back(
        Pipeline{variant, state, host_shaders(draw, variant).name, host_slots(*draw.state)});
    added.description = describe_pipeline(state, added.shader.c_str());
    return added;
}

const mote_texture& CommandRecorder::texture(const TextureLayers& layers) {
    std::list<Texture>& known = textures_[layers.image];
    if (const auto found = std::ranges::find(known, layers.key(), &Texture::key); found != known.end())
        return found->description;
    Texture& added = known.emplace_back(Texture{layers.key(), layers.mipmaps()});
    return added.description = {next_resource_id(),  static_cast<mote_texture_kind>(layers.kind),
                                layers.width(),      layers.height(),
                                layers.count(),      layers.levels(),
                                added.texels.data(), 2 * added.texels.size()};
}

const mote_geometry& CommandRecorder::geometry(const DrawState& state) {
    if (state.mesh) {
        std::list<Geometry>& known = meshes_[state.mesh];
        if (known.empty())
            known.push_back(
                {{}, {next_resource_id(), describe_mesh(*state.mesh, 0, state.mesh->indices.size())}});
        return known.front().description;
    }
    Geometry& strips = strips_[state.strip_vertices];
    if (strips.strip_indices.empty()) {
        strips.strip_indices = strip_triangles(static_cast<uint32_t>(state.strip_vertices));
        strips.description = {
            next_resource_id(),
            {.indices = strips.strip_indices.data(), .index_count = strips.strip_indices.size()}};
    }
    return strips.description;
}

mote_commands CommandRecorder::record(const DrawList& list, const View& view, const DrawTarget& target,
                                      const LightingUniforms* host_lighting,
                                      std::span<const ParticleLight> other_lights) {
    word_count_ = 0;
    draws_.clear();
    bindings_.clear();
    const ViewOptions options;
    Device device(*this, view, target, options);
    device.bind_camera();
    lights_.bind(device, list, other_lights);
    pass_.draw(list, device, host_lighting);
    const mote_binding* next = bindings_.data();
    for (mote_draw& draw : draws_)
        draw.bindings = std::exchange(next, next + draw.binding_count);

    released_.clear();
    const auto release = [this](const auto& entry) {
        if (!entry.first.expired())
            return false;
        for (const auto& described : entry.second)
            released_.push_back(described.description.id);
        return true;
    };
    std::erase_if(pipelines_, release);
    std::erase_if(textures_, release);
    std::erase_if(meshes_, release);
    return {words_.data(),    draws_.empty() ? 0 : 4 * word_count_,
            draws_.data(),    draws_.size(),
            released_.data(), released_.size()};
}

} // namespace mote
