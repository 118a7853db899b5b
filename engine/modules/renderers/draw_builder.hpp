#pragma once

#include "assets/library.hpp"
#include "ir/loop.hpp"
#include "modules/renderers/draw_state.hpp"
#include "modules/shape.hpp"

#include <cassert>

namespace mote {

// A point of a trail or a ribbon, in world space.
struct Waypoint {
    Vec3 position;
    Float along;    // From 0 at the head to 1 at the tail.
    Float distance; // Metres from the head.
};

// A particle's recent path. Waypoints may coincide.
struct TrailPath {
    ir::Loop loop;
    Waypoint head, rest; // `rest` is computed in the loop, once for each further point.
    Flag is_drawn;
};

// A particle's place in the strip through the particles of its copy or parent.
struct StripPlace {
    Float along, distance;
    Word to_younger, to_older; // See VertexAttribute::neighbours.
};

Float handedness_of(const Rotation& axes); // Returns -1 if the axes are mirrored, and otherwise 1.
Float largest_stretch(
    const Rotation& axes); // Returns an upper bound on the factor by which they lengthen a vector.

// Gives a renderer module one traced particle in one frame, and collects the draw that the module describes.
struct DrawBuilder {
    Diagnostics& diagnostics;
    AssetLibrary& assets;
    const Shape& shape;
    bool has_bursts;

    Scope scope;
    Word id;
    Flag visible;
    Vec3 position, velocity; // In world space.
    Rotation space; // To world space, from the axes of the effect file or of a local emitter or a parent.
    Rotation pose;  // The emitter's `pose`.
    Float unit;     // The instance's scale, which `size` already includes.
    std::array<Float, 2> size;
    std::array<Float, 4> color;
    Float rotation; // Radians.
    StripPlace strip;

    // Returns the last `seconds` of the particle's path in about `segments` pieces, starting at its current
    // position. If it `lingers`, the path outlives the particle.
    std::function<TrailPath(double seconds, int segments, bool lingers)> path;
    // Returns a lower bound of a value over the particle's whole life.
    std::function<double(Float)> lower_bound;

    // Whether the renderer's `pixel` moves each coordinate of its texture.
    std::array<bool, 2> moves_texture = {};

    // The module sets what follows.
    Float handedness = 1; // -1 if the front faces wind clockwise.
    Float reach = 0;      // Metres from `position` beyond which nothing is drawn. It may be too large.
    DrawState state = {};
    struct TracedAttribute {
        VertexAttribute attribute;
        std::vector<std::vector<ir::Ref>> components; // Each has a value for each point.
    };
    std::vector<TracedAttribute> attributes = {};

    // Gives an attribute its value at the particle's next point. The last value serves all further points.
    template <VertexAttribute Attribute, class... Components>
    void add(Components... components) {
        static_assert(sizeof...(Components) == info(Attribute).components);
        using Component = std::conditional_t<info(Attribute).is_integer, Word, Float>;
        auto traced = std::ranges::find(attributes, Attribute, &TracedAttribute::attribute);
        if (traced == attributes.end())
            traced =
                attributes.insert(traced, {Attribute, decltype(traced->components)(sizeof...(Components))});
        auto component = traced->components.begin();
        ((component++)->push_back(Component(components).ref), ...);
    }
    template <VertexAttribute Attribute>
    void add(Vec3 vector) {
        add<Attribute>(vector.x, vector.y, vector.z);
    }
    template <VertexAttribute Attribute, size_t Count>
    void add(const std::array<Float, Count>& components) {
        std::apply([this](auto... each) { this->template add<Attribute>(each...); }, components);
    }

    // These return the particle's own axes with its pose: as authored, within another frame, and with Y along
    // its velocity.
    Rotation axes() const { return space.compose(pose); }
    Rotation axes_in(const Rotation& frame) const;
    Rotation axes_along_velocity() const;
    Vec3 pose_scale() const; // Returns the lengths of `axes()`.

    // These return the particle's size and colour, multiplied by the renderer's own. The size is zero if the
    // particle is not visible.
    std::array<Float, 2> size_for(const Renderer& renderer) const;
    std::array<Float, 2> posed_size_for(const Renderer& renderer) const; // Also multiplied by `pose_scale`.
    std::array<Float, 4> color_for(const Renderer& renderer, const Scope& where) const;

    // Returns a surface's own sampler, adapted to the renderer's `pixel` and to what `texture` states.
    TextureSampler sampler_for(const Texture& texture, TextureSampler sampler) const;
    // Loads the renderer's `texture` as the draw's own.
    DrawTexture& add_texture(const Renderer& renderer, bool tiles_along_u = false);
};

} // namespace mote
