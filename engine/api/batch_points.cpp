#include "api/batch_points.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <cmath>

namespace mote {
namespace {

constexpr size_t ring_streams = 9;

// Describes the streams that `make_ring_quads` writes.
std::vector<VertexLayout> ring_attributes() {
    std::vector<VertexLayout> attributes{
        {VertexAttribute::position}, {VertexAttribute::color}, {VertexAttribute::uv}};
    uint32_t stream = 0;
    for (auto& [attribute, components] : attributes)
        while (components.size() < info(attribute).components)
            components.push_back({ComponentSource::Kind::stream, stream++});
    return attributes;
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

// Appends the indices of each of a ribbon's strips from head to tail, and the length of each strip.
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

// Writes four corners for each segment of the listed rings.
// This matches shaders/render/ring.vert.
void make_ring_quads(const BatchPoints& rings, const DrawState& state, const View& view,
                     const cpu::Streams& corners) {
    using enum VertexAttribute;
    const glm::mat3 to_world = state.facing == Facing::camera ? glm::transpose(glm::mat3(view.view)) *
                                                                    glm::mat3(1, 0, 0, 0, 0, 1, 0, -1, 0)
                                                              : glm::mat3(1);
    size_t next_corner = 0;
    for (size_t ring = 0; ring < rings.count; ++ring) {
        const size_t particle = rings.indices != nullptr ? rings.indices[ring] : ring;
        const auto read = [&](VertexAttribute attribute) {
            glm::vec4 value(0);
            int next = 0;
            for (const ComponentSource source : state.find(attribute)->components)
                value[next++] = rings.vertices.read(state, source, particle);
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
            const std::array values{
                at.x, at.y, at.z, tint.r, tint.g, tint.b, tint.a, u, is_inner ? 1.F : 0.F};
            static_assert(values.size() == ring_streams);
            for (size_t stream = 0; stream < ring_streams; ++stream)
                corners[stream][next_corner] = values[stream];
            ++next_corner;
        }
    }
}

} // namespace

size_t max_points_per_particle(const DrawState& state) {
    return state.primitive == Primitive::ring ? 4 * static_cast<size_t>(state.pieces)
           : state.links_particles()          ? state.corner_offsets.size()
                                              : state.points;
}

std::unique_ptr<VertexEncoder> make_encoder(const DrawState& state, const HostLayout& layout,
                                            const Conventions& conventions) {
    return std::make_unique<VertexEncoder>(
        state, state.primitive == Primitive::ring ? ring_attributes() : state.attributes, layout,
        conventions);
}

BatchPoints PointLister::list(const VertexData& vertices, const Draw& draw, const VisibilityTest& visibility,
                              const View& view, std::vector<uint32_t>* strip_lengths) {
    const DrawState& state = *draw.state;
    if (state.primitive == Primitive::ribbon || state.links_particles()) {
        joined_.clear();
        state.links_particles() ? list_corners(vertices, state, joined_)
                                : list_strips(vertices, state, joined_, *strip_lengths);
        return {vertices, joined_.data(), joined_.size()};
    }

    uint64_t* const bits = invisible_.reserve(vertices.count / 64 + 1);
    BatchPoints points{vertices, vertices.order, vertices.count};
    if (visibility.find_invisible(vertices, bits)) {
        uint32_t* const visible = visible_.reserve(vertices.count);
        size_t next = 0;
        for (size_t rank = 0, count = vertices.count; rank < count; ++rank) {
            const size_t particle = vertices.index_in_order(rank);
            visible[next] = static_cast<uint32_t>(particle);
            next += ~bits[particle / 64] >> particle % 64 & 1U;
        }
        points = {vertices, visible, next};
    }
    if (state.primitive != Primitive::ring)
        return points;
    const size_t corners = points.count * max_points_per_particle(state);
    ring_corners_.reserve(ring_streams, corners);
    make_ring_quads(points, state, view, ring_corners_);
    return {{corners, ring_corners_[0], ring_corners_.stride()}, nullptr, corners};
}

} // namespace mote
