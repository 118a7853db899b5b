#include "api/batch_materials.hpp"

#include "assets/mesh.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "modules/renderers/draw_state.hpp"

#include <atomic>
#include <cassert>
#include <mutex>
#include <utility>

namespace mote {
namespace {

template <class Public, class Internal>
constexpr bool have_equal_values(std::initializer_list<std::pair<Public, Internal>> pairs) {
    return std::ranges::all_of(pairs,
                               [](auto pair) { return pair.first == static_cast<Public>(pair.second); });
}
static_assert(have_equal_values<mote_blend, Blend>({{MOTE_BLEND_ALPHA, Blend::alpha},
                                                    {MOTE_BLEND_ADDITIVE, Blend::additive},
                                                    {MOTE_BLEND_PREMULTIPLIED, Blend::premultiplied},
                                                    {MOTE_BLEND_MULTIPLY, Blend::multiply},
                                                    {MOTE_BLEND_OPAQUE, Blend::opaque},
                                                    {MOTE_BLEND_SCREEN, Blend::screen},
                                                    {MOTE_BLEND_SUBTRACT, Blend::subtract}}));
static_assert(have_equal_values<mote_shape, Primitive>({{MOTE_SHAPE_BILLBOARD, Primitive::billboard},
                                                        {MOTE_SHAPE_POINT, Primitive::point},
                                                        {MOTE_SHAPE_SPHERE, Primitive::sphere},
                                                        {MOTE_SHAPE_MESH, Primitive::mesh},
                                                        {MOTE_SHAPE_TRAIL, Primitive::trail},
                                                        {MOTE_SHAPE_SURFACE, Primitive::surface}}));
static_assert(have_equal_values<mote_facing, Facing>({{MOTE_FACING_CAMERA, Facing::camera},
                                                      {MOTE_FACING_VELOCITY, Facing::velocity},
                                                      {MOTE_FACING_AXIS, Facing::axis},
                                                      {MOTE_FACING_WORLD, Facing::world}}));
static_assert(
    have_equal_values<mote_wrap, TextureSampler::Wrap>({{MOTE_WRAP_CLAMP, TextureSampler::Wrap::clamp},
                                                        {MOTE_WRAP_REPEAT, TextureSampler::Wrap::repeat},
                                                        {MOTE_WRAP_MIRROR, TextureSampler::Wrap::mirror}}));
static_assert(have_equal_values<mote_filter, TextureSampler::Filter>(
    {{MOTE_FILTER_TRILINEAR, TextureSampler::Filter::trilinear},
     {MOTE_FILTER_LINEAR, TextureSampler::Filter::linear},
     {MOTE_FILTER_NEAREST, TextureSampler::Filter::nearest}}));

static_assert(have_equal_values<mote_cull, Cull>(
    {{MOTE_CULL_NONE, Cull::none}, {MOTE_CULL_BACK, Cull::back}, {MOTE_CULL_FRONT, Cull::front}}));

// Rings and ribbons are given as shapes that every host already draws.
mote_shape public_shape(Primitive primitive) {
    assert(primitive != Primitive::light);
    return primitive == Primitive::ring     ? MOTE_SHAPE_SURFACE
           : primitive == Primitive::ribbon ? MOTE_SHAPE_TRAIL
                                            : static_cast<mote_shape>(primitive);
}

uint64_t id_of(const std::shared_ptr<const Image>& image) {
    static std::mutex mutex;
    static std::map<std::weak_ptr<const Image>, uint64_t, std::owner_less<>> ids;
    static uint64_t last_id = 0;
    const std::lock_guard lock(mutex);
    std::erase_if(ids, [](const auto& entry) { return entry.first.expired(); });
    return ids.try_emplace(image, ++last_id).first->second;
}

// `part` is null for a draw without a material.
mote_material describe_material(const DrawItem& item, const MeshPart* part) {
    static std::atomic<uint64_t> last_id = 0;
    const DrawState& state = *item.draw->state;
    const DrawTexture texture = state.texture.value_or(DrawTexture{});
    const TextureSampler sampler = part != nullptr ? part->sampler : texture.sampler;
    mote_material material{
        .id = ++last_id,
        .shape = public_shape(state.primitive),
        .blend = static_cast<mote_blend>(state.blend),
        .facing = static_cast<mote_facing>(state.facing),
        .lit = state.is_lit ? 1 : 0,
        .distorts = state.reads_color ? 1 : 0,
        .blends_srgb = item.program().loaded_scene->scene.blend_space == BlendSpace::srgb ? 1 : 0,
        .columns = texture.cells[0],
        .rows = texture.cells[1],
        .solid_from = static_cast<float>(state.solid_from.value_or(0)),
        .soft = static_cast<float>(state.soft_distance),
        .feather = static_cast<float>(state.feather),
        .alpha_power = static_cast<float>(state.alpha_power),
        .color = {1, 1, 1},
        .tiling = 1,
        .wrap_u = static_cast<mote_wrap>(sampler.wrap_u),
        .wrap_v = static_cast<mote_wrap>(sampler.wrap_v),
        .filter = static_cast<mote_filter>(sampler.filter),
        .cull = static_cast<mote_cull>(state.cull),
        .depth_test = state.tests_depth ? 1 : 0,
        .smooth = state.primitive == Primitive::ring ? 1 : state.pieces,
        .has_z_axis = state.mesh && state.find(VertexAttribute::forward) != nullptr ? 1 : 0,
        .has_shader = state.pixel_stage || state.vertex_stage ? 1 : 0};

    if (const std::shared_ptr<const Image>& image = part != nullptr ? part->texture : texture.image)
        material.texture = {image->texels().data(), image->width, image->height, id_of(image)};
    if (part != nullptr) {
        if (state.mesh)
            material.mesh = describe_mesh(*state.mesh, part->first_index, part->index_count);
        const Material& settings = state.material->settings;
        std::copy_n(settings.color.begin(), 3, material.color);
        std::copy_n(settings.emission.begin(), 3, material.emission);
        material.tiling = static_cast<float>(settings.tiling);
        material.shine = static_cast<float>(settings.shine);
        material.reflection = static_cast<float>(settings.reflection);
        material.roughness = static_cast<float>(settings.roughness);
        material.refraction = static_cast<float>(settings.refraction.value_or(0));
    }
    return material;
}

} // namespace

mote_mesh describe_mesh(const Mesh& mesh, size_t first_index, size_t index_count) {
    return {mesh.positions[0].data(),   mesh.normals[0].data(), mesh.uvs[0].data(), mesh.colors[0].data(),
            &mesh.indices[first_index], mesh.positions.size(),  index_count};
}

std::vector<mote_material> describe_materials(const DrawItem& item) {
    if (!item.draw->state->material)
        return {describe_material(item, nullptr)};
    std::vector<mote_material> materials;
    for (const MeshPart& part : item.draw->state->material->parts)
        materials.push_back(describe_material(item, &part));
    return materials;
}

} // namespace mote
