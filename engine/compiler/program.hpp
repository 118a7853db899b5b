#pragma once

#include "compiler/backend_cache.hpp"
#include "effect/backend.hpp"
#include "format/value.hpp"
#include "ir/kernel.hpp"

#include <algorithm>
#include <optional>

// The compiled form of an effect. A Program is immutable and shared by all instances of the effect.
namespace mote {

struct DrawState;   // modules/renderers/draw_state.hpp
struct Renderer;    // modules/renderer.hpp
struct LoadedScene; // loading/loaded_scene.hpp

// Indices into Bank::uniform. The components of the effect's parameters start at `count`.
enum class Uniform : uint32_t {
    time, // Effect time at the end of the step, in seconds.
    step, // The step index, as a wrapping 32-bit integer.
    lag,  // How far the rendered frame is before `time`, in steps: 0 to 1.
    seed,
    substep,  // The zero-based substep index.
    substeps, // The number of substeps in this step.
    // The instance's path through the step; see InstanceMotion. Purpose::playing reads none of it, and
    // Purpose::editing reads no rotation, scale or placement.
    origin,                          // The position at `path_end`, in metres from `shift`.
    path_velocity = origin + 3,      // The rate of change of the position.
    velocity = path_velocity + 3,    // The velocity that particles inherit.
    angular_velocity = velocity + 3, // Likewise, as the axis times radians per second.
    path_end = angular_velocity + 3, // The effect time up to which the path is known.
    path_duration,                   // Seconds.
    axes,                            // The instance's X, Y and Z axes at `path_end`.
    // At t seconds after `path_end`, the rotation is quaternion·cos(a) + quaternion_tangent·sin(a), where a
    // is quaternion_rate·t. The axes are that rotation times `handedness`, which is 1 or -1.
    quaternion = axes + 9,
    quaternion_tangent = quaternion + 4,
    quaternion_rate = quaternion_tangent + 4,
    handedness,
    scale,            // At `path_end`.
    path_scale_rate,  // Per second.
    placement_origin, // The frame of the `world` colliders, like `origin` and `axes`.
    placement_axes = placement_origin + 3,
    shift = placement_axes + 9, // Added to rendered positions.
    tint = shift + 3,           // The RGBA that multiplies everything that an embedded instance draws.
    // The last three are read by the Schedule's kernels, which the host runs per copy and per burst.
    copy = tint + 4,
    nearest_copy,
    occurrence,
    count
};

// An instance's scale counts as zero up to this value.
inline constexpr double min_instance_scale = 2e-6;
inline constexpr double max_tint = 1000;

// Indices of the spawn kernel's per-particle inputs. Those before `number` are the words of a SpawnBatch.
enum class SpawnInput : uint32_t {
    first,
    step,
    lag,
    spacing,
    burst_size,
    copy,
    parent_scale,
    inherit_velocity,
    position,
    velocity = position + 3,
    acceleration = velocity + 3,
    tint = acceleration + 3,
    parent_id = tint + 3,
    number, // The particle's index within the batch.
    id
};

// A run of particles that spawn at evenly spaced times, either singly or in bursts of equal size.
struct SpawnBatch {
    uint32_t first; // Number of particles in the earlier batches of the same request.
    uint32_t step;  // The first particle spawns `lag` steps before the end of this step.
    float lag;
    float spacing;    // Steps between consecutive particles or bursts.
    float burst_size; // 0 for continuous emission.
    float copy;
    // The remaining fields are set by events. They describe the parent at the first spawn, in world axes and
    // relative to the target's Anchor::origin. A batch for the host's mesh instead has one particle, a
    // `parent_scale` of 1, and a point's position, velocity and normal in the emitter's frame.
    float parent_scale = 0;     // The unit of the parent's ParticleSpace, or 0 if the batch is not an event.
    float inherit_velocity = 0; // The fraction of the parent's velocity that is inherited.
    std::array<float, 3> position{}, velocity{}, acceleration{}, tint{1, 1, 1};
    uint32_t parent_id = 0; // The parent particle, in an emitter that has a `parent`.
};
inline constexpr size_t spawn_batch_words = static_cast<size_t>(SpawnInput::number);
static_assert(sizeof(SpawnBatch) == spawn_batch_words * 4);

// The first outputs of a `state` kernel. The emitter's `custom_columns` follow.
struct ParticleState {
    uint32_t visible; // Nonzero if the particle is alive at the frame time.
    uint32_t id;
    std::array<float, 3> position, velocity;
    float age, lifetime;
    std::array<float, 2> size;
    std::array<float, 4> color;
    float bounding_radius; // Metres around `position` that contain all of its geometry.
};

// Indices into Bank::strip, which a back end computes from the outputs of Draw::strip_kernel.
enum class StripInput : uint32_t {
    along,    // The fraction of the strip's length from its youngest particle.
    distance, // The same in metres.
    // The slots from this particle to its two neighbours in the strip, as integers. They are 0 at an end.
    to_younger,
    to_older,
    count
};

// One renderer of an emitter.
struct Draw {
    std::shared_ptr<const Renderer> renderer;
    std::shared_ptr<const DrawState> state;
    // Computes one particle's word of each stream. DrawState::attributes says what the streams hold.
    ir::Kernel kernel;
    size_t vertex_streams = 0; // Any streams after these are used only for sorting.
    // A uniform kernel. It gives the world-space point whose depth orders this draw among the blended ones.
    ir::Kernel sort_point;

