#include "runtime/scheduler.hpp"

#include "compiler/analysis/emitter_bounds.hpp"
#include "format/limits.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

// `moment` is in seconds since its loop began.
double happened_by(const Schedule::Burst& burst, double moment) {
    return std::clamp(std::floor((moment + time_margin - burst.time) / burst.interval) + 1, 0.0,
                      burst.occurrences);
}

} // namespace

Scheduler::Scheduler(const Schedule& schedule, int steps_per_second)
    : schedule_(&schedule), steps_per_second_(steps_per_second), last_birth_(last_spawn_time(schedule)),
      rates_(schedule.rates), position_(schedule.position), copies_(schedule.copies) {
    for (const Schedule::Burst& burst : schedule.bursts)
        burst_counts_.emplace_back(burst.count);
    if (schedule.needs_nearest_copy) {
        positions_.resize(schedule.copies);
        nearest_.resize(schedule.copies);
    }
    births_.batches.reserve(2 * std::min<size_t>(schedule.bursts.size() + 1, 4) * schedule.copies);
}

void Scheduler::reset() { std::fill(copies_.begin(), copies_.end(), Copy{}); }

void Scheduler::Copy::restart_at(double seconds, double new_rate) {
    owed = total_at(seconds) - std::exchange(born, 0);
    since = seconds;
    rate = new_rate;
}

double Scheduler::Copy::take_due(double seconds) {
    const double total = total_at(seconds);
    const double due = std::max(std::floor(total + birth_margin + total * 0x1p-51) - born, 0.0);
    born += due;
    return due;
}

void Scheduler::continue_from(const Scheduler& earlier, int64_t step, std::span<double> uniforms) {
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        Copy state = copy < earlier.copies_.size() ? earlier.copies_[copy] : Copy{};
        state.restart_at(earlier.emitting_seconds(step), 0);
        copies_[copy] = state;
    }
    const double time = static_cast<double>(step) / steps_per_second_;
    relocate(time, uniforms);
    if (schedule_->needs_nearest_copy)
        measure_copies(time);
}

void Scheduler::relocate(double time, std::span<double> uniforms) {
    uniforms_ = uniforms;
    for (uint32_t copy = 0; schedule_->has_distance_rate && copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        copies_[copy].last_position = position_at(time);
    }
}

double Scheduler::emitting_seconds(int64_t step) const {
    return std::max(schedule_->loop ? seconds_at(step) : std::min(seconds_at(step), schedule_->duration),
                    0.0);
}

int64_t Scheduler::loop_at(double seconds) const {
    return schedule_->loop ? static_cast<int64_t>(std::max(seconds, 0.0) / schedule_->duration) : 0;
}

double Scheduler::rate_now() {
    rates_.run(uniforms_);
    return rates_.output(0) > 0 ? std::min(rates_.output(0), most_births_at_once * steps_per_second_) : 0;
}

double Scheduler::burst_size(size_t burst) {
    burst_counts_[burst].run(uniforms_);
    return sane(burst_counts_[burst].output(0));
}

bool Scheduler::is_over(int64_t step) const {
    return static_cast<double>(step) / steps_per_second_ >= last_birth_;
}

uint32_t Scheduler::skip(int64_t from, int64_t to, std::span<double> uniforms) {
    const Schedule& schedule = *schedule_;
    uniforms_ = uniforms;
    // Only the last two loops can have some still to come.
    const auto occurrences_by = [&](const Schedule::Burst& burst, int64_t step) {
        const int64_t last = loop_at(seconds_at(step) + 2 * time_margin),
                      first = std::max<int64_t>(last - 1, 0);
        double count = first > 0 ? static_cast<double>(first) * burst.occurrences : 0;
        for (int64_t loop = first; loop <= last; ++loop)
            count += happened_by(burst, seconds_at(step) -
                                            (loop > 0 ? static_cast<double>(loop) * schedule.duration : 0));
        return count;
    };
    const auto wrapped = [](double count) { return static_cast<uint32_t>(std::fmod(count, 0x1p32)); };

    uint32_t births = 0;
    for (uint32_t copy = 0; copy < schedule.copies; ++copy) {
        set(Uniform::copy, copy);
        for (size_t i = 0; i < schedule.bursts.size(); ++i)
            births += wrapped(burst_size(i)) * wrapped(occurrences_by(schedule.bursts[i], to) -
                                                       occurrences_by(schedule.bursts[i], from));
        if (const double rate = rate_now(); rate != copies_[copy].rate)
            copies_[copy].restart_at(emitting_seconds(from), rate);
        births += wrapped(copies_[copy].take_due(emitting_seconds(to)));
    }
    return births;
}

