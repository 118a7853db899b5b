#pragma once

#include "compiler/loading/effect_tree.hpp"
#include "compiler/program.hpp"
#include "compiler/tracing/parent_frame.hpp"
#include "ir/analysis.hpp"

namespace mote {

struct ParentLayout; // parents.hpp

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// These record a read of a kernel input. `skipped` counts whole vectors, and `part` counts components.
Float uniform(Uniform which);
Word uniform_word(Uniform which);
Vec3 uniform_vector(Uniform first, uint32_t skipped = 0);
Float spawn_input(SpawnInput which, uint32_t part = 0);
Word spawn_word(SpawnInput which);

// One running copy of an emitter: one of its `copies`, or the one on a parent particle.
struct EmitterCopy {
    EmitterCopy(Float copy_index, std::shared_ptr<const ParentFrame> parent_frame = nullptr)
        : index(copy_index), parent(std::move(parent_frame)) {}

    Float index;
    std::shared_ptr<const ParentFrame> parent;

    // Returns the key of the random numbers that are drawn once for each copy.
    Word key() const { return parent ? parent->id : to_word(index); }
};

// The per-particle variables that change only from one step to the next.
struct StepState {
    std::vector<Tuple> attributes; // In the order of Emitter::attributes.
    Float hits, touching;
    Vec3 contact_normal; // In world space.
};

// The per-particle values that stay the same throughout a step. All but the last two are fixed at spawn.
struct ParticleConstants {
    Word id;
    Float index, copy;
    Float lifetime;
    Vec3 birth_position; // In simulation space.
    Vec3 tint;           // The colour inherited from the parent particle.
    Vec3 cell = {};      // The centre of the Anchor cell that the particle spawned in.
    ParticleSpace space = {};
    Rotation birth_axes = {}; // The parent's axes at spawn, for a world-space particle that has a parent.
    std::shared_ptr<const ParentFrame> parent = {};
    StepState state = {};

    EmitterCopy emitter_copy() const { return {copy, parent}; }
    bool has_cell() const { return !is_identical(cell, {}); }
    ParticleConstants with(InstanceMotion motion) const {
        ParticleConstants changed = *this;
        changed.space.motion = motion;
        return changed;
    }
};

// A position and velocity, normally in simulation space. That is the emitter's frame if `space` is local, and
// otherwise world space. In both, the position is relative to the particle's cell.
struct Kinematics {
    Vec3 position, velocity;
};

// What an emitter receives from its parent and from other emitters' events.
struct InheritedValues {
    bool is_sub_emitter = false;
    bool inherits_color = false;
    bool has_parent = false;
    bool has_world_ancestor = false; // Some ancestor is in world space, and so does not follow the instance.
};

// A force or collider that acts on an emitter, with the effect node that declares it.
template <class T>
struct ActiveModule {
    const T* module;
    const EffectNode* node;
    bool is_scene_object = false; // The collider belongs to an object of the scene.
};

// Everything needed to trace one emitter into an IR graph, from which all of its kernels are extracted.
// Throughout the compiler, `lag` is a time in seconds before the end of the current step, and "world
// space" is a particle's ParticleSpace, offset by Anchor::origin. Only `render_position` returns true world
// coordinates.
class EmitterContext {
public:
    EmitterContext(const EffectNode& node, const Emitter& emitter, InheritedValues inherited,
                   const Anchor& anchor, const Program& program, AssetLibrary& assets,
                   Diagnostics& diagnostics, const ParentLayout* parent_layout = nullptr);

    const EffectNode& node;
    const Emitter& emitter;
    const InheritedValues inherited;
    const Anchor anchor;
    const Program& program;
    AssetLibrary& assets;
    Diagnostics& diagnostics;
    const ParentLayout* const
        parent_layout; // Set if the emitter has a parent, and its own kernels are traced.
    // The emitter's modules, followed by those of its effect and of each enclosing effect.
    std::vector<ActiveModule<Force>> forces;
    std::vector<ActiveModule<Collider>> colliders;

    // Returns the start in effect time, or in the parent's age.
    double start() const { return (inherited.has_parent ? 0 : node.start_time()) + emitter.start; }
    double seconds_per_step() const { return 1.0 / program.steps_per_second; }
    bool has_killing_collider() const;
    bool dies_with_parent() const { return inherited.has_parent && emitter.orphans == Orphans::kill; }
    bool can_be_killed() const { return has_killing_collider() || dies_with_parent(); }
    // Returns whether the particles move with the instance. Any other particle stores its own ParticleSpace.
    bool follows_instance() const { return emitter.space == Space::local && !inherited.has_world_ancestor; }
    bool has_bursts() const { return !emitter.bursts.empty() || program.purpose == Purpose::embedding; }
    bool accepts_mesh() const {
        return program.purpose == Purpose::embedding && emitter.shape->is_mesh() && !inherited.is_sub_emitter;
    }
    bool loops() const { return emitter.loop && emitter.duration > 0.0; }

    // Returns a scope with the variables that every field may use. Parameters and `time` come from the
    // emitter's own effect, or from `of` if it is given.
    Scope scope(Word key, const char* curve_variable, Float lag, const EmitterCopy& copy,
                const EffectNode* of = nullptr) const;
    Float nearest_copy(Float given) const {
        return emitter.copies > 1 ? given : Float(Schedule::no_other_copy);
    }
    Float nearest_copy_of_particle() const;