    // Set if particles are joined into strips. It outputs a position, and a word that is equal for the
    // particles of one strip and is `no_strip` for an invisible one.
    std::optional<ir::Kernel> strip_kernel;
    static constexpr uint32_t no_strip = ~0U;

    enum class Order { unsorted, far_first, old_first, young_first, bright_first } order = Order::unsorted;
    std::array<uint32_t, 3> sort_streams{};

    bool is_sorted() const { return order != Order::unsorted; }
    bool is_light() const { return order == Order::bright_first; }
    // Particles are drawn in descending order of the dot product of their sort streams with these weights,
    // and in spawn order where that is equal. `view` is the camera's forward direction.
    std::array<float, 3> sort_weights(const std::array<double, 3>& view) const;
};

// When an emitter spawns particles. All of these kernels are uniform and run on the host.
struct Schedule {
    struct Burst {
        double time, interval;
        double occurrences; // Firings per loop; may be infinite.
        ir::Kernel count;
    };

    double start = 0;    // Effect time, in seconds.
    double duration = 0; // Seconds; may be infinite.
    bool loop = false;
    uint32_t copies = 1;
    std::vector<Burst> bursts;
    bool has_rate = false, has_distance_rate = false, needs_nearest_copy = false;
    bool has_constant_rates = false; // Rates and burst counts depend only on parameters.
    // A lower quality thins the rates and the bursts, unless their particles make up a pattern.
    bool thins_rates = true, thins_bursts = true;
    ir::Kernel rates; // Two outputs: particles per second, and per metre.
    // Outputs the emitter's position in metres, for the distance travelled. From `unscaled_position` on, it
    // outputs the position without the instance's scale, for the distances between copies.
    ir::Kernel position;
    static constexpr size_t unscaled_position = 3;
    // Outputs the value of every branch and rounding that `position` makes on the time. The position is
    // continuous while these stay the same. Empty unless `has_distance_rate`.
    ir::Kernel position_branches;

    // A time within this many seconds of a loop's end belongs to the next loop.
    static constexpr double loop_margin = 1e-6;
    static constexpr float no_other_copy = 1e9F;
};

// How many particles an emitter may hold, and how much storage it gets.
struct Capacity {
    // `stated` comes from the file, `derived` is a proved bound, and `open_ended` has neither.
    enum class Origin { stated, derived, open_ended };

    Origin origin = Origin::derived;
    uint32_t particles = 0; // The maximum alive at the end of a step.
    // Dead particles keep their slots for one more step, because frames before the step's end still show
    // them.
    uint32_t initial_slots = 0;
    uint32_t max_slots = 0; // Exceeds `initial_slots` if no bound was proved; storage then grows on demand.

    bool may_drop() const { return particles < max_slots; }
    // Returns a capacity with room for bursts requested at run time: up to the stated capacity, or else the
    // limit.
    Capacity growable() const;
};

// A sum over other particles. A back end computes it before each substep, and `step` reads it from Bank::sum.
struct Interaction {
    enum class Kind { total, all_pairs, within_radius, by_id };

