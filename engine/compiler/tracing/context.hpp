#pragma once

#include "compiler/loading/effect_tree.hpp"
#include "compiler/program.hpp"
#include "ir/analysis.hpp"

namespace mote {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

Float uniform(Uniform which);
Word uniform_word(Uniform which);
Vec3 uniform_vector(Uniform first, uint32_t skipped = 0);
Float spawn_input(SpawnInput which, uint32_t part = 0);
Word spawn_word(SpawnInput which);

// What stays the same through a particle's life.
struct ParticleConstants {
    Word id;
    Float index, copy;
    Float lifetime;
    Vec3 birth_position; // In the emitter's space.
    Vec3 tint;           // The colour that an event passed on.
};

// What changes. Both are in the emitter's space: the world, or its own frame if that is local.
struct Kinematics {
    Vec3 position, velocity;
};

// What can be told of an emitter only from the others' events.
struct InheritedValues {
    bool is_sub_emitter = false;
    bool inherits_color = false;
};

// A force or a collider that acts on an emitter, and the effect file that it is written in.
template <class T>
struct ActiveModule {
    const T* module;
    const EffectNode* node;
    bool is_scene_object = false; // It stays when the effect is moved.
};

// All that is needed to trace one emitter. Every kernel of the emitter is cut from the one graph.
// A `lag` is a number of seconds before the end of the step.
class EmitterContext {
public:
    EmitterContext(const EffectNode& node, const Emitter& emitter, InheritedValues inherited,
                   const Program& program, AssetLibrary& assets, Diagnostics& diagnostics);

    const EffectNode& node;
    const Emitter& emitter;
    const InheritedValues inherited;
    const Program& program;
    AssetLibrary& assets;
    Diagnostics& diagnostics;
    // The emitter's own, then its effect's, then those of the effects around that.
    std::vector<ActiveModule<Force>> forces;
    std::vector<ActiveModule<Collider>> colliders;

    double start() const { return node.start_time() + emitter.start; }
    double seconds_per_step() const { return 1.0 / program.steps_per_second; }
    bool can_be_killed() const;
    bool has_bursts() const { return !emitter.bursts.empty() || program.purpose == Purpose::embedding; }
    bool loops() const { return emitter.loop && emitter.duration > 0.0; }

    // With the names that every field may use. Fields are those of the emitter's own file unless `of` says
    // otherwise.
    Scope scope(Word key, const char* curve_variable, Float lag, Float copy,
                const EffectNode* of = nullptr) const;
    Float nearest_copy(Float given) const {
        return emitter.copies > 1 ? given : Float(Schedule::no_other_copy);
    }
    Float nearest_copy_of_particle() const;

    // These lead to the world: from what a file calls the world, from the emitter's frame, and from the space
    // that the particles are simulated in.
    Pose effect_pose(const EffectNode& of, Float lag) const;
    Pose emitter_pose(Float lag, Float copy) const;
    Pose space_pose(Float lag, Float copy) const {
        return emitter.space == Space::local ? emitter_pose(lag, copy) : Pose{};
    }

    // The axes that the emitter's own vectors, such as `offset`, are written in.
    Rotation authoring_axes(Float lag, Float copy) const {
        return (emitter.space == Space::local ? emitter_pose(lag, copy) : effect_pose(node, lag)).rotation;
    }
    // From the world that is simulated to the one that is drawn, which differ for a scaled instance.
    Float render_scale() const;
    Vec3 render_position(Vec3 point) const;

    // The frames that these work in.
    Pose frame_of(const ActiveModule<Force>& force, Float lag, Float copy) const;
    Pose frame_of(const ActiveModule<Collider>& collider, Float lag, Float copy) const;

    // For the emitter's fields that follow a particle through its life.
    Scope particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age,
                         Float lag) const;
    // For those of any file, with vectors as they are seen from the frame `from`.
    Scope particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
                         const Pose& from, const EffectNode& of) const;

    enum class Case {
        worst,    // With the parameters anywhere in their ranges, whenever a particle can be born.
        lifelong, // The same, at any time after that too.
        typical   // With the parameters at their defaults, in the first seconds.
    };
    ir::Interval bounds(Float value, Case which) const;

    // For its own layer and each one around that.
    const std::map<const EffectNode*, Globals>& globals() const { return globals_; }

private:
    Scope massless_scope(const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
                         const Pose& from, const EffectNode& of) const;
    void add_globals(const EffectNode& of);
    Scope placement_scope(const EffectNode& of, Float lag) const;

    std::map<const EffectNode*, Globals> globals_;
};

// How fast a point moves because the clock does.
inline Vec3 rate_of_change(Vec3 point) { return derivative(point, uniform(Uniform::time)); }
// How fast a pose carries a point that is fixed in its frame.
Vec3 frame_velocity(const Pose& pose, Vec3 point);
inline Kinematics to_world(const Pose& space, const Kinematics& body) {
    return {space(body.position), space.rotation(body.velocity) + frame_velocity(space, body.position)};
}

} // namespace mote
