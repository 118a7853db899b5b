#pragma once

#include "compiler/tracing/instance_motion.hpp"
#include "effect/emitter.hpp"

#include <cmath>

namespace mote {

// What the compiler knows about the particles of a parent emitter.
struct ParentType {
    const Emitter* emitter = nullptr;
    // Whether the parent and all of its ancestors are in local space. Its frame is then relative to the
    // instance, and otherwise it is in the parent's ParticleSpace.
    bool follows_instance = false;
    bool is_orthonormal = true; // False if a `pose` scales the frame.
    std::vector<size_t> attribute_widths = {};
    std::array<double, 3> anchor{};
    double max_lifetime = HUGE_VAL, typical_lifetime = HUGE_VAL; // Seconds.
};

// The drawn position and pose of a parent particle during the last step of its life so far. A parent stores
// these values, and its children copy them in each step. A child can then find the frame at any time in the
// step, and keeps the last one when the parent dies.
struct ParentFrame {
    explicit ParentFrame(const ParentType& of);

    ParentType type;
    Word id;
    Float is_alive; // 1 or 0.
    // The frame covers `span` seconds, which end `end_lag` seconds before the end of the step.
    Float end_lag, span;
    Float end_age, lifetime;
    Vec3 start, end, end_velocity; // Relative to the parent's anchor.
    Float is_straight;             // 1 if a collision makes the path a line instead of a parabola.
    std::array<Rotation, 3> axes;  // At the end, the middle and the start.
    std::array<Float, 4> color;
    std::vector<Tuple> attributes;
    ParticleSpace space; // Unused if the parent follows the instance.

    // Calls `visit` on every value but the id, always in the same order. The name is unique.
    void for_each(const std::function<void(const std::string& name, Float& value)>& visit);

    // These return the parent's state `lag` seconds before the end of the step.
    Pose pose(Float lag) const;
    Float age(Float lag) const; // It goes on rising after the parent's death.
    // Returns a member of `parent` other than its position and velocity.
    std::optional<Tuple> member(std::string_view name, Float lag) const;
};

} // namespace mote
