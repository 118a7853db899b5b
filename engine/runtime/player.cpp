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

// Whether a particle that is dead by the goal of a seek can have had no effect on those that are alive then.
bool forgets_its_past(const EmitterProgram& emitter) {
    const bool never_drops = emitter.capacity.particles >= emitter.capacity.most_slots;
    return never_drops && emitter.interactions.empty() && emitter.events.empty() && !emitter.has_parents;
}

} // namespace

Player::Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator)
    : program_(std::move(program)), uniforms_(program_->uniform_count) {
    emitters_.reserve(program_->emitters.size());
    for (const EmitterProgram& emitter : program_->emitters)
        emitters_.push_back({Scheduler(emitter.schedule, program_->steps_per_second), make_simulator(emitter),
                             ir::HostEvaluator(emitter.substeps)});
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
            uniforms_[slot.first_uniform + i] = std::clamp(values[i], slot.range.min, slot.range.max);
}

void Player::restart() {
    for (Playing& emitter : emitters_) {
        emitter.scheduler.reset();
        emitter.simulator->reset(0);
        emitter.births = 0;
    }
    step_ = -static_cast<int64_t>(std::ceil(program_->prewarm * program_->steps_per_second)) - 1;
    time_ = 0;
    is_out_ = false;
    move_to(origin_goal_, 0);
    set_clock();
}

void Player::set_clock() {
    set(Uniform::time, static_cast<double>(step_) / program_->steps_per_second);
    set(Uniform::step, static_cast<uint32_t>(step_));
}

void Player::seek(double time) {
    time = time > 0 ? std::min(time, latest_time) : 0;
    const double steps = time * program_->steps_per_second;
    const auto goal = static_cast<int64_t>(std::ceil(steps - step_margin));
    if (goal < step_)
        restart();
    while (step_ < goal)
        step(goal);
    const double lag = static_cast<double>(goal) - steps;
    set(Uniform::lag, lag < step_margin ? 0 : lag);
    time_ = time;
}

void Player::play(double seconds) { seek(time_ + (seconds > 0 ? std::min(seconds, longest_frame) : 0)); }

void Player::step(int64_t goal) {
    steer_origin();
    ++step_;
    const double seconds_to_go = static_cast<double>(goal - step_ - 2) / program_->steps_per_second;
    for (size_t i = 0; i < emitters_.size(); ++i) {
        Playing& emitter = emitters_[i];
        const EmitterProgram& program = program_->emitters[i];
        const auto began = program_->is_for_editing ? Clock::now() : Clock::time_point();
        static const Births none;
        const Births& planned = emitter.scheduler.plan(step_, uniforms_);
        const Births& births = is_out_ ? none : planned;
        set_clock();

        // On a long seek, births that will not live to see its end are only counted.
        const bool was_skipping = std::exchange(emitter.skipping, forgets_its_past(program) &&
                                                                      seconds_to_go > program.longest_life);
        if (!emitter.skipping) {
            if (was_skipping)
                emitter.simulator->reset(static_cast<uint32_t>(emitter.births));
            advance(i);
            if (births.count > 0)
                emitter.simulator->spawn(births, inputs_of(i));
        }
        emitter.births += births.count;
        if (program_->is_for_editing)
            emitter.step_seconds = std::chrono::duration<double>(Clock::now() - began).count();
    }
    for (const size_t source : program_->event_order) {
        const std::vector<EventOutput>& events = program_->emitters[source].events;
        for (size_t event = 0; event < events.size(); ++event)
            emitters_[source].simulator->hand_over(event, *emitters_[events[event].target].simulator,
                                                   inputs_of(events[event].target));
    }
}

void Player::advance(size_t emitter) {
    Playing& playing = emitters_[emitter];
    playing.simulator->remove_dead();
    playing.substeps.run(uniforms_);
    const int substeps = playing.substeps.output(0) > 1 ? static_cast<int>(playing.substeps.output(0)) : 1;
    set(Uniform::substeps, substeps);
    for (int substep = 0; substep < substeps; ++substep) {
        set(Uniform::substep, substep);
        playing.simulator->advance(inputs_of(emitter));
    }
}

Instances Player::prepare(size_t emitter, size_t draw, const Point& view) {
    set(Uniform::view_x, view[0]);
    set(Uniform::view_y, view[1]);
    set(Uniform::view_z, view[2]);
    return emitters_[emitter].simulator->prepare(draw, inputs_of(emitter));
}

std::vector<ParticleState> Player::particles(size_t emitter) {
    std::vector<ParticleState> particles = emitters_[emitter].simulator->read_state(inputs_of(emitter));
    std::erase_if(particles, [](const ParticleState& particle) { return particle.visible == 0; });
    return particles;
}

} // namespace mote
