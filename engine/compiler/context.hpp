#pragma once

#include "compiler/program.hpp"
#include "effect/effect.hpp"
#include "ir/analysis.hpp"

namespace mote {

Float uniform(Uniform which);
Word uniform_word(Uniform which);
Float birth_input(BirthInput which);
Word birth_word(BirthInput which);

// What stays the same through a particle's life.
struct Identity {
    Word id;
    Float index, copy;
    Float lifetime;
    Vec3 birth_position; // In the emitter's space.
};

// What changes. Both are in the emitter's space: the world, or its own frame if that is local.
struct Body {
    Vec3 position, velocity;
};

// All that is needed to trace one emitter. Every kernel of the emitter is cut from the one graph.
// A `lag` is a number of seconds before the end of the step.
class EmitterContext {
public:
    EmitterContext(const Effect& effect, const Emitter& emitter, const Program& program,
                   Diagnostics& diagnostics);

    const Effect& effect;
    const Emitter& emitter;
    const Program& program;
    Diagnostics& diagnostics;

    double start() const { return emitter.start - program.prewarm; }
    double seconds_per_step() const { return 1.0 / program.steps_per_second; }
    bool loops() const { return emitter.loop && emitter.duration > 0.0; }
    const Globals& globals() const { return globals_; }

    // Defines the names that every field may use.
    void define_clock(Scope& scope, Float lag, Float copy) const;
    Float nearest_copy(Float given) const {
        return emitter.copies > 1 ? given : Float(Schedule::no_other_copy);
    }
    Float nearest_copy_of_particle() const;

    Pose emitter_pose(Float lag, Float copy) const;
    // From the space that the particles are simulated in to the world.
    Pose space_pose(Float lag, Float copy) const {
        return emitter.space == Space::local ? emitter_pose(lag, copy) : Pose{};
    }

    // For the fields that follow a particle through its life. Vectors are as seen from the frame `from`.
    Scope particle_scope(const Identity& identity, const Body& body, Float age, Float lag,
                         const Pose& from = {}) const;

    // With the parameters anywhere in their ranges, for all time; or at their defaults, for the first
    // seconds.
    enum class Case { worst, typical };
    ir::Interval bounds(Float value, Case which) const;

private:
    Globals globals_;
};

// How fast a point moves because the clock does.
inline Vec3 rate_of_change(Vec3 point) { return derivative(point, uniform(Uniform::time)); }

} // namespace mote
