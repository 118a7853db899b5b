#pragma once

#include "assets/library.hpp"
#include "modules/renderer.hpp"
#include "modules/renderers/style.hpp"
#include "modules/shape.hpp"

namespace mote {

// Where a particle has been, in the world.
struct Waypoint {
    Vec3 position;
    Float along; // From 0 at the present to 1 at the far end of the path.
};

// One particle in one frame, and what a renderer makes of it.
struct DrawBuilder {
    Diagnostics& diagnostics;
    AssetLibrary& assets;
    const Shape& shape;
    bool has_bursts;

    Scope scope;
    Word id;
    Flag visible;
    Vec3 position, velocity;   // In the world.
    Rotation space;            // To the world, from its file's axes or a local emitter's own.
    std::array<Float, 2> size; // Zero if it is not visible.
    std::array<Float, 4> color;
    Float rotation; // Radians.

    // The last `seconds` of its path, in at most about `segments` pieces, from where it is now back toward
    // its birth. Waypoints may coincide.
    std::function<std::vector<Waypoint>(double seconds, int segments)> path;
    // The least that a value can ever come to.
    std::function<double(Float)> lowest;

    Float reach = 0; // Metres from `position`, past which it draws nothing. A renderer may overstate it.
    Style style = {};
    std::vector<ir::Ref> record = {};

    void write(const std::array<Float, 4>& words) {
        for (const Float word : words)
            record.push_back(word.ref);
    }
    void write(const char* input, const std::array<Float, 4>& words) {
        style.inputs.push_back(input);
        write(words);
    }

    // With the renderer's own `scale` and `color`.
    std::array<Float, 2> size_for(const Renderer& renderer) const {
        const Float scale = scope.eval(renderer.scale);
        return {size[0] * scale, size[1] * scale};
    }
    std::array<Float, 4> color_for(const Renderer& renderer, const Scope& where) const {
        const std::array<Float, 4> tint = where.eval(renderer.color);
        return {color[0] * tint[0], color[1] * tint[1], color[2] * tint[2], color[3] * tint[3]};
    }
    void load_texture(const Renderer& renderer) {
        style.texture = assets.texture(renderer.texture, renderer.location_of("texture"),
                                       renderer.blend == Blend::premultiplied);
    }
};

inline std::array<Float, 4> four(Vec3 vector, Float last = 0) { return {vector.x, vector.y, vector.z, last}; }

} // namespace mote
