#include "api/batch_maker.hpp"

#include "assets/mesh.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "modules/renderers/draw_state.hpp"

#include <atomic>
#include <cassert>
#include <cmath>
#include <cstring>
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
                                                    {MOTE_BLEND_SCREEN, Blend::screen}}));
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
    const DrawTexture texture = state.textures.empty() ? DrawTexture{} : state.textures.front();
    mote_material material{.id = ++last_id,
                           .shape = static_cast<mote_shape>(state.primitive),
                           .blend = static_cast<mote_blend>(state.blend),
                           .facing = static_cast<mote_facing>(state.facing),
                           .lit = state.is_lit ? 1 : 0,
                           .distorts = state.reads_color ? 1 : 0,
                           .blends_srgb =
                               item.program->loaded_scene->scene.blend_space == BlendSpace::srgb ? 1 : 0,
                           .columns = texture.cells[0],
                           .rows = texture.cells[1],
                           .solid_from = static_cast<float>(state.solid_from.value_or(0)),
                           .soft = static_cast<float>(state.soft_distance),
                           .feather = static_cast<float>(state.feather),
                           .alpha_power = static_cast<float>(state.alpha_power),
                           .color = {1, 1, 1},
                           .tiling = 1};

    if (const std::shared_ptr<const Image>& image = part != nullptr ? part->texture : texture.image)
        material.texture = {image->texels.data(), image->width, image->height, id_of(image)};
    if (part != nullptr) {
        if (const Mesh* mesh = state.mesh.get())
            material.mesh = {
                mesh->positions[0].data(), mesh->normals[0].data(),           mesh->uvs[0].data(),
                mesh->colors[0].data(),    &mesh->indices[part->first_index], mesh->positions.size(),
                part->index_count};
        material.wrap_u = static_cast<mote_wrap>(part->sampler.wrap_u);
        material.wrap_v = static_cast<mote_wrap>(part->sampler.wrap_v);
        material.filter = static_cast<mote_filter>(part->sampler.filter);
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

// Returns the byte offset of an attribute's first component in a mote_particle.
std::optional<size_t> public_offset(VertexAttribute attribute) {
    // clang-format off
    switch (attribute) {
    case VertexAttribute::position: return offsetof(mote_particle, position);
    case VertexAttribute::rotation: return offsetof(mote_particle, rotation);
    case VertexAttribute::size: return offsetof(mote_particle, size);
    case VertexAttribute::pivot: return offsetof(mote_particle, pivot);
    case VertexAttribute::color: return offsetof(mote_particle, color);
    case VertexAttribute::up: return offsetof(mote_particle, up);
    case VertexAttribute::stretch: return offsetof(mote_particle, stretch);
    case VertexAttribute::right: return offsetof(mote_particle, right);
    case VertexAttribute::distortion: return offsetof(mote_particle, distortion);
    case VertexAttribute::frames: return offsetof(mote_particle, cell);
    case VertexAttribute::uv: return offsetof(mote_particle, uv);
    case VertexAttribute::links: break;
    }
    // clang-format on
    return std::nullopt;
}

// Appends the indices of the particles that have a size at any of their points, in drawing order.
void list_visible(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices) {
    const VertexLayout* const size = state.find(VertexAttribute::size);
    assert(size != nullptr);
    for (size_t rank = 0; rank < vertices.count; ++rank) {
        const size_t particle = vertices.index_in_order(rank);
        bool is_visible = false;
        for (size_t point = 0; point < state.points && !is_visible; ++point)
            is_visible = vertices.read(state, size->components[0], particle, point) > 0 &&
                         std::abs(vertices.read(state, size->components[1], particle, point)) > 0;
        if (is_visible)
            indices.push_back(static_cast<uint32_t>(particle));
    }
}

// Appends the indices of the corners of each complete primitive: see Link.
void list_corners(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices) {
    const VertexLayout& links = *state.find(VertexAttribute::links);
    const auto link = [&](Link component, size_t particle) {
        return vertices.read_integer(links.components[static_cast<size_t>(component)], particle);
    };
    for (size_t particle = 0; particle < vertices.count; ++particle) {
        const size_t before = indices.size();
        bool is_complete = link(Link::starts_primitive, particle) != 0;
        for (const uint32_t offset : state.corner_offsets) {
            // Ids ascend, so the corner is `offset` particles ahead, or fewer if some between have died.
            size_t corner = std::min(particle + offset, vertices.count - 1);
            while (link(Link::id, corner) - link(Link::id, particle) > offset)
                --corner;
            is_complete = is_complete && link(Link::id, corner) - link(Link::id, particle) == offset &&
                          link(Link::group, corner) == link(Link::group, particle) &&
                          link(Link::visible, corner) != 0;
            indices.push_back(static_cast<uint32_t>(corner));
        }
        if (!is_complete)
            indices.resize(before);
    }
}

// Appends all points of the listed particles.
void append_points(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                   std::vector<mote_particle>& points) {
    const size_t block =
        128 / state.points + 1; // A block stays in the cache while each component is filled in.
    for (size_t first = 0; first < indices.size(); first += block) {
        const std::span<const uint32_t> particles =
            indices.subspan(first, std::min(block, indices.size() - first));
        const size_t before = points.size();
        points.resize(before + particles.size() * state.points);
        for (const VertexLayout& layout : state.attributes) {
            const std::optional<size_t> offset = public_offset(layout.attribute);
            for (size_t component = 0; offset && component < layout.components.size(); ++component) {
                mote_particle* next = &points[before];
                for (const uint32_t particle : particles) {
                    for (size_t point = 0; point < state.points; ++point) {
                        const float value =
                            vertices.read(state, layout.components[component], particle, point);
                        std::memcpy(reinterpret_cast<char*>(next++) + *offset + component * sizeof value,
                                    &value, sizeof value);
                    }
                }
            }
        }
    }
}

} // namespace

std::span<const mote_material> BatchMaker::materials_of(const DrawItem& item) {
    std::vector<mote_material>& materials = materials_[item.draw->state];
    if (!materials.empty())
        return materials;
    if (!item.draw->state->material)
        materials.push_back(describe_material(item, nullptr));
    else
        for (const MeshPart& part : item.draw->state->material->parts)
            materials.push_back(describe_material(item, &part));
    return materials;
}

std::span<const mote_batch> BatchMaker::make(const DrawList& list) {
    std::erase_if(materials_, [](const auto& entry) { return entry.first.expired(); });
    particles_.clear();
    runs_.clear();
    for (const bool is_solid : {true, false}) {
        for (const DrawItem& item : is_solid ? list.solid() : list.blended()) {
            const std::span<const mote_material> materials = materials_of(item);
            const DrawState& state = *item.draw->state;
            const size_t before = particles_.size();
            indices_.clear();
            (state.links_particles() ? list_corners : list_visible)(item.vertices, state, indices_);
            append_points(item.vertices, state, indices_, particles_);
            const auto strip_length =
                static_cast<uint32_t>(state.links_particles() ? state.corner_offsets.size() : state.points);
            if (particles_.size() == before)
                continue;
            if (runs_.empty() || runs_.back().materials.data() != materials.data() ||
                runs_.back().is_solid != is_solid)
                runs_.push_back({materials, 0, strip_length, is_solid});
            runs_.back().count += particles_.size() - before;
        }
    }
    batches_.clear();
    const mote_particle* next = particles_.data();
    for (const Run& run : runs_) {
        for (const mote_material& material : run.materials)
            batches_.push_back({&material, next, run.count, run.strip_length, run.is_solid ? 1 : 0});
        next += run.count;
    }
    return batches_;
}

} // namespace mote
