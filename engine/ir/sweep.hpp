#pragma once

#include "ir/kernel.hpp"
#include "ir/math.hpp"

#include <algorithm>

// The op `sweep` moves a sphere against geometry that only a back end can search. Its operands are two
// `vector`s, (from, radius) and (path, tolerance), and a constant word that names the geometry. Its channels
// are the unit normal, which is zero for a miss, and the fraction of the path.
namespace mote::ir {

// Any other word is the index in the graph's table of a mesh: see assets/mesh_bvh.hpp. These two are in world
// space. For the depth buffer, the tolerance is the thickness of its surfaces.
inline constexpr uint32_t host_level = ~0U, depth_buffer = ~1U;

struct SweepResult {
    Vec3 normal;
    // If the sphere overlaps the surface at the start, this is minus the depth of the overlap.
    Float fraction;

    Flag is_hit() const { return dot(normal, normal) > 0.5; }
};

// A back end skips the search where `is_needed` is false, and reports a miss.
inline SweepResult sweep(uint32_t geometry, Vec3 from, Vec3 path, Float radius, Float tolerance,
                         Flag is_needed) {
    const auto vector = [](Vec3 v, Float w) {
        return record(Op::vector, {v.x.ref, v.y.ref, v.z.ref, w.ref}).ref;
    };
    const Ref start = vector(from, select(is_needed, radius, -1)), motion = vector(path, tolerance);
    const Ref result = record(Op::sweep, {start, motion, Word(geometry).ref}).ref;
    const auto channel = [&](double index) -> Float {
        return record(Op::channel, {result, Float(index).ref});
    };
    return {{channel(0), channel(1), channel(2)}, channel(3)};
}

// Returns the geometry that a kernel's `sweep` instruction names.
inline uint32_t geometry_of(const Kernel& kernel, const Instruction& sweep) {
    return static_cast<uint32_t>(kernel.code[sweep.args[2]].value);
}

inline bool sweeps(const Kernel& kernel, uint32_t geometry) {
    return std::any_of(kernel.code.begin(), kernel.code.end(), [&](const Instruction& instruction) {
        return instruction.op == Op::sweep && geometry_of(kernel, instruction) == geometry;
    });
}

} // namespace mote::ir
