#pragma once

#include "runtime/scheduler.hpp"
#include "runtime/surface_sampler.hpp"
#include "runtime/transform_interpolator.hpp"

namespace mote {

// One trigger of an event that has a name. See mote_event.
struct HostEvent {
    uint32_t emitter, event; // Indices.
    uint32_t particle, count;
    double time;
    Point position, velocity, normal;
};

// Steps the simulators of one effect. The clock is a count of fixed steps, so it stays exact after days.
class Player {
public:
    Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator,
           std::shared_ptr<Level> level = std::make_shared<Level>());

    const Program& program() const { return *program_; }
    Level& level() const { return *level_; }
    void* user_data = nullptr; // For the level's segments.

    // Returns to the state after construction, and keeps the memory. Requires `is_reusable`.
    void reset();
    bool is_reusable() const { return !has_raised_capacity_; }
    size_t particle_bytes() const; // The memory that the simulators hold for particles on the CPU.

    // Restarts the effect, because live particles recompute their random numbers from the seed.
    void set_seed(uint32_t seed);
    // Takes effect at once. `values` has one number for each component, clamped to the parameter's range.
    void set_parameter(size_t parameter, std::span<const double> values);
    std::span<const double> parameter(size_t index) const {
        const ParameterSlot& slot = program_->parameters[index];
        return std::span(mounts_[0].uniforms).subspan(slot.first_uniform, slot.initial.size());
    }
    // These two take effect at once, and require a program compiled for embedding. See
    // Scheduler::set_quality.
    void set_tint(const std::array<double, 4>& tint);
    void set_quality(double quality);
    double opacity() const { return opacity_; } // The tint's alpha.

    void restart();
    // Advances to `time`, in seconds, including any spawn at exactly that time. Seeking back replays from the
    // start. The events up to `time` are not reported.
    void seek(double time);
    int64_t steps_to_seek(double time); // Returns how many steps a seek to a later time would simulate.
    // Advances by a frame's duration, clamped to `max_frame_seconds` so that a stall leaves no backlog.
    // The clamped duration is then multiplied by `speed`.
    void play(double seconds, double speed = 1);
    // These three do the same as `play`, but let many players share each call to the level:
    //
    //     for (player.begin_play(seconds, 1); player.begin_step(); player.end_step())
    //         player.level().resolve();
    void begin_play(double seconds, double speed);
    bool begin_step();
    void end_step();
    double time() const { return time_; }
    // False until the first step after construction or a restart.
    bool has_started() const { return step_ != step_before_start(); }

    // Chooses whether to keep the events that have a name, from time 0 on.
    void listen_to_events(bool listens);
    // Appends the events up to `time()` that have not been taken, in order of time, and returns how many were
    // dropped. Without `waits`, those from a GPU come in a later call. With `is_final`, it also appends those
    // from the rest of the last step.
    uint64_t take_events(std::vector<HostEvent>& events, bool waits, bool is_final = false);

    // The next functions change the simulation in ways that a replay does not reproduce.

    // Adopts the clock and particles of a previous version of the effect, matching emitters by name. Returns
    // false and changes nothing if `previous` has another step rate or no particle state to adopt.
    bool continue_from(Player& previous);
    // Moves the effect, as far as the program's purpose allows. With `interpolate`, the effect travels there
    // during the next `play` or `seek`; without, it teleports.
    void set_transform(const InstanceTransform& transform, bool interpolate);
    const InstanceTransform& transform() const { return mounts_[0].motion.target(); }
    // Gives an emitter and its descendants a transform in place of the effect's, or takes it away. The first
    // is a teleport, as is the next after the effect's own. The emitter must not have a parent.
    void bind_emitter(size_t emitter, const std::optional<InstanceTransform>& transform, bool interpolate);
    // Returns the mesh on which an emitter spawns, or null for its own shape. It must `accept_mesh`.
    std::shared_ptr<SurfaceSampler>& surface(size_t emitter) { return emitters_[emitter].surface; }
    // Moves the effect with all of its particles, which does not disturb them.
    void translate(const Point& offset);
    // Sets the velocity that particles inherit. Without one, it is measured from the transforms.
    void set_velocity(const std::optional<InstanceVelocity>& velocity);
    // Puts the `world` colliders at the current transform, as a restart does. Existing world-space particles
    // keep the colliders that they had. Requires a program compiled for embedding.
    void place_colliders();
    // Spawns `count` particles now in each copy of the emitter. Requires a program compiled for embedding.
    void burst(size_t emitter, uint32_t count);
    // Spawns a particle in the emitter, whatever its schedule and its parent, so that it has something to
    // draw.
    void prime(size_t emitter);
    // Stops rates and bursts until `restart` or `resume_emitting`. Events still spawn particles.
    void stop_emitting() { is_stopped_ = true; }
    void extinguish(); // Stops emitting and scatters the particles.
    void resume_emitting() { is_stopped_ = false; }
    bool is_stopped() const { return is_stopped_; }
    bool will_emit() const;

