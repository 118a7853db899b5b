#pragma once

#include "format/codecs.hpp"
#include "modules/gizmo_builder.hpp"
#include "modules/scope.hpp"

namespace mote {

class Neighbours;

// The particle that a force acts on, in the force's space, at the midpoint of a step.
struct Particle : Scope {
    Particle(const Scope& scope, Neighbours& neighbours)
        : Scope(scope), neighbours(neighbours), position(variable("position").vec3()),
          velocity(variable("velocity").vec3()) {}

    Neighbours& neighbours;
    Vec3 position;
    Vec3 velocity;

    // Accumulators that each force adds to.
    Vec3 force;           // N
    Vec3 acceleration;    // m/s², independent of mass.
    Float linear_drag;    // N per m/s. Drag is separate so that it can be integrated without overshoot.
    Float quadratic_drag; // N per (m/s)²
};

// The base class of forces.
struct Force : Object {
    static constexpr const char* family = "force";
    static const std::vector<Variant<Force>>& variants();

    Space space = Space::world;

    virtual ~Force() = default;
    // Adds this force to the particle's accumulators.
    virtual void apply(Particle& /*p*/) const {}
    // Returns whether the force's directions stay in world axes when its effect is placed in another with a
    // rotation.
    virtual bool keeps_world_axes() const { return false; }
    // Adds the lines that show the force in an editor.
    virtual void draw_gizmo(const Scope& /*scope*/, GizmoBuilder& /*lines*/) const {}
    // Returns whether `apply` may call Neighbours::require_substeps.
    virtual bool may_need_substeps() const { return false; }
    struct SpringConstants {
        Float stiffness, damping;
    };
    // Returns the constants of a spring that takes no substeps, so that the compiler can warn if it is
    // unstable.
    virtual std::optional<SpringConstants> spring_constants(const Scope& /*scope*/) const { return {}; }
    // Modifies `p.velocity` directly, after the forces have been integrated over `seconds`.
    virtual void constrain(Particle& /*p*/, Float /*seconds*/) const {}

protected:
    template <class T>
    static void describe_space(Fields<T>& f) {
        f.add("space", &Force::space, R"("world")")
            .help("With `local`, the force moves and rotates with the emitter.");
    }
};

// Returns sqrt(d·d + softening²) (Plummer softening). The result is never 0, so a force stays finite even at
// zero distance with no softening.
inline Float softened_distance(Vec3 d, Float softening) {
    return sqrt(dot(d, d) + max(square(softening), 1e-12));
}

} // namespace mote
