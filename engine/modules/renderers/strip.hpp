#pragma once

#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {

// How a strip is turned about its path.
enum class StripFacing { camera, world };
inline std::vector<std::string> choices(StripFacing /*tag*/) { return {"camera", "world"}; }

// A renderer that draws a band through a sequence of points.
struct StripRenderer : Renderer {
    double tiles = 1, feather = 0;
    std::optional<double> tile_length;
    int smooth = 1;
    StripFacing facing = StripFacing::camera;
    VectorValue normal;

    void check(Diagnostics& diagnostics) const;
    bool is_strip() const override { return true; }

protected:
    // Returns the renderer's scope at a point of the strip, and the width there.
    static Scope scope_at(const DrawBuilder& draw, Float along);
    Float width_at(const DrawBuilder& draw, Float along) const;
    // Adds the attributes of one point. It has no width unless `is_drawn`.
    void add_point(DrawBuilder& draw, const Waypoint& point, Flag is_drawn) const;
    // Describes a draw in which each particle draws `segments` segments.
    void describe_draw(DrawBuilder& draw, size_t segments) const;
};

template <class T>
void describe_strip(Fields<T>& f) {
    f.add("width", &T::scale, "1")
        .at_least(0)
        .help("Multiplies the particle's width. A curve runs over `along`: 0 at the head, 1 at the tail.");
    f.add("color", &T::color, R"("#ffffff")")
        .help("Multiplies the particle's colour. A curve runs over `along`.");
    describe_texture(f, R"("builtin:square")");
    f.add("tiles", &T::tiles, "1")
        .above(0)
        .help("How many times the texture repeats, with its left edge toward the head.");
    f.add("tile_length", &T::tile_length)
        .unit("m")
        .above(0)
        .help("Repeats the texture at this distance instead, so that it never stretches.");
    f.add("feather", &T::feather, "0")
        .at_least(0)
        .at_most(1)
        .help("The fraction of the width over which the band fades toward its two edges.");
    f.add("smooth", &T::smooth, "1")
        .at_least(1)
        .at_most(16)
        .help("The number of pieces between two points. With more than 1, they follow a spline.");
    f.add("facing", &T::facing, R"("camera")")
        .help("Whether the band turns about its path to face the camera, or to face `normal`.");
    f.add("normal", &T::normal, "[0, 0, 1]")
        .help("The direction of the front of a band that faces `world`. The particle's `pose` rotates it.");
}

} // namespace mote
