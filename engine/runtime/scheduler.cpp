#include "runtime/scheduler.hpp"

#include "compiler/analysis/emitter_bounds.hpp"
#include "format/limits.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace mote {
namespace {

// A burst this many seconds after the end of a step still belongs to that step, despite rounding.
constexpr double time_margin = 1e-8;
// An accumulated count this close to a whole particle spawns it.
constexpr double spawn_margin = 1e-7;
// More than any emitter holds, and small enough that the counts of a long run cannot overflow.
constexpr double max_spawns_at_once = 1e9;

// An expression may give a negative, huge or NaN count.
double clamp_spawn_count(double count) { return count > 0 ? std::min(count, max_spawns_at_once) : 0; }

// Returns how often a burst has fired by `moment`, in seconds since its loop began.
double occurrences_until(const Schedule::Burst& burst, double moment) {
    return std::clamp(std::floor((moment + time_margin - burst.time) / burst.interval) + 1, 0.0,
                      burst.occurrences);
}

} // namespace

Scheduler::Scheduler(const EmitterProgram& emitter)
    : schedule_(&emitter.schedule), steps_per_second_(emitter.steps_per_second),
      last_spawn_time_(last_spawn_time(*schedule_)), lifetime_(emitter.max_lifetime),
      rates_(schedule_->rates), position_(schedule_->position), first_branches_(schedule_->position_branches),
      later_branches_(schedule_->position_branches), copies_(schedule_->copies) {
    assert(steps_per_second_ > 0);
    const Schedule& schedule = *schedule_;
    for (const Schedule::Burst& burst : schedule.bursts)
        burst_counts_.emplace_back(burst.count);
    if (schedule.needs_nearest_copy) {
        positions_.resize(schedule.copies);
        nearest_.resize(schedule.copies);
    }
    request_.batches.reserve(2 * std::min<size_t>(schedule.bursts.size() + 1, 4) * schedule.copies);
}

void Scheduler::reset() { std::fill(copies_.begin(), copies_.end(), CopyState{}); }

void Scheduler::CopyState::restart_at(double seconds, double new_rate) {
    remainder = total_at(seconds) - std::exchange(spawned, 0);
    since = seconds;
    rate = new_rate;
}

double Scheduler::CopyState::take_due(double seconds) {
    const double total = total_at(seconds);
    const double due = std::max(std::floor(total + spawn_margin + total * 0x1p-51) - spawned, 0.0);
    spawned += due;
    return due;
}

void Scheduler::continue_from(const Scheduler& previous, int64_t step, std::span<double> uniforms) {
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        CopyState state = copy < previous.copies_.size() ? previous.copies_[copy] : CopyState{};
        state.restart_at(previous.emitting_seconds(step), 0);
        copies_[copy] = state;
    }
    const double time = static_cast<double>(step) / steps_per_second_;
    relocate(time, uniforms);
    if (schedule_->needs_nearest_copy)
        update_nearest_copies(time);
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

double Scheduler::thinned(double amount, bool thins, double particles_per_unit) const {
    constexpr double min_particles = 4;
    if (quality_ == 1 || quality_ == 0 || !thins)
        return quality_ > 0 ? amount : 0;
    return std::max(amount * quality_, std::min(amount, min_particles / particles_per_unit));
}

double Scheduler::current_rate() {
    rates_.run(uniforms_);
    const double rate =
        rates_.output(0) > 0 ? std::min(rates_.output(0), max_spawns_at_once * steps_per_second_) : 0;
    return thinned(rate, schedule_->thins_rates, lifetime_);
}

double Scheduler::burst_size(size_t burst) {
    burst_counts_[burst].run(uniforms_);
    const double count = clamp_spawn_count(burst_counts_[burst].output(0));
    return quality_ == 1 ? count : std::round(thinned(count, schedule_->thins_bursts, 1));
}

bool Scheduler::is_finished(int64_t step, double steps_before_end) const {
    return (static_cast<double>(step) - steps_before_end) / steps_per_second_ >= last_spawn_time_;
}

