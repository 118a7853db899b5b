#pragma once

#include "runtime/scheduler.hpp"
#include "runtime/transform_interpolator.hpp"

namespace mote {

// A playing effect. The clock is a count of steps, so it is as exact after days as at the start.
class Player {
public:
    Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator);

    const Program& program() const { return *program_; }

    // Restarts, since the particles in flight recompute their random numbers from it.
    void set_seed(uint32_t seed);
    // Takes effect at once. There is a value for each component, and it is clamped to the parameter's range.
    void set_parameter(size_t parameter, std::span<const double> values);
    std::span<const double> parameter(size_t index) const {
        const ParameterSlot& slot = program_->parameters[index];
        return std::span(uniforms_).subspan(slot.first_uniform, slot.initial.size());
    }

    void restart();
    // To the state that holds the births in [0, time]. Going back replays from the start.
    void seek(double time);
    // By a frame's wall time. A long stall is cut short, so that it leaves no backlog to work off.
    void play(double seconds);
    double time() const { return time_; }

    // The next ones change the course of the effect, so seeking back then gives another past.

    // Takes over the clock and particles of a player of an earlier version of the effect, with emitters
    // matched by name. False, and nothing is done, if that steps at another rate or has no state to give.
    bool continue_from(Player& earlier);
    // As far as the program's purpose allows. It glides there through the next `play` or `seek`, or jumps.
    void set_transform(const InstanceTransform& stance, bool glides);
    // Gives birth now, in each of the emitter's copies. For a program for embedding.
    void burst(size_t emitter, uint32_t count);
    // Stops the births of rates and bursts, until a restart or `light`.
    void stop() { is_stopped_ = true; }
    void extinguish(); // Stops, and scatters the particles.
    void light() { is_stopped_ = false; }
    bool is_stopped() const { return is_stopped_; }
    bool will_emit() const;

    struct Checkpoint;
    std::shared_ptr<const Checkpoint> save();
    void restore(const Checkpoint& checkpoint); // One that this player saved.
    static size_t bytes_of(const Checkpoint& checkpoint);

    // These are as in Simulator, at `time()`.
    Instances prepare(size_t emitter, size_t draw, const Point& view) {
        return emitters_[emitter].simulator->prepare(draw, frame_inputs(emitter), view);
    }
    bool expand_bounds(size_t emitter, const std::function<bool(const BoundingBox&)>& is_enough) {
        return emitters_[emitter].simulator->expand_bounds(frame_inputs(emitter), is_enough);
    }
    // A box that the emitter cannot have left, known without a look at its particles. It may be infinite.
    BoundingBox conservative_bounds(size_t emitter) const {
        return carriage_.surroundings(program_->emitters[emitter].bounding_radius);
    }
    // What kernels read at `time()`, for one that the host runs itself.
    std::span<const double> uniforms() const { return frame_; }

    // These three read back from a GPU. The particles are those alive at `time()`, by id.
    std::vector<ParticleState> particles(size_t emitter);
    ParticleCounts particle_counts(size_t emitter) {
        return emitters_[emitter].simulator->particle_counts(frame_inputs(emitter));
    }
    std::optional<BoundingBox> bounds(size_t emitter); // Around all that it draws.
    // What the host spent on the emitter's own part of the last step. For a GPU, that is only issuing the
    // work.
    double step_seconds(size_t emitter) const { return emitters_[emitter].step_seconds; }

    static constexpr double max_frame_seconds = 0.25; // Seconds.
    static constexpr double max_time = 1e9;

private:
    struct Playing {
        Scheduler scheduler;
        std::unique_ptr<Simulator> simulator;
        uint32_t births = 0; // Of its schedule; it wraps as ids do.
        bool is_fresh = true;
        bool skipping = false;
        double step_seconds = 0;
    };

    void set(Uniform which, double value) { uniforms_[static_cast<size_t>(which)] = value; }
    double seconds_at(int64_t step) const { return static_cast<double>(step) / program_->steps_per_second; }
    int64_t step_before_start() const;
    void set_clock();
    void set_frame(int64_t step, double time);
    void run(size_t first, size_t last, int64_t goal);
    int64_t last_forgotten_step(size_t emitter, int64_t goal);
    void step_emitter(size_t index, bool is_forgotten, bool is_last);
    void follow_jump(const Point& from); // Of the carriage.
    void raise_capacity(size_t emitter, std::vector<bool>& opened);
    KernelInputs step_inputs(size_t emitter, bool is_last = false) const {
        return {uniforms_, emitters_[emitter].scheduler.nearest_copy(), step_,
                is_last ? frame_ : std::span<const double>(), frame_number_};
    }
    KernelInputs frame_inputs(size_t emitter) const {
        return {frame_, emitters_[emitter].scheduler.nearest_copy(), step_, frame_, frame_number_};
    }

    std::shared_ptr<const Program> program_;
    std::vector<Playing> emitters_;
    std::vector<double> uniforms_, frame_;
    uint64_t frame_number_ = 0;
    int64_t step_ = 0; // The last one done; step 0 ends at time 0.
    double time_ = 0;
    bool is_stopped_ = false;
    TransformInterpolator carriage_;
    std::vector<int64_t> forgotten_until_; // For each emitter, during a long seek.
};

} // namespace mote