    struct Checkpoint;
    std::shared_ptr<const Checkpoint> save();
    // Requires a checkpoint that this player saved, or else one of the same program if
    // `can_share_checkpoints`.
    void restore(const Checkpoint& checkpoint);
    bool can_share_checkpoints() const;
    static size_t checkpoint_bytes(const Checkpoint& checkpoint);

    // These call the Simulator functions of the same names, at `time()`.
    VertexData prepare(size_t emitter, size_t draw, const Point& view) {
        return emitters_[emitter].simulator->prepare(draw, frame_inputs(emitter), view);
    }
    Slicing slicing(size_t emitter, size_t draw) const { return emitters_[emitter].simulator->slicing(draw); }
    VertexData prepare_slice(size_t emitter, size_t draw, size_t first, const Point& view) const {
        return emitters_[emitter].simulator->prepare_slice(draw, first, frame_inputs(emitter), view);
    }
    bool expand_bounds(size_t emitter, const std::function<bool(const BoundingBox&)>& is_enough) {
        return emitters_[emitter].simulator->expand_bounds(frame_inputs(emitter), is_enough);
    }
    // Returns a box that contains the emitter's particles, without reading them. The box may be infinite.
    BoundingBox conservative_bounds(size_t emitter) const {
        return mounts_[emitters_[emitter].mount].motion.bounds(program_->emitters[emitter].bounding_radius);
    }
    // Keeps a box around everything that the effect draws, until the effect next changes.
    void cache_bounds(const BoundingBox& bounds) { cached_bounds_ = {frame_number_, bounds}; }
    const BoundingBox* cached_bounds() const {
        return cached_bounds_.frame_number == frame_number_ ? &cached_bounds_.box : nullptr;
    }
    // Returns the uniforms at `time()`, for evaluating a kernel on the host.
    std::span<const double> uniforms() const { return mounts_[0].frame_uniforms; }
    std::span<const double> uniforms(size_t emitter) const {
        return mounts_[emitters_[emitter].mount].frame_uniforms;
    }

    struct RecentCounts {
        std::vector<ParticleCounts>
            emitters; // All were counted at one time. They are 0 until the first arrive.
        // Whether neither the schedule nor the host has spawned since then. If so, zeros are still true.
        bool includes_last_spawn = false;
    };
    // Returns the newest counts that are known without waiting for the GPU, and requests newer ones. On `cpu`
    // they are current.
    const RecentCounts& recent_counts();

    // These wait for the GPU on a GPU back end. `particles` returns those alive at `time()`, ordered by
    // id. If `custom_values` is given, it gets each one's EmitterProgram::custom_columns in turn.
    std::vector<ParticleState> particles(size_t emitter, std::vector<float>* custom_values = nullptr);
    void append_lights(std::vector<ParticleLight>& lights);
    ParticleCounts particle_counts(size_t emitter) {
        return emitters_[emitter].simulator->particle_counts(frame_inputs(emitter));
    }
    std::optional<BoundingBox> bounds(size_t emitter); // Contains everything that the emitter draws.
    // Returns the CPU time of the emitter's last step, in a program compiled for editing. On a GPU back end
    // this is only the time to submit the work.
    double step_seconds(size_t emitter) const { return emitters_[emitter].step_seconds; }

    static constexpr double max_frame_seconds = 0.25;
    static constexpr double max_time = 1e9; // Seconds.

private:
    // A transform that emitters follow, with the uniforms that they read in a step and in a frame.
    struct Mount {
        TransformInterpolator motion;
        std::vector<double> uniforms, frame_uniforms;
        bool teleports_next = false;
    };
    struct EmitterState {
        Scheduler scheduler;
        std::unique_ptr<Simulator> simulator;
        uint32_t spawned = 0; // By the schedule and the host, modulo 2^32 like ids.
        uint32_t mount = 0;
        bool has_never_spawned = true;
        bool is_skipping = false;
        double step_seconds = 0;
        std::shared_ptr<SurfaceSampler> surface = nullptr;
    };