uint32_t Scheduler::skip(int64_t from, int64_t to, std::span<double> uniforms) {
    const Schedule& schedule = *schedule_;
    assert(schedule.has_constant_rates && from <= to);
    uniforms_ = uniforms;
    // Every loop before the last two has fired all of its bursts.
    const auto occurrences_by = [&](const Schedule::Burst& burst, int64_t step) {
        const int64_t last = loop_at(seconds_at(step) + 2 * time_margin),
                      first = std::max<int64_t>(last - 1, 0);
        double count = first > 0 ? static_cast<double>(first) * burst.occurrences : 0;
        for (int64_t loop = first; loop <= last; ++loop)
            count += occurrences_until(
                burst, seconds_at(step) - (loop > 0 ? static_cast<double>(loop) * schedule.duration : 0));
        return count;
    };
    const auto wrapped = [](double count) { return static_cast<uint32_t>(std::fmod(count, 0x1p32)); };

    uint32_t total = 0;
    for (uint32_t copy = 0; copy < schedule.copies; ++copy) {
        set(Uniform::copy, copy);
        for (size_t i = 0; i < schedule.bursts.size(); ++i)
            total += wrapped(burst_size(i)) * wrapped(occurrences_by(schedule.bursts[i], to) -
                                                      occurrences_by(schedule.bursts[i], from));
        if (const double rate = current_rate(); rate != copies_[copy].rate)
            copies_[copy].restart_at(emitting_seconds(from), rate);
        total += wrapped(copies_[copy].take_due(emitting_seconds(to)));
    }
    return total;
}

double Scheduler::max_spawns_within(double seconds, std::span<double> uniforms) {
    assert(schedule_->has_constant_rates);
    uniforms_ = uniforms;
    EmissionBounds output{.burst_counts = std::vector<double>(burst_counts_.size())};
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        output.rate += current_rate();
        for (size_t i = 0; i < burst_counts_.size(); ++i)
            output.burst_counts[i] += burst_size(i);
    }
    return output.spawns_within(*schedule_, seconds);
}

Point Scheduler::position_at(double time, size_t first_output) {
    set(Uniform::time, time);
    position_.run(uniforms_);
    return {position_.output(first_output), position_.output(first_output + 1),
            position_.output(first_output + 2)};
}

// Finds each change of branch by bisection, and measures the position on both sides of it. A branch at which
// the position is continuous, such as an ordinary curve key, contributes nothing.
Point Scheduler::jumps_between(double from, double to) {
    constexpr int max_jumps = 32, bisections = 36;
    const size_t branches = schedule_->position_branches.outputs.size();
    const auto has_branched_by = [&](double time) {
        set(Uniform::time, time);
        later_branches_.run(uniforms_);
        for (size_t i = 0; i < branches; ++i)
            if (later_branches_.output(i) != first_branches_.output(i))
                return true;
        return false;
    };

    Point total{};
    for (int jump = 0; branches > 0 && from < to; ++jump) {
        set(Uniform::time, from);
        first_branches_.run(uniforms_);
        if (!has_branched_by(to))
            break;
        // After `max_jumps`, the rest of the interval counts as one jump.
        double before = from, after = to;
        for (int i = 0; jump < max_jumps && i < bisections; ++i) {
            const double middle = (before + after) / 2;
            (has_branched_by(middle) ? after : before) = middle;
        }
        const Point a = position_at(before), b = position_at(after);
        for (size_t axis = 0; axis < 3; ++axis)
            total[axis] += b[axis] - a[axis];
        from = after;
    }
    return total;
}

void Scheduler::update_nearest_copies(double time) {
    for (uint32_t copy = 0; copy < schedule_->copies; ++copy) {
        set(Uniform::copy, copy);
        positions_[copy] = position_at(time, Schedule::unscaled_position);
    }
    finder_.find(positions_, Schedule::no_other_copy, nearest_);
}

void Scheduler::begin_step(int64_t step, std::span<double> uniforms) {
    uniforms_ = uniforms;
    if (schedule_->needs_nearest_copy)
        update_nearest_copies(schedule_->start + (seconds_at(step - 1) + seconds_at(step)) / 2);
}

