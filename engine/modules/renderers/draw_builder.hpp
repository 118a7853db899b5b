#pragma once

#include "assets/library.hpp"
#include "modules/renderers/draw_state.hpp"
#include "modules/shape.hpp"

#include <cassert>

namespace mote {

// A past position of a particle, in world space.
struct Waypoint {
    Vec3 position;
    Float along; // From 0 at the present to 1 at the far end of the path.
};

// Gives a renderer module one traced particle in one frame, and collects the draw that the module describes.
struct DrawBuilder {
    Diagnostics& diagnostics;
    AssetLibrary& assets;
    const Shape& shape;
    bool has_bursts;

    Scope scope;
    Word id;
    Flag visible;
    Vec3 position, velocity;   // In world space.
    Rotation space;            // To world space, from the axes of the effect file or of a local emitter.
    std::array<Float, 2> size; // Zero if the particle is not visible.
    std::array<Float, 4> color;
    Float rotation; // Radians.

    // Returns the last `seconds` of the particle's path in about `segments` pieces, starting at its current
    // position. Waypoints may coincide.
    std::function<std::vector<Waypoint>(double seconds, int segments)> path;
    // Returns a lower bound of a value over the particle's whole life.
    std::function<double(Float)> lower_bound;

    // The module sets what follows.
    Float reach = 0; // Metres from `position` beyond which nothing is drawn. It may be too large.
    DrawState state = {};
    struct TracedAttribute {
        VertexAttribute attribute;
        std::vector<std::vector<ir::Ref>> components; // Each has a value for each point.
    };
    std::vector<TracedAttribute> attributes = {};

    // Gives an attribute its value at the particle's next point. Call it `state.points` times for each one.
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

    // These two return the particle's size and colour, multiplied by the renderer's own.
    std::array<Float, 2> size_for(const Renderer& renderer) const {
        const Float scale = scope.eval(renderer.scale);
        return {size[0] * scale, size[1] * scale};
    }
    std::array<Float, 4> color_for(const Renderer& renderer, const Scope& where) const {
        const std::array<Float, 4> tint = where.eval(renderer.color);
        return {color[0] * tint[0], color[1] * tint[1], color[2] * tint[2], color[3] * tint[3]};
    }

    // Loads the renderer's `texture` into the next texture slot.
    DrawTexture& add_texture(const Renderer& renderer) {
        assert(state.textures.size() < DrawState::max_textures);
        return state.textures.emplace_back(DrawTexture{assets.texture(
            renderer.texture, renderer.location_of("texture"), renderer.blend == Blend::premultiplied)});
    }
};

} // namespace mote
