#include "api/batch_points.hpp"

#include "cpu/records.hpp"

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
void make_ring_quads(const VertexData& vertices, const DrawState& state, std::span<const uint32_t> indices,
                     const View& view, const cpu::Streams& corners) {
    using enum VertexAttribute;
    const glm::mat3 to_world = state.facing == Facing::camera ? glm::transpose(glm::mat3(view.view)) *
                                                                    glm::mat3(1, 0, 0, 0, 0, 1, 0, -1, 0)
                                                              : glm::mat3(1);
    size_t next_corner = 0;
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

std::unique_ptr<VertexEncoder> make_encoder(const DrawState& state, const HostLayout& layout) {
    return state.primitive == Primitive::ring
               ? std::make_unique<VertexEncoder>(ring_attributes(), std::span<const float>(), 1, layout)
               : std::make_unique<VertexEncoder>(state.attributes, state.constants, state.points, layout);
}

BatchPoints PointLister::list(const VertexData& vertices, const Draw& draw, const VisibilityTest& visibility,
                              const View& view, std::vector<uint32_t>* strip_lengths) {
    const DrawState& state = *draw.state;
    indices_.clear();
    if (state.primitive == Primitive::ribbon || state.links_particles()) {
        state.links_particles() ? list_corners(vertices, state, indices_)
                                : list_strips(vertices, state, indices_, *strip_lengths);
        derived_.reserve(draw.vertex_streams, indices_.size());
        for (size_t stream = 0; stream < draw.vertex_streams; ++stream)
            std::ranges::transform(
                indices_, derived_[stream],
                [from = vertices.streams + stream * vertices.stride](uint32_t i) { return from[i]; });
        return {{indices_.size(), derived_[0], derived_.stride()}, nullptr, indices_.size()};
    }

    uint64_t* const bits = invisible_.reserve(vertices.count / 64 + 1);
    const size_t visible = vertices.count - visibility.find_invisible(vertices, bits);
    const auto is_visible = [bits](size_t particle) {
        return (bits[particle / 64] >> particle % 64 & 1U) == 0;
    };
    if (state.primitive == Primitive::ring) {
        for (size_t rank = 0; rank < vertices.count; ++rank)
            if (const size_t particle = vertices.index_in_order(rank); is_visible(particle))
                indices_.push_back(static_cast<uint32_t>(particle));
        const size_t corners = visible * max_points_per_particle(state);
        derived_.reserve(ring_streams, corners);
        make_ring_quads(vertices, state, indices_, view, derived_);
        return {{corners, derived_[0], derived_.stride()}, nullptr, corners};
    }

    if (visible == vertices.count && vertices.order == nullptr)
        return {vertices, nullptr, visible * state.points};
    uint32_t* const places = places_.reserve(vertices.count);
    uint32_t next = 0;
    for (size_t rank = 0, count = vertices.count; rank < count; ++rank) {
        const size_t particle = vertices.index_in_order(rank);
        const uint32_t step = is_visible(particle) ? 1 : 0;
        static_assert(cpu::no_place == ~0U);
        places[particle] = next | (step - 1);
        next += step;
    }
    return {vertices, places, visible * state.points};
}

} // namespace mote
