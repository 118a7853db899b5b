#pragma once

#include "runtime/scheduler.hpp"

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

    // The next three change the course of the effect, so seeking back then gives another past.
    // Takes over the clock and particles of a player of an earlier version of the effect, with emitters
    // matched by name. False, and nothing is done, if that steps at another rate.
    bool continue_from(Player& earlier);
    // For a program for editing: the effect glides there in the next `seconds`, or jumps there with 0.
    void move_to(const Point& origin, double seconds);
    // Stops the births of rates and bursts until a restart or `light`, and scatters the particles.
    void put_out();
    void light() { is_out_ = false; }
    bool is_out() const { return is_out_; }

    struct Checkpoint;
    std::shared_ptr<const Checkpoint> save();
    void restore(const Checkpoint& checkpoint); // One that this player saved.
    static size_t bytes_of(const Checkpoint& checkpoint);

    // `view` is the direction that the camera looks in.
    Instances prepare(size_t emitter, size_t draw, const Point& view);
    // What the emitter's kernels read at `time()`, for one that the host runs itself.
    std::span<const double> uniforms(size_t emitter) const { return inputs_of(emitter).uniforms; }
    // These two read back from a GPU. The particles are those alive at `time()`, by id.
    std::vector<ParticleState> particles(size_t emitter);
    Population population(size_t emitter) { return emitters_[emitter].simulator->population(); }

    // What the host spent on the emitter's own part of the last step. For a GPU, that is only issuing the
    // work.
    double step_seconds(size_t emitter) const { return emitters_[emitter].step_seconds; }

    static constexpr double longest_frame = 0.25; // Seconds.
    static constexpr double latest_time = 1e9;

private:
    struct Playing {
        Scheduler scheduler;
        std::unique_ptr<Simulator> simulator;
        ir::HostEvaluator substeps;
        uint64_t births = 0;
        bool skipping = false;
        double step_seconds = 0;
    };

    void set(Uniform which, double value) { uniforms_[static_cast<size_t>(which)] = value; }
    void set_clock();
    void step(int64_t goal);
    void advance(size_t emitter);
    void steer_origin();
    KernelInputs inputs_of(size_t emitter) const {
        return {uniforms_, emitters_[emitter].scheduler.nearest_copy()};
    }

    std::shared_ptr<const Program> program_;
    std::vector<Playing> emitters_;
    std::vector<double> uniforms_;
    int64_t step_ = 0; // The last one done; step 0 ends at time 0.
    double time_ = 0;
    bool is_out_ = false;
    Point origin_goal_{};
    double arrival_ = 0; // The time at which the origin reaches its goal.
};

} // namespace mote
