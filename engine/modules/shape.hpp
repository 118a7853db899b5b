#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

namespace mote {

class AssetLibrary;

// A particle that is about to be placed.
struct SpawnScope : Scope {
    explicit SpawnScope(const Scope& scope) : Scope(scope) {}

    AssetLibrary* assets = nullptr;
    Float index;      // Its place in its burst.
    Float burst_size; // 0 if it is born of a rate.
};

// In the emitter's frame.
struct ShapeSample {
    Vec3 position;
    Vec3 outward = position; // Of any length; zero for every way.
};

// How a shape lays out a burst in rows, x first.
struct GridLayout {
    int columns; // 0 for one row that is as long as the burst.
    int rows;
};

// The column and row of a burst's particle, in a lattice with columns. It starts again when it is full.
inline std::pair<Float, Float> grid_cell(Float index, const GridLayout& grid_layout) {
    // The halves keep a quotient that a GPU rounds down from landing in the row before.
    const Float lap = floor((index + 0.5) / grid_layout.columns);
    return {index - lap * grid_layout.columns,
            lap - floor((lap + 0.5) / grid_layout.rows) * grid_layout.rows};
}

struct Shape : Object {
    static constexpr const char* family = "shape";
    static constexpr const char* default_type = "point";
    static const std::vector<Variant<Shape>>& variants();

    virtual ~Shape() = default;
    virtual ShapeSample sample(const SpawnScope& spawn) const = 0;
    virtual void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& lines) const { lines.cross({}); }
    virtual std::optional<GridLayout> grid_layout() const { return {}; }
};

// A point of the unit circle in XZ.
inline Vec3 on_circle(Float turns) { return {cos(turns * (2 * ir::pi)), 0, sin(turns * (2 * ir::pi))}; }

// Uniform in solid angle within a cone around +Y, for uniform `u` and `v`. A half angle of π is every way.
inline Vec3 sample_cone(Float half_angle, Float u, Float v) {
    const Float drop = u * (2 * square(sin(half_angle * 0.5))); // 1 - cos θ, without cancellation.
    return on_circle(v) * sqrt(max(drop * (2 - drop), 0)) + Vec3{0, 1 - drop, 0};
}

// From 0 to 1, for one of `count` places spaced evenly from end to end; a lone one is in the middle.
inline Float evenly(Float sample, Float count) { return select(count > 1, sample / max(count - 1, 1), 0.5); }

} // namespace mote