    Kind kind = Kind::total;
    // Outputs the per-particle values behind Bank::self and Bank::other. For `within_radius`, the first three
    // are the position. For `total`, the outputs are summed directly.
    ir::Kernel probe;
    // Adds one pair's terms to Bank::sum, indexed from 0. It adds zero for a pair beyond the radius, so the
    // neighbour search may return false positives.
    ir::Kernel pair_kernel;
    ir::Kernel radius; // A uniform kernel.
    std::vector<int32_t> id_offsets;
    size_t first_sum = 0, sums = 0;
    std::string_view force = {}; // The type name of the force that requested the sum.
};

// One event of an emitter. A kernel can trigger it at several sites, such as each bounce within a step. Each
// site outputs the words of a SpawnBatch, with the particle count (usually 0) in `first`.
struct EventOutput {
    static constexpr size_t no_target = ~size_t{0};
    size_t target = 0; // Index into Program::emitters, or `no_target` if the event goes to the host.
    struct Sites {
        size_t first_output = 0, count = 0;
    };
    Sites in_spawn, in_step;
    uint32_t max_repeats = 1; // How many substeps of one step can trigger it for one particle.
    double max_count = 0;     // The most particles that one trigger spawns. It may be infinite.
    uint32_t max_batches = 0; // The target has no room for more batches than this in one step.
    // For an event that goes to the host. Its batches have the number of triggers in `first` and in
    // `inherit_velocity`, the surface's normal in `tint`, and the particle in `parent_id`.
    std::string name = {};

    bool goes_to_host() const { return target == no_target; }
    // Returns how often one particle can trigger the event in one step.
    size_t max_triggers() const { return in_spawn.count + in_step.count * max_repeats; }
    size_t max_sites() const { return std::max(in_spawn.count, in_step.count); }
};

// One 32-bit value stored per particle.
struct Attribute {
    std::string name;
    ir::Type type;
    // How the attribute is initialised for existing particles when a hot reload adds it. `on_trail` marks a
    // world-space trail point, which also starts at the particle's position.
    enum class Start { spawn_value, at_position, on_trail, at_infinity } start = Start::spawn_value;
};

// How an emitter's particles find their parents. A parent and its children always share a back end.
struct ParentLink {
    size_t emitter = 0; // Index into Program::emitters.
    std::string name = {};
    uint32_t id_attribute = 0; // Where a particle stores its parent's id.
    // The values of Bank::parent from which a hot reload initialises new attributes.
    std::vector<float> neutral_inputs = {};
};

// Editor lines that outline a module. The kernel is uniform and outputs both endpoints of each line.
struct Gizmo {
    enum class Kind { shape, force, collider } kind;
    ir::Kernel ends;
};

// The analytic solution for a particle's state at any step, given its state after the spawn step.
struct ClosedForm {
    std::string unsupported_reason; // Why there is no closed form; empty if there is one.
    ir::Kernel flight;              // Maps the outputs of `spawn` to the attributes at Uniform::step.
    // True if nothing that can change at run time affects the motion, so the result always equals stepping.
    bool matches_stepping = false;
};

// Kernels store positions relative to a nearby point, because a float 100 km from zero cannot hold a change
// of under 4 mm. That point is `origin`, plus a grid cell per particle if particles can spawn far from
// there.
struct Anchor {
    std::array<double, 3> origin{}; // Metres; zero for an emitter that starts near the world origin.
    bool uses_cells = false;        // The emitter can move far from `origin`. A large shape needs cells too.
    // Where a particle stores the cell that it spawned in, as three biased indices in one word.
    std::optional<uint32_t> cell_attribute = {};

    static constexpr double cell_size = 256; // Metres.
    struct CellField {
        int shift, bits;
        constexpr uint32_t mask() const { return (1U << bits) - 1; }
        constexpr double bias() const { return 1U << (bits - 1); }
    };
    static constexpr std::array<CellField, 3> cell_fields{{{0, 11}, {11, 10}, {21, 11}}};

    // Returns one coordinate of the centre of a packed cell, in metres from `origin`.
    static double cell_centre(uint32_t cell, size_t axis) {
        const CellField field = cell_fields[axis];
        return (((cell >> field.shift) & field.mask()) - field.bias()) * cell_size;
    }
};

struct EmitterProgram;

// A connected set of emitters that are linked by events and leave their back end to `auto`. They all get the
// same back end, because an event that leaves the GPU forces a read-back in every step. The pointers refer to
// Program::emitters.
struct EventGroup {
    std::vector<const EmitterProgram*> emitters;
    // The emitters with an explicit back end that send events into the group, or receive events from it.
    std::vector<const EmitterProgram*> explicit_parents, explicit_children;
};

struct EmitterProgram {
    std::string name;
    SourceLocation location;
    Backend backend = Backend::automatic;
    Schedule schedule;
    Capacity capacity;
    int steps_per_second = 0; // Equals Program::steps_per_second.
    double max_lifetime = 0;  // Seconds; infinite if unbounded.
    // All geometry stays within this many unscaled metres of the instance's past positions. Infinite if no
    // bound was proved.
    double bounding_radius = 0;
    Anchor anchor;
    bool is_local_space = false;
    bool has_local_trails = false; // The emitter simulates in local space and stores trail history.
    bool can_be_killed = false;
    bool lives_until_killed = false; // With default parameters, only a collider ends a particle's life.
    bool sweeps_host = false,
         sweeps_depth = false;    // It has a `host` collider in a game, or a `depth` collider.
    bool accepts_mesh = false;    // The host can replace its shape: see SpawnBatch.
    double typical_particles = 0; // The most that are alive at once, with default parameters.