    // These return transforms to world space from an effect node's frame, from the emitter's frame, and from
    // simulation space.
    Pose effect_pose(const EffectNode& of, Float lag, const ParticleSpace& space) const;
    Pose emitter_pose(Float lag, const EmitterCopy& copy, const ParticleSpace& space) const;
    Pose parent_pose(Float lag, const ParentFrame& parent, const ParticleSpace& space) const {
        return parent_pose_under(root_pose(lag, space), lag, parent);
    }
    // Returns the space in which a parent is simulated.
    ParticleSpace parent_space(const ParentFrame& parent) const {
        return parent.type.follows_instance ? current_instance_space(program.purpose) : parent.space;
    }
    Pose space_pose(Float lag, const ParticleConstants& constants) const {
        if (emitter.space != Space::local)
            return {{}, constants.cell};
        const Pose pose = emitter_pose(lag, constants.emitter_copy(), constants.space);
        return constants.has_cell() ? Pose{pose.rotation, pose(constants.cell)} : pose;
    }

    // Returns the emitter's pose in shared space, which depends on no particle.
    Pose emitter_pose(Float lag, const EmitterCopy& copy,
                      InstanceMotion motion = InstanceMotion::at_end) const;

    Vec3 anchor_origin() const { return {anchor.origin[0], anchor.origin[1], anchor.origin[2]}; }
    // Returns `pose` relative to a point near the particle, which is the same point throughout a kernel.
    // Going between two recentred frames avoids large intermediate coordinates.
    Pose recentred(const Pose& pose, const ParticleConstants& constants) const;

    // Returns the axes in which the emitter's vector fields, such as `offset`, are authored. A world-space
    // particle keeps the rotation that the instance or its parent had at its birth.
    Rotation authoring_axes(Float lag, const ParticleConstants& constants) const;
    // Returns the authoring axes under the instance's current rotation.
    Rotation authoring_axes(Float lag, Float copy) const {
        return authoring_axes(
            lag, ParticleConstants{.copy = copy, .space = current_instance_space(program.purpose)}.with(
                     InstanceMotion::at_end));
    }
    // Converts a point from shared space to true world coordinates.
    Vec3 render_position(Vec3 point) const;

    // These return the frame in which a force or collider is defined.
    Pose frame_of(const ActiveModule<Force>& force, Float lag, const ParticleConstants& constants) const;
    Pose frame_of(const ActiveModule<Collider>& collider, Float lag,
                  const ParticleConstants& constants) const;

    // Returns the scope for the emitter's over-lifetime fields.
    Scope particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age,
                         Float lag) const;
    // Returns a per-particle scope for fields of the effect node `of`, with vectors expressed in the frame
    // `from`.
    Scope particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
                         const Pose& from, const EffectNode& of) const;

    enum class Case {
        worst,    // Any parameter values, at any time when a particle can spawn.
        lifelong, // Any parameter values, at those times or later.
        typical   // Default parameter values, during the first seconds.
    };
    // Returns an interval that contains every value that `value` can take in the given case.
    ir::Interval bounds(Float value, Case which) const;

    // Tells `bounds` which attribute holds the instance's scale, which bounds ignore.
    void set_stored_scale(Float scale) const { stored_scale_ = scale; }

    const TextureReader& textures() const { return texture_reader_; }
    // Returns the globals of the emitter's effect node and of each ancestor.
    const std::map<const EffectNode*, Globals>& globals() const { return globals_; }

private:
    Scope massless_scope(const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
                         const Pose& from, const EffectNode& of) const;
    void add_globals(const EffectNode& of);
    Scope placement_scope(const EffectNode& of, Float lag) const;
    // These take the pose of the root effect, before the anchor is subtracted.
    Pose effect_pose_under(const Pose& root, const EffectNode& of, Float lag) const;
    Pose emitter_pose_under(const Pose& root, Float lag, const EmitterCopy& copy) const;
    Pose parent_pose_under(const Pose& root, Float lag, const ParentFrame& parent) const;
    // Defines the members of `parent`. `frame` returns the pose in which to express its position and
    // velocity.
    void define_parent(Scope& scope, const std::shared_ptr<const ParentFrame>& parent, Float lag,
                       const ParticleSpace& space, const std::function<Pose()>& frame) const;
    Pose root_pose(Float lag, const ParticleSpace& space) const;

    std::vector<Module<Collider>> stand_ins_; // For a `host` collider.
    TextureReader texture_reader_;
    std::map<const EffectNode*, Globals> globals_;
    mutable Float stored_scale_ = 1;
    // Nearly every scope needs these poses, and tracing one walks the whole chain of placements. Each key
    // ends with the lag.
    using PoseRefs = std::array<ir::Ref, 12>;
    template <class... Key>
    using PoseCache = std::map<std::pair<std::tuple<Key...>, ir::Ref>, Pose>;
    mutable PoseCache<InstanceMotion, ir::Ref, ir::Ref> root_poses_; // By the space's origin and scale.
    mutable PoseCache<PoseRefs, const EffectNode*> effect_poses_;    // By root pose and node.
    mutable PoseCache<PoseRefs, ir::Ref> emitter_poses_;             // By root pose and copy.
};

// Returns the centre of the Anchor cell that contains a coordinate.
inline Float nearest_cell(Float x) { return floor(x * (1 / Anchor::cell_size) + 0.5) * Anchor::cell_size; }

// These return whether a value depends on the effect time.
bool is_animated(Vec3 vector);
bool is_animated(const Pose& pose);
// Returns the derivative of `point` with respect to the effect time, including the instance's motion.
Vec3 rate_of_change(Vec3 point);
// Returns the world velocity of a point that is fixed in the frame of `pose`.
Vec3 frame_velocity(const Pose& pose, Vec3 point);
inline Kinematics to_world(const Pose& space, const Kinematics& body) {
    return {space(body.position), space.rotation(body.velocity) + frame_velocity(space, body.position)};
}

} // namespace mote
