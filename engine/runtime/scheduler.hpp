#pragma once

#include "runtime/nearest.hpp"
#include "runtime/simulator.hpp"

namespace mote {

// Works out when an emitter gives birth. It runs on the host, in double precision, for every back end.
class Scheduler {
public:
    Scheduler(const Schedule& schedule, int steps_per_second);

    void reset();
    // The births after the end of the step before, up to and with the end of this one.
    // It changes the clock's and the schedule's entries of `uniforms`.
    const Births& plan(int64_t step, std::span<double> uniforms);
    // Goes on from where the schedule of an earlier version of the emitter was, at this time.
    void continue_from(const Scheduler& earlier, double time, std::span<double> uniforms);
    std::span<const float> nearest_copy() const { return nearest_; }

private:
    // The part of the step that lies in one loop, in seconds since that loop began.
    struct Window {
        int64_t loop;
        double origin; // Of the loop, on the effect's clock.
        double from, to;
    };
    struct Copy {
        double owed = 0; // The fraction of a birth that the rates have built up.
        Point last_position{};
    };

    void set(Uniform which, double value) { uniforms_[static_cast<size_t>(which)] = value; }
    Point position_at(double time);
    void measure_copies(double time);
    void plan_bursts(const Window& window, uint32_t copy);
    void plan_flow(const Window& window, uint32_t copy);
    void add(double count, double steps_before_end, double spacing, double burst_size, uint32_t copy);

    const Schedule* schedule_;
    double steps_per_second_;
    ir::HostEvaluator rates_, position_;
    std::vector<ir::HostEvaluator> burst_counts_;
    std::vector<Copy> copies_;
    std::vector<Point> positions_;
    std::vector<float> nearest_;
    NearestFinder finder_;

    std::span<double> uniforms_;
    uint32_t step_ = 0;
    Births births_;
};

} // namespace mote
