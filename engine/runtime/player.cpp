#include "runtime/player.hpp"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <cmath>
#include <utility>

namespace mote {
namespace {

using Clock = std::chrono::steady_clock;

// A time within this many steps of a step's end is that end.
constexpr double step_margin = 1e-6;
// A seek of fewer steps takes each of them.
constexpr int64_t long_seek = 32;
constexpr int64_t never = std::numeric_limits<int64_t>::min();

double longest_life_of(const Program& program) {
    double longest = 0;
    for (const EmitterProgram& emitter : program.emitters)
        longest = std::max(longest, std::isfinite(emitter.bounding_radius) ? emitter.max_lifetime : 0);
    return longest;
}

} // namespace

Player::Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator)
    : program_(std::move(program)), uniforms_(program_->uniform_count), frame_(uniforms_),
      carriage_(longest_life_of(*program_) + max_frame_seconds) {
    emitters_.reserve(program_->emitters.size());
    for (const EmitterProgram& emitter : program_->emitters)
        emitters_.push_back(
            {Scheduler(emitter.schedule, program_->steps_per_second), make_simulator(emitter)});
    for (size_t i = 0; i < program_->parameters.size(); ++i)
        set_parameter(i, program_->parameters[i].initial);
    set_seed(program_->seed);
}

void Player::set_seed(uint32_t seed) {
    set(Uniform::seed, seed);
    restart();
}

void Player::set_parameter(size_t parameter, std::span<const double> values) {
    const ParameterSlot& slot = program_->parameters[parameter];
    assert(values.size() == slot.initial.size());
    for (size_t i = 0; i < values.size(); ++i)
        if (std::isfinite(values[i]))
            frame_[slot.first_uniform + i] = uniforms_[slot.first_uniform + i] =
                std::clamp(values[i], slot.range.min, slot.range.max);
    ++frame_number_;
}

int64_t Player::step_before_start() const {
    return -static_cast<int64_t>(std::ceil(program_->prewarm * program_->steps_per_second)) - 1;
}

void Player::restart() {
    for (Playing& emitter : emitters_) {
        emitter.scheduler.reset();
        emitter.simulator->reset(0);
        emitter.births = 0;
        emitter.is_fresh = true;
    }
    step_ = step_before_start();
    is_stopped_ = false;
    carriage_.start_over(program_->purpose == Purpose::embedding);
    set_frame(0, 0);
}

void Player::set_clock() {
    set(Uniform::time, seconds_at(step_));
    set(Uniform::step, static_cast<uint32_t>(step_));
}

void Player::set_frame(int64_t step, double time) {
    const auto show = [&](Uniform which, double value) { frame_[static_cast<size_t>(which)] = value; };
    const double lag = static_cast<double>(step) - time * program_->steps_per_second;
    show(Uniform::seed, uniforms_[static_cast<size_t>(Uniform::seed)]);
    show(Uniform::time, seconds_at(step));
    show(Uniform::step, static_cast<uint32_t>(step));
    show(Uniform::lag, lag < step_margin ? 0 : lag);
    if (program_->purpose != Purpose::playing)
        carriage_.write_frame(time, frame_);
    time_ = time;
    ++frame_number_;
}

void Player::seek(double time) {
    time = time > 0 ? std::min(time, max_time) : 0;
    const auto goal = static_cast<int64_t>(std::ceil(time * program_->steps_per_second - step_margin));
    if (goal < step_)
        restart();
    if (time > time_ + step_margin / program_->steps_per_second && program_->purpose != Purpose::playing)
        carriage_.set_out(time_, time);
    set_frame(goal, time);
    run(0, emitters_.size(), goal);
    for (size_t i = 0; i < emitters_.size(); ++i)
        emitters_[i].simulator->precompute_frame(frame_inputs(i));
}

void Player::play(double seconds) {
    const double played = seconds > 0 ? std::min(seconds, max_frame_seconds) : 0;
    if (played != seconds ||
        played == 0) { // The way that it came in the time left out would look like speed.
        const Point from = carriage_.reached();
        carriage_.skip(played > 0 ? 1 - played / seconds : 1);
        if (carriage_.reached() != from)
            follow_jump(from);
    }
    seek(time_ + played);
}

// The last step whose births are all gone by `goal`, and can have had no effect on those that are alive then.
int64_t Player::last_forgotten_step(size_t emitter, int64_t goal) {
    const EmitterProgram& program = program_->emitters[emitter];
    const double steps_of_life = std::ceil(program.max_lifetime * program_->steps_per_second) + 3;
    if (!program.interactions.empty() || !program.events.empty() || program.is_sub_emitter ||
        steps_of_life >= static_cast<double>(goal - step_))
        return never;
    // A dropped birth takes no id. Where the worst parameters could lead to one, those of now may not.
    Playing& playing = emitters_[emitter];
    const bool starts_with_room = playing.is_fresh || program.capacity.origin == Capacity::Origin::open_ended;
    if (program.capacity.may_drop() && !(program.schedule.has_constant_rates && starts_with_room &&
                                         playing.scheduler.most_births_within(
                                             program.max_lifetime, uniforms_) <= program.capacity.particles))
        return never;
    return goal - static_cast<int64_t>(steps_of_life);
}