    std::vector<double>& step_uniforms(size_t emitter) { return mounts_[emitters_[emitter].mount].uniforms; }
    void set_everywhere(size_t uniform, double value);
    double seconds_at(int64_t step, double steps_before_end = 0) const {
        return (static_cast<double>(step) - steps_before_end) / program_->steps_per_second;
    }
    int64_t step_before_start() const;
    int64_t step_at(double time) const;
    void set_clock(size_t emitter);
    void set_frame(int64_t step, double time);
    void write_frames(); // After a change of the mounts.
    void begin_advance(double time);
    void begin_run(size_t first, size_t last, int64_t target_step);
    void finish_run();
    void skip_ahead();
    int64_t last_skippable_step(size_t emitter, int64_t target_step, double muted_until);
    void begin_emitter_step(size_t index);
    void advance_emitter(size_t index, bool is_last);
    void spawn(size_t emitter, const SpawnRequest& request, const KernelInputs& inputs);
    void spawn_in_emitter(size_t index, Scheduler::StepPart part, bool is_last);
    void spawn_until(double steps_before_end, bool is_last);
    void dispatch_events(bool is_last);
    void discard_events();
    void receive_events(uint32_t emitter, uint32_t event, const SpawnRequest& queued);
    double frame_lag() const { return mounts_[0].frame_uniforms[static_cast<size_t>(Uniform::lag)]; }
    void move_mount(size_t mount, const InstanceTransform& transform, bool interpolate);
    void apply_teleport(size_t mount, const Point& from); // Updates the emitters after a mount has jumped.
    void relocate(size_t emitter, const Point& from);
    void raise_capacity(size_t emitter, std::vector<bool>& raised);
    KernelInputs step_inputs(size_t emitter, bool is_last = false) const {
        const Mount& mount = mounts_[emitters_[emitter].mount];
        return {mount.uniforms, emitters_[emitter].scheduler.nearest_copy(),
                step_,          is_last ? mount.frame_uniforms : std::span<const double>(),
                frame_number_,  level_.get(),
                user_data};
    }
    KernelInputs frame_inputs(size_t emitter) const {
        return {uniforms(emitter),
                emitters_[emitter].scheduler.nearest_copy(),
                step_,
                uniforms(emitter),
                frame_number_,
                level_.get()};
    }

    std::shared_ptr<const Program> program_;
    uint64_t frame_number_ = 0; // Changes whenever the particles or the uniforms of a frame do.
    struct {
        uint64_t frame_number = 0;
        BoundingBox box;
    } cached_bounds_;
    std::vector<EmitterState> emitters_;
    std::vector<Mount> mounts_; // The effect's own comes first.
    std::shared_ptr<Level> level_;
    int64_t step_ = 0; // The last completed step. Step 0 ends at time 0.
    double time_ = 0, quality_ = 1, opacity_ = 1;
    bool is_stopped_ = false, has_raised_capacity_ = false;
    // Set once the host has moved the effect. Spawns after a frame's time then wait for the next transform.
    bool is_moved_ = false;
    double unspawned_ = 0; // The fraction of step `step_`, at its end, whose spawns are waiting.
    // The emitters in [first, last) are being stepped to the end of `target_step`.
    struct {
        size_t first = 0, last = 0;
        int64_t target_step = 0;
        bool is_long = false;
    } run_;
    // Events up to this time are not reported. It is infinite if nobody listens.
    double muted_until_ = std::numeric_limits<double>::infinity();
    std::vector<HostEvent> early_events_; // Those after `time()`. Positions are relative to Uniform::shift.
    uint64_t dropped_events_ = 0;
    // The sum of `spawned` when the pending counts were requested, and when those that have arrived were.
    struct {
        std::optional<uint64_t> pending, arrived;
        uint64_t frame_number = 0; // Of the last request.
    } count_requests_;
    RecentCounts recent_counts_;
    std::vector<int64_t> skippable_until_; // For each emitter, during a long seek.
};

} // namespace mote