const SpawnRequest& Scheduler::plan(int64_t step, std::span<double> uniforms, StepPart part) {
    assert(1 >= part.from && part.from > part.to && part.to >= 0);
    const Schedule& schedule = *schedule_;
    uniforms_ = uniforms;
    step_ = static_cast<uint32_t>(step);
    steps_after_part_ = part.to;
    request_.batches.clear();
    request_.count = 0;

    // One part's `to` is computed exactly like the next part's `from`, so no spawn is lost or repeated.
    const double from = seconds_at(step, part.from), to = seconds_at(step, part.to);
    if (to + time_margin < 0 || (!schedule.loop && from > schedule.duration))
        return request_;

    for (int64_t loop = loop_at(from - 2 * time_margin); loop <= loop_at(to + 2 * time_margin); ++loop) {
        const double began = schedule.loop ? static_cast<double>(loop) * schedule.duration : 0;
        const Window window{loop, schedule.start + began, from - began, to - began, from, to};
        for (uint32_t copy = 0; copy < schedule.copies; ++copy) {
            set(Uniform::copy, copy);
            set(Uniform::nearest_copy, nearest_.empty() ? 0 : nearest_[copy]);
            plan_bursts(window, copy);
            if (schedule.has_rate)
                plan_continuous(window, copy);
        }
    }
    return request_;
}

void Scheduler::plan_bursts(const Window& window, uint32_t copy) {
    for (size_t i = 0; i < burst_counts_.size(); ++i) {
        const Schedule::Burst& burst = schedule_->bursts[i];
        const auto end = static_cast<int64_t>(occurrences_until(burst, window.to));
        for (auto occurrence = static_cast<int64_t>(occurrences_until(burst, window.from)); occurrence < end;
             ++occurrence) {

            const double moment = burst.time + static_cast<double>(occurrence) * burst.interval;
            set(Uniform::time, window.origin + moment);
            set(Uniform::occurrence, static_cast<uint32_t>(window.loop * 65'537 + occurrence));
            const double count = burst_size(i);
            add_batch(count, (window.to - moment) * steps_per_second_, 0, count, copy);
        }
    }
}

void Scheduler::plan_continuous(const Window& window, uint32_t copy) {
    const Schedule& schedule = *schedule_;
    const double from = std::max(window.from, 0.0), to = std::min(window.to, schedule.duration);
    if (to <= from)
        return;
    set(Uniform::time, window.origin + (from + to) / 2);
    const double rate = current_rate();
    // These are seconds of emission. At the step's ends they bypass the loop's origin, which would add
    // rounding.
    const double began = schedule.loop ? static_cast<double>(window.loop) * schedule.duration : 0;
    const double first_second = window.from > 0 ? window.step_from : began;
    const double last_second = window.to < schedule.duration ? window.step_to : began + schedule.duration;

    CopyState& state = copies_[copy];
    if (rate != state.rate || schedule.has_distance_rate)
        state.restart_at(first_second, rate);
    const double remainder = state.total_at(first_second) - state.spawned;
    double amount = rate * (to - from);
    if (schedule.has_distance_rate) {
        // Wrapping to the start of a loop is a teleport, not distance travelled.
        const double last_moment = schedule.loop ? schedule.duration - 2 * Schedule::loop_margin : to;
        const Point a = from == 0 ? position_at(window.origin) : state.last_position;
        const double end_time = window.origin + std::min(to, last_moment);
        const Point b = state.last_position = position_at(end_time);
        const Point jumps = jumps_between(window.origin + from, end_time);
        const double by_distance = clamp_spawn_count(
            thinned(rates_.output(1), schedule_->thins_rates, HUGE_VAL) *
            std::hypot(b[0] - a[0] - jumps[0], b[1] - a[1] - jumps[1], b[2] - a[2] - jumps[2]));
        amount += by_distance;
        state.remainder += by_distance;
    }

    if (const double count = amount > 0 ? state.take_due(last_second) : 0; count > 0) {
        const double spacing = (to - from) / amount;
        const double first = std::min(from + (1 - remainder) * spacing, to);
        add_batch(count, (window.to - first) * steps_per_second_, count > 1 ? spacing * steps_per_second_ : 0,
                  0, copy);
    }
}

void Scheduler::add_batch(double count, double steps_before_end, double spacing, double size, uint32_t copy) {
    if (count > 0 && request_.count < limits::emitter_particles) {
        // Removes the rounding error of a spawn that is exactly at the end of the planned part.
        const double lag =
            steps_after_part_ + (steps_before_end < time_margin * steps_per_second_ ? 0 : steps_before_end);
        request_.batches.push_back({static_cast<uint32_t>(request_.count), step_, static_cast<float>(lag),
                                    static_cast<float>(spacing), static_cast<float>(size),
                                    static_cast<float>(copy)});
    }
    request_.count += static_cast<uint64_t>(count);
}

} // namespace mote
