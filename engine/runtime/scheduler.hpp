#pragma once

#include "runtime/nearest_neighbour.hpp"
#include "runtime/simulator.hpp"

namespace mote {

// Computes when an emitter spawns particles. It runs on the host, in double precision, for every back end.
class Scheduler {
public:
    explicit Scheduler(const EmitterProgram& emitter);

    void reset();
    // Multiplies the rates and the burst counts by a factor from 0 to 1. Unless it is 0, a few particles
    // always remain, because a lone flash or glow is not one of a crowd.
    void set_quality(double quality) { quality_ = quality; }
    // Updates `nearest_copy` for a step. Call it before the step's `plan`.
    void begin_step(int64_t step, std::span<double> uniforms);
    // A part of a step, in steps before its end. It excludes `from` and includes `to`.
    struct StepPart {
        double from, to;
    };
    // Returns the spawns in a part of a step, valid until the next call. Each part must start where the last
    // one ended. Overwrites the clock's and the schedule's entries of `uniforms`, as the other functions that
    // take it do.
    const SpawnRequest& plan(int64_t step, std::span<double> uniforms, StepPart part = {1, 0});
    // Continues, after `step`, from the scheduler of a previous version of the emitter.
    void continue_from(const Scheduler& previous, int64_t step, std::span<double> uniforms);
    // Records the emitter's position after a teleport, so that the jump does not count as distance travelled.
    void relocate(double time, std::span<double> uniforms);

    // Returns whether nothing spawns after a time in a step, by default its end.
    bool is_finished(int64_t step, double steps_before_end = 0) const;
    // Skips the steps in (from, to] in constant time, and returns how many particles `plan` would have
    // spawned, modulo 2^32 like ids. Requires constant rates.
    uint32_t skip(int64_t from, int64_t to, std::span<double> uniforms);
    // Returns an upper bound on the spawns in any interval of this length. Requires constant rates.
    double max_spawns_within(double seconds, std::span<double> uniforms);

    std::span<const float> nearest_copy() const { return nearest_; }

private:
    // The planned time that lies in one loop of the emitter. Times are seconds since that loop began.
    struct Window {
        int64_t loop;
        double origin; // The start of the loop, on the effect's clock.
        double from, to;
        double step_from, step_to; // All of the planned time, in seconds since the emitter's start.
    };
    // The emission state of one copy of the emitter. While the rate is constant, the spawn count is computed
    // from the time when the rate was set. Nothing accumulates per step, so skipping steps is exact.
    struct CopyState {
        double rate = 0;
        double since = 0;     // When the rate was set, in seconds of emission.
        double remainder = 0; // The fraction of a particle that had accumulated by then.
        double spawned = 0;   // Particles spawned since then.
        Point last_position{};

        double total_at(double seconds) const { return remainder + rate * (seconds - since); }
        void restart_at(double seconds, double new_rate);
        double take_due(double seconds);
    };

    void set(Uniform which, double value) { uniforms_[static_cast<size_t>(which)] = value; }
    Point position_at(double time, size_t first_output = 0);
    // Returns the total displacement of the position's discontinuities between two effect times.
    Point jumps_between(double from, double to);
    void update_nearest_copies(double time);
    void plan_bursts(const Window& window, uint32_t copy);
    void plan_continuous(const Window& window, uint32_t copy);
    double seconds_at(int64_t step, double steps_before_end = 0) const {
        return (static_cast<double>(step) - steps_before_end) / steps_per_second_ - schedule_->start;
    }
    double emitting_seconds(int64_t step) const;
    int64_t loop_at(double seconds) const;
    double thinned(double amount, bool thins, double particles_per_unit) const;
    double current_rate();
    double burst_size(size_t burst);
    void add_batch(double count, double steps_before_end, double spacing, double size, uint32_t copy);

    const Schedule* schedule_;
    double steps_per_second_;
    double last_spawn_time_, lifetime_, quality_ = 1;
    ir::HostEvaluator rates_, position_, first_branches_, later_branches_;
    std::vector<ir::HostEvaluator> burst_counts_;
    std::vector<CopyState> copies_;
    std::vector<Point> positions_;
    std::vector<float> nearest_;
    NearestNeighbourFinder finder_;

    std::span<double> uniforms_;
    uint32_t step_ = 0;
    double steps_after_part_ = 0;
    SpawnRequest request_;
};

} // namespace mote
