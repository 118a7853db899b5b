#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

#include <cassert>

namespace mote {

class AssetLibrary;

// The scope in which a shape computes the position of a new particle.
struct SpawnScope : Scope {
    explicit SpawnScope(const Scope& scope) : Scope(scope) {}

    AssetLibrary* assets = nullptr;
    Float index;      // The particle's index in its burst.
    Float burst_size; // 0 if the particle is spawned by a rate.
};

// A spawn position and its outward direction, in the emitter's local space.
struct ShapeSample {
    Vec3 position;
    Vec3 outward = position; // Need not be normalised. Zero selects a random direction.
};

// Describes how a shape arranges a burst in rows, with x varying fastest.
struct GridLayout {
    int columns; // 0 means a single row that is as long as the burst.
    int rows;
};

// Returns the column and row of a burst's particle. Indices wrap around when the grid is full.
inline std::pair<Float, Float> grid_cell(Float index, const GridLayout& grid_layout) {
    assert(grid_layout.columns > 0 && grid_layout.rows > 0);
    return {mod(index, grid_layout.columns), mod(floor(index / grid_layout.columns), grid_layout.rows)};
}

// The base class of emission shapes.
struct Shape : Object {
    static constexpr const char* family = "shape";
    static constexpr const char* default_type = "point";
    static const std::vector<Variant<Shape>>& variants();

    virtual ~Shape() = default;
    // Returns the position of a new particle.
    virtual ShapeSample sample(const SpawnScope& spawn) const = 0;
    // Adds the lines that show the shape in an editor.
    virtual void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& lines) const { lines.cross({}); }
    // Returns the layout of a shape that arranges bursts in rows. Links and surfaces need one.
    virtual std::optional<GridLayout> grid_layout() const { return {}; }
    virtual bool is_mesh() const { return false; }
};

// Returns the point on the unit circle in XZ at an angle given in revolutions.
inline Vec3 unit_circle_point(Float turns) {
    return {cos(turns * (2 * ir::pi)), 0, sin(turns * (2 * ir::pi))};
}

// Maps uniform `u` and `v` to a direction that is uniform over a cone around +Y. A half angle of π covers the
// sphere. See Pharr, Jakob and Humphreys, "Physically Based Rendering", on sampling a cone.
inline Vec3 sample_cone(Float half_angle, Float u, Float v) {
    // This form avoids cancellation at small angles.
    const Float one_minus_cos = u * (2 * square(sin(half_angle * 0.5)));
    return unit_circle_point(v) * sqrt(max(one_minus_cos * (2 - one_minus_cos), 0)) +
           Vec3{0, 1 - one_minus_cos, 0};
}

// Returns the position, from 0 to 1, of one of `count` evenly spaced points. A single point is centred.
inline Float even_fraction(Float index, Float count) {
    return select(count > 1, index / max(count - 1, 1), 0.5);
}

} // namespace mote
