#pragma once

#include "effect/backend.hpp"
#include "format/value.hpp"
#include "ir/kernel.hpp"

#include <algorithm>
#include <optional>

// What an effect compiles to. It never changes, and all the instances that play it share it.
namespace mote {

struct Appearance;  // appearance.hpp
struct LoadedScene; // scenery.hpp

// The inputs of Bank::uniform. The parameters' components follow `count`.
enum class Uniform : uint32_t {
    time, // Seconds, at the end of the step.
    step, // The number of the step, as a word that wraps.
    lag,  // For a frame: how many steps before `time` it shows, from 0 up to 1.
    seed,
    substep,  // Which one this is, from 0,
    substeps, // and how many the step has.
    origin,   // In a program that can be moved: where the effect was at `origin_time`, and how it moves.
    origin_velocity = origin + 3,
    origin_time = origin_velocity + 3,
    axes, // In one for embedding: where its X, Y and Z point. It is simulated at its own size, and what is
    scale = axes + 9, // drawn is then multiplied by this,
    shift,            // and moved by this.
    copy = shift + 3, // These three are for the schedule, which the host runs for each copy and burst.
    nearest_copy,
    occurrence,
    count
};

// The inputs of Bank::birth. Those before `number` are the words of a SpawnBatch.
enum class SpawnInput : uint32_t {
    first,
    step,
    lag,
    spacing,
    burst_size,
    copy,
    is_event,
    inherit_velocity,
    position,
    velocity = position + 3,
    acceleration = velocity + 3,
    tint = acceleration + 3,
    number = tint + 3, // Within the batch.
    id
};

// Births that differ only in their number: evenly spaced in time, one at a time or in equal bursts.
struct SpawnBatch {
    uint32_t first; // How many births come before this batch, in its list.
    uint32_t step;  // The first birth is `lag` steps before the end of this step,
    float lag;
    float spacing;    // and each birth or burst this many steps after the one before.
    float burst_size; // 0 for births of a rate.
    float copy;
    // For the births of an event: the parent, in the world, at the first of them.
    float is_event = 0;
    float inherit_velocity = 0; // The share of its velocity.
    std::array<float, 3> position{}, velocity{}, acceleration{}, tint{1, 1, 1};
};
inline constexpr size_t spawn_batch_words = static_cast<size_t>(SpawnInput::number);
static_assert(sizeof(SpawnBatch) == spawn_batch_words * 4);

// The outputs of a `state` kernel: one row of `mote dump`.
struct ParticleState {
    uint32_t visible; // A flag: whether it is alive at the frame's time.
    uint32_t id;
    std::array<float, 3> position, velocity;
    float age, lifetime;
    std::array<float, 2> size;
    std::array<float, 4> color;
    float bounding_radius; // Metres from its position, past which nothing of it is drawn.
};

// Where one word of a record is kept.
struct RecordWord {
    enum class Kind { constant, plane, low_level, high_level } kind; // The last two are halves of a plane.
    uint32_t index; // Of the plane, or among the draw's constants.
};

// One renderer of an emitter. `look` gives each particle's record, ready to draw, as planes: an array for
// each value that is not a constant, and one for each two levels of a colour.
struct Draw {
    std::shared_ptr<const Appearance> appearance;
    ir::Kernel look;
    std::vector<RecordWord> words; // A multiple of 4.
    std::vector<float> constants;
    size_t drawn_planes = 0; // Those after these serve only the sort.

    enum class Order { as_born, far_first, old_first, young_first } order = Order::as_born;
    std::array<uint32_t, 3> sort_planes{};

    bool is_sorted() const { return order != Order::as_born; }
    // Particles are drawn as the sum of their sort planes, times these, falls; ties go by birth.
    // `view` is the direction that the camera looks in.
    std::array<float, 3> sort_weights(const std::array<double, 3>& view) const;
};

// When an emitter gives birth. Its kernels are uniform throughout.
struct Schedule {
    struct Burst {
        double time, interval;
        double occurrences; // In each loop; it may be infinite.
        ir::Kernel count;
    };

    double start = 0;    // On the effect's clock.
    double duration = 0; // It may be infinite.
    bool loop = false;
    uint32_t copies = 1;
    std::vector<Burst> bursts;
    bool has_rate = false, has_distance_rate = false, needs_nearest_copy = false;
    bool has_constant_rates = false; // Its rates and counts change only when a parameter does.
    ir::Kernel rates;                // Per second, per metre.
    ir::Kernel position;             // Of the emitter.

    // A moment this close before a loop's end, in seconds, belongs to the next loop.
    static constexpr double loop_margin = 1e-6;
    static constexpr float no_other_copy = 1e9F;
};

struct Capacity {
    enum class Origin { stated, derived, open_ended };

    Origin origin = Origin::derived;
    uint32_t particles = 0; // The most that may be alive at the end of a step.
    // The dead keep their slots for one more step, for the frames before its end.
    uint32_t initial_slots = 0;
    uint32_t max_slots = 0; // Above `initial_slots` where no bound could be proved: storage grows on demand.

    bool may_drop() const { return particles < max_slots; }
    // With room for births that the file does not foresee, up to what it states or else the limit.
    Capacity growable() const;
};

// A sum across particles, which a back end works out before each substep. The step reads it from Bank::sum.
struct Interaction {
    enum class Kind { total, all_pairs, within_radius, by_id };

