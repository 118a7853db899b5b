#include "runtime/scheduler.hpp"

#include "format/limits.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// A burst this many seconds after the end of a step still belongs to it, so rounding cannot move it on.
constexpr double time_margin = 1e-8;
// A sum of rates this close to a whole birth counts as one.
constexpr double birth_margin = 1e-7;
// More than any emitter holds, and few enough that the counts of a long run cannot overflow.
constexpr double most_births_at_once = 1e9;

// Expressions may give anything.
double sane(double births) { return births > 0 ? std::min(births, most_births_at_once) : 0; }

} // namespace

Scheduler::Scheduler(const Schedule& schedule, int steps_per_second)
    : schedule_(&schedule), steps_per_second_(steps_per_second), rates_(schedule.rates),
      position_(schedule.position), copies_(schedule.copies) {
    for (const Schedule::Burst& burst : schedule.bursts)
        burst_counts_.emplace_back(burst.count);
    if (schedule.needs_nearest_copy) {
        positions_.resize(schedule.copies);
        nearest_.resize(schedule.copies);
    }
    births_.batches.reserve(2 * std::min<size_t>(schedule.bursts.size() + 1, 4) * schedule.copies);
}

void Scheduler::reset() { std::fill(copies_.begin(), copies_.end(), Copy{}); }

void Scheduler::continue_from(const Scheduler& earlier, double time, std::span<double> uniforms) {
    uniforms_ = uniforms;
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        copies_[copy] = {copy < earlier.copies_.size() ? earlier.copies_[copy].owed : 0, position_at(time)};
    }
    if (schedule_->needs_nearest_copy)
        measure_copies(time);
}

Point Scheduler::position_at(double time) {
    set(Uniform::time, time);
    position_.run(uniforms_);
    return {position_.output(0), position_.output(1), position_.output(2)};
}

void Scheduler::measure_copies(double time) {
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        positions_[copy] = position_at(time);
    }
    finder_.find(positions_, Schedule::no_other_copy, nearest_);
}

const Births& Scheduler::plan(int64_t step, std::span<double> uniforms) {
    const Schedule& schedule = *schedule_;
    uniforms_ = uniforms;
    step_ = static_cast<uint32_t>(step);
    births_.batches.clear();
    births_.count = 0;

    // One step's `to` is computed exactly as the next one's `from`, so nothing falls between or in both.
    const double from = static_cast<double>(step - 1) / steps_per_second_ - schedule.start;
    const double to = static_cast<double>(step) / steps_per_second_ - schedule.start;
    if (schedule.needs_nearest_copy)
        measure_copies(schedule.start + (from + to) / 2);
    if (to + time_margin < 0 || (!schedule.loop && from > schedule.duration))
        return births_;

    const auto loop_at = [&](double elapsed) {
        return schedule.loop ? static_cast<int64_t>(std::max(elapsed, 0.0) / schedule.duration) : 0;
    };
    for (int64_t loop = loop_at(from - 2 * time_margin); loop <= loop_at(to + 2 * time_margin); ++loop) {
        const double began = schedule.loop ? static_cast<double>(loop) * schedule.duration : 0;
        const Window window{loop, schedule.start + began, from - began, to - began};
        for (uint32_t copy = 0; copy < schedule.copies; ++copy) {
            set(Uniform::copy, copy);
            set(Uniform::nearest_copy, nearest_.empty() ? 0 : nearest_[copy]);
            plan_bursts(window, copy);
            if (schedule.flows)
                plan_flow(window, copy);
        }
    }
    return births_;
}

void Scheduler::plan_bursts(const Window& window, uint32_t copy) {
    for (size_t i = 0; i < burst_counts_.size(); ++i) {
        const Schedule::Burst& burst = schedule_->bursts[i];
        const auto happened_by = [&](double moment) {
            const double count = std::floor((moment + time_margin - burst.time) / burst.interval) + 1;
            return static_cast<int64_t>(std::clamp(count, 0.0, burst.occurrences));
        };
        for (int64_t occurrence = happened_by(window.from); occurrence < happened_by(window.to);
             ++occurrence) {
            const double moment = burst.time + static_cast<double>(occurrence) * burst.interval;
            set(Uniform::time, window.origin + moment);
            set(Uniform::occurrence, static_cast<uint32_t>(window.loop * 65'537 + occurrence));
            burst_counts_[i].run(uniforms_);
            const double count = sane(burst_counts_[i].output(0));
            add(count, (window.to - moment) * steps_per_second_, 0, count, copy);
        }
    }
}

void Scheduler::plan_flow(const Window& window, uint32_t copy) {
    const Schedule& schedule = *schedule_;
    const double from = std::max(window.from, 0.0), to = std::min(window.to, schedule.duration);
    if (to <= from)
        return;
    set(Uniform::time, window.origin + (from + to) / 2);
    rates_.run(uniforms_);
    double amount = sane(rates_.output(0) * (to - from));

    Copy& state = copies_[copy];
    if (schedule.counts_distance) {
        // Going back to the start of a loop is a jump, not a journey.
        const double last_moment = schedule.loop ? schedule.duration - 2 * Schedule::loop_margin : to;
        const Point a = from == 0 ? position_at(window.origin) : state.last_position;
        const Point b = state.last_position = position_at(window.origin + std::min(to, last_moment));
        amount += sane(rates_.output(1) * std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]));
    }

    const double count = std::floor(state.owed + amount + birth_margin);
    if (count > 0 && amount > 0) {
        const double spacing = (to - from) / amount;
        const double first = std::min(from + (1 - state.owed) * spacing, to);
        add(count, (window.to - first) * steps_per_second_, count > 1 ? spacing * steps_per_second_ : 0, 0,
            copy);
        state.owed -= count;
    }
    state.owed += amount;
}

void Scheduler::add(double count, double steps_before_end, double spacing, double burst_size, uint32_t copy) {
    if (count > 0 && births_.count < limits::emitter_particles) {
        // What rounding leaves of a birth that is exactly at the end of the step.
        const double lag = steps_before_end < time_margin * steps_per_second_ ? 0 : steps_before_end;
        births_.batches.push_back({static_cast<uint32_t>(births_.count), step_, static_cast<float>(lag),
                                   static_cast<float>(spacing), static_cast<float>(burst_size),
                                   static_cast<float>(copy)});
    }
    births_.count += static_cast<uint64_t>(count);
}

} // namespace mote
