#pragma once

#include "format/codecs.hpp"
#include "modules/outline.hpp"
#include "modules/scope.hpp"

namespace mote {

class AssetLibrary;

// A particle that is about to be placed.
struct Birth : Scope {
    explicit Birth(const Scope& scope) : Scope(scope) {}

    AssetLibrary* assets = nullptr;
    Float index;      // Its place in its burst.
    Float burst_size; // 0 if it is born of a rate.
};

// In the emitter's frame.
struct Spot {
    Vec3 position;
    Vec3 outward = position; // Of any length; zero for every way.
};

// How a shape lays out a burst in rows, x first.
struct Lattice {
    int columns; // 0 for one row that is as long as the burst.
    int rows;
};

// The column and row of a burst's particle, in a lattice with columns. It starts again when it is full.
inline std::pair<Float, Float> cell_of(Float index, const Lattice& lattice) {
    // The halves keep a quotient that a GPU rounds down from landing in the row before.
    const Float lap = floor((index + 0.5) / lattice.columns);
    return {index - lap * lattice.columns, lap - floor((lap + 0.5) / lattice.rows) * lattice.rows};
}

struct Shape : Object {
    static constexpr const char* family = "shape";
    static constexpr const char* default_type = "point";
    static const std::vector<Variant<Shape>>& variants();

    virtual ~Shape() = default;
    virtual Spot place(const Birth& birth) const = 0;
    virtual void outline(const Scope& /*scope*/, Outline& lines) const { lines.cross({}); }
    virtual std::optional<Lattice> lattice() const { return {}; }
};

// A point of the unit circle in XZ.
inline Vec3 on_circle(Float turns) { return {cos(turns * (2 * ir::pi)), 0, sin(turns * (2 * ir::pi))}; }

// Uniform in solid angle within a cone around +Y, for uniform `u` and `v`. A half angle of π is every way.
inline Vec3 within_cone(Float half_angle, Float u, Float v) {
    const Float drop = u * (2 * square(sin(half_angle * 0.5))); // 1 - cos θ, without cancellation.
    return on_circle(v) * sqrt(max(drop * (2 - drop), 0)) + Vec3{0, 1 - drop, 0};
}

// From 0 to 1, for one of `count` places spaced evenly from end to end; a lone one is in the middle.
inline Float evenly(Float place, Float count) { return select(count > 1, place / max(count - 1, 1), 0.5); }

} // namespace mote
