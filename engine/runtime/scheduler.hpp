#pragma once

#include "runtime/nearest_neighbour.hpp"
#include "runtime/simulator.hpp"

namespace mote {

// Works out when an emitter gives birth. It runs on the host, in double precision, for every back end.
class Scheduler {
public:
    Scheduler(const Schedule& schedule, int steps_per_second);

    void reset();
    // The births after the end of the step before, up to and with the end of this one.
    // It changes the clock's and the schedule's entries of `uniforms`.
    const SpawnRequest& plan(int64_t step, std::span<double> uniforms);
    // Goes on from where the schedule of an earlier version of the emitter was, after this step.
    void continue_from(const Scheduler& earlier, int64_t step, std::span<double> uniforms);
    // After the emitter has been put somewhere else, so that the way there does not count as travelled.
    void relocate(double time, std::span<double> uniforms);

    // Whether no step after this one has births.
    bool is_over(int64_t step) const;
    // These two are for a steady schedule. The first counts the births of the steps after `from`, up to and
    // with `to`, as planning each would have, and in the time of one. The count wraps as ids do.
    uint32_t skip(int64_t from, int64_t to, std::span<double> uniforms);
    double most_births_within(double seconds, std::span<double> uniforms);

    std::span<const float> nearest_copy() const { return nearest_; }

private:
    // The part of the step that lies in one loop, in seconds since that loop began.
    struct Window {
        int64_t loop;
        double origin; // Of the loop, on the effect's clock.
        double from, to;
        double step_from, step_to; // The whole step, in seconds since the emitter's start.
    };
    // While the rate stays the same, births are worked out from the moment when it was set. So nothing is
    // summed up step by step, and skipping steps gives the very same numbers.
    struct Copy {
        double rate = 0;
        double since = 0; // Seconds of emitting.
        double owed = 0;  // The fraction of a birth that had built up by then.
        double born = 0;  // Since then.
        Point last_position{};

        double total_at(double seconds) const { return owed + rate * (seconds - since); }
        void restart_at(double seconds, double new_rate);
        double take_due(double seconds);
    };

    void set(Uniform which, double value) { uniforms_[static_cast<size_t>(which)] = value; }
    Point position_at(double time);
    void measure_copies(double time);
    void plan_bursts(const Window& window, uint32_t copy);
    void plan_flow(const Window& window, uint32_t copy);
    double seconds_at(int64_t step) const {
        return static_cast<double>(step) / steps_per_second_ - schedule_->start;
    }
    double emitting_seconds(int64_t step) const;
    int64_t loop_at(double seconds) const;
    double rate_now();
    double burst_size(size_t burst);
    void add(double count, double steps_before_end, double spacing, double size, uint32_t copy);

    const Schedule* schedule_;
    double steps_per_second_;
    double last_birth_;
    ir::HostEvaluator rates_, position_;
    std::vector<ir::HostEvaluator> burst_counts_;
    std::vector<Copy> copies_;
    std::vector<Point> positions_;
    std::vector<float> nearest_;
    NearestNeighbourFinder finder_;

    std::span<double> uniforms_;
    uint32_t step_ = 0;
    SpawnRequest births_;
};

} // namespace mote
