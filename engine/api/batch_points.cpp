#include "api/batch_points.hpp"

#include "ir/evaluate.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <cassert>
#include <cmath>
#include <cstring>

namespace mote {
namespace {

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
    case VertexAttribute::forward: return offsetof(mote_particle, reserved);
    default: break;
    }
    // clang-format on
    return std::nullopt;
}

// Says where each float of a draw's mote_particles comes from.
struct PointLayout {
    static constexpr size_t floats = sizeof(mote_particle) / sizeof(float);
    struct Source {
        const float* stream;
        size_t point_stride; // From one point of a particle to the next.
        uint32_t target;     // The index of the float.
        uint32_t shift;      // Of a packed half.
    };

    PointLayout(const VertexData& vertices, const DrawState& state) {
        using Kind = ComponentSource::Kind;
        for (const VertexLayout& layout : state.attributes) {
            const std::optional<size_t> offset = public_offset(layout.attribute);
            for (size_t i = 0; offset && i < layout.components.size(); ++i) {
                const auto [kind, index] = layout.components[i];
                const auto target = static_cast<uint32_t>(*offset / sizeof(float) + i);
                if (kind == Kind::constant) {
                    constants.at(target) = state.constants[index];
                    continue;
                }
                const bool is_half = kind == Kind::low_half || kind == Kind::high_half;
                (is_half ? halves.at(half_count++) : copies.at(copy_count++)) = {
                    vertices.streams + index * vertices.stride, kind == Kind::points ? vertices.stride : 0,
                    target, kind == Kind::high_half ? 16U : 0U};
            }
        }
    }

    std::array<float, floats> constants{};
    std::array<Source, floats> copies{};
    std::array<Source, 4> halves{}; // Only a colour is packed.
    size_t copy_count = 0, half_count = 0;
};

void set_float(mote_particle& point, size_t index, float value) {
    std::memcpy(reinterpret_cast<char*>(&point) + index * sizeof value, &value, sizeof value);
}

} // namespace

void list_visible(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices) {
    const VertexLayout* const size = state.find(VertexAttribute::size);
    assert(size != nullptr);
    // A constant has strides of 0.
    struct Side {
        const float* first;
        size_t stride, point_stride;
        float at(size_t particle, size_t point) const {
            return first[particle * stride + point * point_stride];
        }
    };
    const auto side = [&](ComponentSource source) {
        return source.kind == ComponentSource::Kind::constant
                   ? Side{&state.constants[source.index], 0, 0}
                   : Side{vertices.streams + source.index * vertices.stride, 1,
                          source.kind == ComponentSource::Kind::points ? vertices.stride : 0};
    };
    const Side width = side(size->components[0]), height = side(size->components[1]);
    size_t count = indices.size();
    indices.resize(count + vertices.count);
    for (size_t rank = 0; rank < vertices.count; ++rank) {
        const size_t particle = vertices.index_in_order(rank);
        bool is_visible = false;
        for (size_t point = 0; point < state.points && !is_visible; ++point)
            is_visible = width.at(particle, point) > 0 && std::abs(height.at(particle, point)) > 0;
        indices[count] = static_cast<uint32_t>(particle);
        count += is_visible ? 1 : 0;
    }
    indices.resize(count);
}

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

void append_points(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                   std::vector<mote_particle>& points) {
    const PointLayout layout(vertices, state);
    const auto constants = std::bit_cast<mote_particle>(layout.constants);
    const size_t block = 64 / state.points + 1; // A block stays in the cache while each float is filled in.
    for (size_t first = 0; first < indices.size(); first += block) {
        const std::span<const uint32_t> particles =
            indices.subspan(first, std::min(block, indices.size() - first));
        const size_t before = points.size();
        points.insert(points.end(), particles.size() * state.points, constants);
        const auto fill = [&, step = state.points](const PointLayout::Source source, const auto& decode) {
            for (size_t point = 0; point < step; ++point) {
                mote_particle* const targets = &points[before + point];
                const float* const stream = source.stream + point * source.point_stride;
                for (size_t i = 0; i < particles.size(); ++i)
                    set_float(targets[i * step], source.target, decode(stream + particles[i]));
            }
        };
        for (const PointLayout::Source& source : std::span(layout.copies).first(layout.copy_count))
            fill(source, [](const float* word) { return *word; });
        for (const PointLayout::Source& source : std::span(layout.halves).first(layout.half_count))
            fill(source, [shift = source.shift](const float* word) {
                uint32_t halves = 0;
                std::memcpy(&halves, word, sizeof halves);
                return ir::unpack_channel(halves >> shift & 0xFFFFU);
            });
    }
}

void list_strips(const VertexData& vertices, const DrawState& state, std::vector<uint32_t>& indices,
                 std::vector<uint32_t>& lengths) {
    const std::vector<ComponentSource>& neighbours = state.find(VertexAttribute::neighbours)->components;
    const auto to_older = [&](uint32_t particle) { return vertices.read_integer(neighbours[1], particle); };
    for (uint32_t head = 0; head < vertices.count; ++head) {
        if (vertices.read_integer(neighbours[0], head) != 0 || to_older(head) == 0)
            continue;
        const size_t before = indices.size();
        indices.push_back(head);
        while (to_older(indices.back()) != 0)
            indices.push_back(indices.back() + to_older(indices.back()));
        lengths.push_back(static_cast<uint32_t>(indices.size() - before));
    }
}

// This matches shaders/render/ring.vert.
void append_ring_quads(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                       const View& view, std::vector<mote_particle>& points) {
    using enum VertexAttribute;
    const glm::mat3 to_world = state.facing == Facing::camera ? glm::transpose(glm::mat3(view.view)) *
                                                                    glm::mat3(1, 0, 0, 0, 0, 1, 0, -1, 0)
                                                              : glm::mat3(1);
    for (const uint32_t particle : indices) {
        const auto read = [&](VertexAttribute attribute) {
            glm::vec4 value(0);
            int next = 0;
            for (const ComponentSource source : state.find(attribute)->components)
                value[next++] = vertices.read(state, source, particle);
            return value;
        };
        const glm::vec4 profile = read(edges), tint = read(color);
        const glm::vec3 centre = read(position);
        const glm::mat3 axes =
            to_world * glm::mat3(read(right), read(up), read(forward)) * (read(size).x / 2);
        const float radians = read(arc).x;
        // Swapping the two edges keeps the front faces counter-clockwise.
        const bool is_reversed = state.find(handedness) != nullptr && read(handedness).x < 0;
        for (int corner = 0; corner < 4 * state.pieces; ++corner) {
            const int joint = corner / 4 + corner % 4 / 2;
            const bool is_inner = (corner % 2 == 0) != is_reversed;
            const float u = static_cast<float>(joint) / static_cast<float>(state.pieces),
                        radius = profile[is_inner ? 2 : 0];
            const glm::vec3 at =
                centre + axes * glm::vec3(radius * std::cos(u * radians), profile[is_inner ? 3 : 1],
                                          -radius * std::sin(u * radians));
            points.push_back({.position = {at.x, at.y, at.z},
                              .color = {tint.r, tint.g, tint.b, tint.a},
                              .uv = {u, is_inner ? 1.F : 0.F}});
        }
    }
}

} // namespace mote