double Scheduler::most_births_within(double seconds, std::span<double> uniforms) {
    uniforms_ = uniforms;
    EmissionBounds output{.burst_counts = std::vector<double>(burst_counts_.size())};
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        output.rate += rate_now();
        for (size_t i = 0; i < burst_counts_.size(); ++i)
            output.burst_counts[i] += burst_size(i);
    }
    return output.spawns_within(*schedule_, seconds);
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

const SpawnRequest& Scheduler::plan(int64_t step, std::span<double> uniforms) {
    const Schedule& schedule = *schedule_;
    uniforms_ = uniforms;
    step_ = static_cast<uint32_t>(step);
    births_.batches.clear();
    births_.count = 0;

    // One step's `to` is computed exactly as the next one's `from`, so nothing falls between or in both.
    const double from = seconds_at(step - 1), to = seconds_at(step);
    if (schedule.needs_nearest_copy)
        measure_copies(schedule.start + (from + to) / 2);
    if (to + time_margin < 0 || (!schedule.loop && from > schedule.duration))
        return births_;

    for (int64_t loop = loop_at(from - 2 * time_margin); loop <= loop_at(to + 2 * time_margin); ++loop) {
        const double began = schedule.loop ? static_cast<double>(loop) * schedule.duration : 0;
        const Window window{loop, schedule.start + began, from - began, to - began, from, to};
        for (uint32_t copy = 0; copy < schedule.copies; ++copy) {
            set(Uniform::copy, copy);
            set(Uniform::nearest_copy, nearest_.empty() ? 0 : nearest_[copy]);
            plan_bursts(window, copy);
            if (schedule.has_rate)
                plan_flow(window, copy);
        }
    }
    return births_;
}

void Scheduler::plan_bursts(const Window& window, uint32_t copy) {
    for (size_t i = 0; i < burst_counts_.size(); ++i) {
        const Schedule::Burst& burst = schedule_->bursts[i];
        const auto end = static_cast<int64_t>(happened_by(burst, window.to));
        for (auto occurrence = static_cast<int64_t>(happened_by(burst, window.from)); occurrence < end;
             ++occurrence) {

            const double moment = burst.time + static_cast<double>(occurrence) * burst.interval;
            set(Uniform::time, window.origin + moment);
            set(Uniform::occurrence, static_cast<uint32_t>(window.loop * 65'537 + occurrence));
            const double count = burst_size(i);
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
    const double rate = rate_now();
    // In seconds of emitting. At the ends of the step, these are not rounded by way of the loop.
    const double began = schedule.loop ? static_cast<double>(window.loop) * schedule.duration : 0;
    const double first_second = window.from > 0 ? window.step_from : began;
    const double last_second = window.to < schedule.duration ? window.step_to : began + schedule.duration;

    Copy& state = copies_[copy];
    if (rate != state.rate || schedule.has_distance_rate)
        state.restart_at(first_second, rate);
    const double owed = state.total_at(first_second) - state.born;
    double amount = rate * (to - from);
    if (schedule.has_distance_rate) {
        // Going back to the start of a loop is a jump, not a journey.
        const double last_moment = schedule.loop ? schedule.duration - 2 * Schedule::loop_margin : to;
        const Point a = from == 0 ? position_at(window.origin) : state.last_position;
        const Point b = state.last_position = position_at(window.origin + std::min(to, last_moment));
        const double by_distance = sane(rates_.output(1) * std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]));
        amount += by_distance;
        state.owed += by_distance;
    }

    if (const double count = amount > 0 ? state.take_due(last_second) : 0; count > 0) {
        const double spacing = (to - from) / amount;
        const double first = std::min(from + (1 - owed) * spacing, to);
        add(count, (window.to - first) * steps_per_second_, count > 1 ? spacing * steps_per_second_ : 0, 0,
            copy);
    }
}

void Scheduler::add(double count, double steps_before_end, double spacing, double size, uint32_t copy) {
    if (count > 0 && births_.count < limits::emitter_particles) {
        // What rounding leaves of a birth that is exactly at the end of the step.
        const double lag = steps_before_end < time_margin * steps_per_second_ ? 0 : steps_before_end;
        births_.batches.push_back({static_cast<uint32_t>(births_.count), step_, static_cast<float>(lag),
                                   static_cast<float>(spacing), static_cast<float>(size),
                                   static_cast<float>(copy)});
    }
    births_.count += static_cast<uint64_t>(count);
}

} // namespace mote