// Takes the emitters from `first` up to `last` to the end of a step. Any but all of them have no events.
void Player::run(size_t first, size_t last, int64_t goal) {
    const bool is_long = goal - step_ > long_seek;
    if (is_long) {
        forgotten_until_.resize(emitters_.size());
        for (size_t i = first; i < last; ++i)
            forgotten_until_[i] = last_forgotten_step(i, goal);
    }
    // As far as no emitter needs more than the number of its births.
    const auto leap = [&] {
        int64_t end = goal - 1;
        for (size_t i = first; i < last && end > step_; ++i) {
            const bool is_over = is_stopped_ || emitters_[i].scheduler.is_over(step_);
            if (!is_over || !emitters_[i].simulator->is_stateless())
                end = std::min(end, is_over || program_->emitters[i].schedule.has_constant_rates
                                        ? forgotten_until_[i]
                                        : never);
        }
        for (size_t i = first; i < last && end > step_; ++i) {
            Playing& emitter = emitters_[i];
            emitter.skipping = emitter.skipping || forgotten_until_[i] > step_;
            if (program_->emitters[i].schedule.has_constant_rates)
                emitter.births += emitter.scheduler.skip(step_, end, uniforms_) * (is_stopped_ ? 0U : 1U);
        }
        step_ = std::max(step_, end);
    };

    while (step_ < goal) {
        if (is_long)
            leap();
        ++step_;
        if (program_->purpose != Purpose::playing)
            carriage_.write_step(seconds_at(step_ - 1), seconds_at(step_), uniforms_);
        for (size_t i = first; i < last; ++i)
            step_emitter(i, is_long && step_ <= forgotten_until_[i], step_ == goal);
        if (last - first < emitters_.size())
            continue;
        for (const size_t source : program_->event_order) {
            const std::vector<EventOutput>& events = program_->emitters[source].events;
            for (size_t event = 0; event < events.size(); ++event)
                emitters_[source].simulator->dispatch_events(
                    event, *emitters_[events[event].target].simulator,
                    step_inputs(events[event].target, step_ == goal));
        }
    }
}

void Player::step_emitter(size_t index, bool is_forgotten, bool is_last) {
    Playing& emitter = emitters_[index];
    const bool is_timed = program_->purpose == Purpose::editing;
    const auto began = is_timed ? Clock::now() : Clock::time_point();
    static const SpawnRequest none;
    const SpawnRequest& planned = emitter.scheduler.plan(step_, uniforms_);
    const SpawnRequest& births = is_stopped_ ? none : planned;
    set_clock();

    if (std::exchange(emitter.skipping, is_forgotten) && !is_forgotten)
        emitter.simulator->reset(emitter.births);
    if (!is_forgotten) {
        emitter.simulator->remove_dead();
        int substeps = 1;
        if (const EmitterProgram& program = program_->emitters[index]; !program.interactions.empty())
            substeps =
                static_cast<int>(std::max(1.0, ir::evaluate_on_host<1>(program.substeps, uniforms_)[0]));
        set(Uniform::substeps, substeps);
        for (int substep = 0; substep < substeps; ++substep) {
            set(Uniform::substep, substep);
            emitter.simulator->advance(step_inputs(index, is_last && substep + 1 == substeps));
        }
        if (births.count > 0)
            emitter.simulator->spawn(births, step_inputs(index, is_last));
    }
    emitter.births += static_cast<uint32_t>(births.count);
    emitter.is_fresh = emitter.is_fresh && births.count == 0;
    if (is_timed)
        emitter.step_seconds = std::chrono::duration<double>(Clock::now() - began).count();
}

bool Player::will_emit() const {
    return !is_stopped_ && !std::ranges::all_of(emitters_, [&](const Playing& emitter) {
        return emitter.scheduler.is_over(step_);
    });
}

std::optional<BoundingBox> Player::bounds(size_t emitter) {
    const EmitterProgram& program = program_->emitters[emitter];
    std::optional<BoundingBox> all;
    if (program.draws.empty() || particle_counts(emitter).alive == 0 ||
        expand_bounds(emitter, [&](const BoundingBox& part) { return all = part, false; }))
        return all;

    for (const ParticleState& p : particles(emitter)) {
        const Point at{p.position[0], p.position[1], p.position[2]};
        if (std::isfinite(at[0] + at[1] + at[2] + p.bounding_radius))
            include(all, {{at[0] - p.bounding_radius, at[1] - p.bounding_radius, at[2] - p.bounding_radius},
                          {at[0] + p.bounding_radius, at[1] + p.bounding_radius, at[2] + p.bounding_radius}});
    }
    return all;
}

std::vector<ParticleState> Player::particles(size_t emitter) {
    std::vector<ParticleState> particles = emitters_[emitter].simulator->read_state(frame_inputs(emitter));
    std::erase_if(particles, [](const ParticleState& particle) { return particle.visible == 0; });
    return particles;
}

} // namespace mote