    std::vector<Attribute> attributes;
    std::optional<uint32_t> copy_attribute; // Always set if a kernel reads Bank::copy.
    // Both kernels output every attribute, then a flag that is set if the particle is alive at the end of the
    // step, then the event sites.
    ir::Kernel spawn, step;
    ir::Kernel substeps; // A uniform kernel: how many times to run `step` per step.
    std::vector<Interaction> interactions;
    std::vector<EventOutput> events;
    bool is_sub_emitter = false; // Another emitter's events or particles spawn into this one.
    std::optional<ParentLink> parent;
    bool has_children = false;                     // Each child is the target of one of the last `events`.
    std::shared_ptr<const EventGroup> event_group; // Null if it has an explicit back end or no event links.
    ClosedForm closed_form;
    // These let the host count live particles without simulating them. Both output the spawn step, the spawn
    // lag and the lifetime in steps. The first reads the spawn inputs, and the second reads the attributes.
    ir::Kernel lifespan_at_spawn, lifespan;

    ir::LookupTable table; // Of all kernels. Null if it is empty.

    ir::Kernel state;
    std::vector<std::string> custom_columns; // One for each component of the file's `attributes`.
    ir::Kernel extent; // Outputs the rendered position and the bounding radius, for culling.
    std::vector<Draw> draws;
    std::vector<Gizmo> gizmos; // Purpose::editing only.
    BackendCache cpu_kernels;

    size_t sums() const {
        return interactions.empty() ? 0 : interactions.back().first_sum + interactions.back().sums;
    }
    size_t bytes_per_particle() const { return attributes.size() * 4; }
};

// An effect parameter. Its components occupy consecutive uniforms.
struct ParameterSlot {
    std::string name;
    size_t first_uniform;
    std::vector<double> initial;
    NumberRange range;
    bool is_color = false; // The default is written as a hex colour.
    std::string description = {};
};

// What a program is compiled for. Each ability adds run-time inputs that would otherwise fold away.
enum class Purpose {
    playing,
    editing,  // The effect can be moved while it plays, and has gizmos.
    embedding // The effect can be moved, rotated and scaled, and accepts bursts at run time.
};

struct Program {
    std::string path, name;
    Purpose purpose = Purpose::playing;
    uint32_t seed = 0;
    int steps_per_second = 0;
    double prewarm = 0; // Seconds; the longest among this effect and its nested effects.
    std::vector<ParameterSlot> parameters;
    size_t uniform_count = 0;
    std::vector<EmitterProgram> emitters;
    // The emitters that have events, in dispatch order. Parents come first, and a cycle is traversed twice.
    // Events left over after that spawn in the next step, at their correct age.
    std::vector<size_t> event_order;
    std::vector<size_t> step_order; // All emitters, with each `parent` before its children.
    std::shared_ptr<const LoadedScene> loaded_scene;
    // Whether any emitter does so.
    bool sweeps_host = false, sweeps_depth = false, has_host_events = false;

    // Effect times in seconds, with default parameters.
    double end_time = 0;          // When the last particle dies; infinite if the effect never ends.
    double steady_state_time = 0; // When every emitter has run for a full loop and lifetime.
    // From `settled_time` on, an endless effect only repeats, every `period` seconds. That is 0 if it is
    // steady.
    double settled_time = 0, period = 0;
};

// Returns the emitter's per-particle kernels, with the names that `mote inspect` uses.
std::vector<std::pair<std::string, const ir::Kernel*>> named_kernels(const EmitterProgram& emitter);
// Returns the value of a built-in uniform for an instance that rests at the origin, at time 0.
double untransformed_uniform(uint32_t index);
// Returns the uniforms of an untransformed instance at time 0, with default parameters.
std::vector<double> default_uniforms(const Program& program);
// Returns a readable name for a kernel input, for IR listings.
std::string name_of_input(const Program& program, const EmitterProgram& emitter, ir::Input input);

} // namespace mote