    Kind kind = Kind::total;
    // What each particle publishes, for Bank::self and Bank::other; `within_radius` starts with its position.
    // A `total` is the sum of these.
    ir::Kernel probe;
    // Adds one pair's terms to Bank::sum, counted from 0. It gives nothing for a pair that is too far apart,
    // so a search need only miss none.
    ir::Kernel pair_kernel;
    ir::Kernel radius; // Uniform.
    std::vector<int32_t> id_offsets;
    size_t first_sum = 0, sums = 0;
    std::string_view force = {}; // The type of the one that asks for it.
};

// An event of an emitter. A kernel tells of it at each of several sites, such as the bounces of one step, by
// the words of a SpawnBatch whose `first` is how many births there are: mostly none.
struct EventOutput {
    size_t target = 0; // An emitter of the program.
    struct Sites {
        size_t first_output = 0, count = 0;
    };
    Sites in_spawn, in_step;
    uint32_t max_repeats = 1; // How many substeps of one step may tell of it, for one particle.
    uint32_t max_batches = 0; // More than this at once could not be born.

    size_t max_sites() const { return std::max(in_spawn.count, in_step.count); }
};

struct Attribute {
    std::string name;
    ir::Type type;
    // What it starts as for a particle in flight, when an edit adds it.
    // A point of the path that a trail follows, which lies in the world, starts at the position too.
    enum class Start { spawn_value, at_position, on_trail, at_infinity } start = Start::spawn_value;
};

// Lines that show an editor where something is. The kernel is uniform, and gives the two ends of each.
struct Gizmo {
    enum class Kind { shape, force, collider } kind;
    ir::Kernel ends;
};

// A particle's state at any step, straight from that at the end of its first.
struct ClosedForm {
    std::string unsupported_reason; // Why there is none; empty if there is.
    ir::Kernel flight;              // From the attributes that `spawn` gives, to those at Uniform::step.
    // Nothing that can change while it plays bears on the flight, so it always looks as stepping would.
    bool matches_stepping = false;
};

struct EmitterProgram {
    std::string name;
    SourceLocation location;
    Backend backend = Backend::automatic;
    Schedule schedule;
    Capacity capacity;
    int steps_per_second = 0; // The effect's.
    double max_lifetime = 0;  // Seconds; infinite if there is no bound.
    // Metres from where the effect has been, past which nothing of it is drawn; infinite if that is not
    // proved.
    double bounding_radius = 0;
    bool has_local_trails = false; // Its particles move with it, and remember their paths.
    bool can_be_killed = false;
    bool lives_until_killed = false; // With the parameters at their defaults, nothing else bounds its life.

    std::vector<Attribute> attributes;
    std::optional<uint32_t> copy_attribute; // There is one wherever a kernel reads Bank::copy.
    // Both give every attribute, then a flag: whether the particle is alive at the end of the step.
    // The events' sites follow.
    ir::Kernel spawn, step;
    ir::Kernel substeps; // Uniform: how many times to run `step`.
    std::vector<Interaction> interactions;
    std::vector<EventOutput> events;
    bool is_sub_emitter = false; // Events give birth in it.
    ClosedForm closed_form;
    // For a host that counts the living without stepping them: the step and lag of the birth, and the age in
    // steps at which it dies. The first reads Bank::birth, and the second the attributes.
    ir::Kernel lifespan_at_spawn, lifespan;

    ir::Kernel state;
    ir::Kernel extent; // Where it is drawn, and how far from there any of its renderers reaches.
    std::vector<Draw> draws;
    std::vector<Gizmo> gizmos; // In a program for editing.

    size_t sums() const {
        return interactions.empty() ? 0 : interactions.back().first_sum + interactions.back().sums;
    }
    size_t bytes_per_particle() const { return attributes.size() * 4; }
};

struct ParameterSlot {
    std::string name;
    size_t first_uniform;
    std::vector<double> initial;
    NumberRange range;
    bool is_color = false; // Its default is written in hex.
    std::string description = {};
};

enum class Purpose {
    playing,
    editing,  // It can be moved while it plays, and has gizmos.
    embedding // It can be moved, turned and scaled, and takes bursts on demand.
};

struct Program {
    std::string path, name;
    Purpose purpose = Purpose::playing;
    uint32_t seed = 0;
    int steps_per_second = 0;
    double prewarm = 0; // The longest, of this effect and those placed in it.
    std::vector<ParameterSlot> parameters;
    size_t uniform_count = 0;
    std::vector<EmitterProgram> emitters;
    // The emitters with events, in the order in which those give birth in a step. Parents come first, and a
    // cycle is gone round twice; what is left then is born in the next step, at its true age.
    std::vector<size_t> event_order;
    std::shared_ptr<const LoadedScene> loaded_scene;

    // On the effect's clock, with the parameters at their defaults.
    double end_time = 0;          // When the last particle has died; infinite if the effect goes on.
    double steady_state_time = 0; // When it has shown what it does.
};

// Those that run for each particle.
std::vector<std::pair<std::string, const ir::Kernel*>> named_kernels(const EmitterProgram& emitter);
std::string name_of_input(const Program& program, const EmitterProgram& emitter, ir::Input input);

} // namespace mote
