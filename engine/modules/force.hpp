#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

namespace mote {

class Neighbours;

// A particle as a force sees it: in the force's own space, at the middle of a step.
struct Particle : Scope {
    Particle(const Scope& scope, Neighbours& others)
        : Scope(scope), others(others), position(variable("position").vec3()),
          velocity(variable("velocity").vec3()) {}

    Neighbours& others;
    Vec3 position;
    Vec3 velocity;

    // What the forces add up to.
    Vec3 force;           // N
    Vec3 acceleration;    // m/s², whatever the mass.
    Float linear_drag;    // N per m/s. Drag is kept apart so that it can be integrated without overshoot.
    Float quadratic_drag; // N per (m/s)²
};

struct Force : Object {
    static constexpr const char* family = "force";
    static const std::vector<Variant<Force>>& variants();

    Space space = Space::world;

    virtual ~Force() = default;
    virtual void apply(Particle& /*p*/) const {}
    // Whether its directions stay those of the world when its effect is placed, turned, in another.
    virtual bool keeps_world_axes() const { return false; }
    virtual void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& /*lines*/) const {}
    virtual bool may_need_substeps() const { return false; }
    // If it is a spring that takes no substeps, and so can be too stiff for the step.
    struct SpringConstants {
        Float stiffness, damping;
    };
    virtual std::optional<SpringConstants> spring_constants(const Scope& /*scope*/) const { return {}; }
    // Changes `p.velocity` directly, after the forces have acted for `seconds`.
    virtual void constrain(Particle& /*p*/, Float /*seconds*/) const {}

protected:
    template <class T>
    static void describe_space(Fields<T>& f) {
        f.add("space", &Force::space, R"("world")")
            .help("With `local`, the force moves and turns with the emitter.");
    }
};

// sqrt(d·d + softening²). It is never 0, so a force is finite even at no distance with no softening.
inline Float softened_distance(Vec3 d, Float softening) {
    return sqrt(dot(d, d) + max(square(softening), 1e-12));
}

} // namespace mote
