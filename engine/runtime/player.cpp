#include "runtime/player.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "runtime/snapshot.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <chrono>
#include <cmath>
#include <cstring>
#include <utility>

namespace mote {
namespace {

using Clock = std::chrono::steady_clock;

// A time within this many steps of a step's end counts as that end.
constexpr double step_margin = 1e-6;
// Only a seek over more steps than this looks for steps to skip.
constexpr int64_t long_seek_steps = 32;
constexpr int64_t never = std::numeric_limits<int64_t>::min();

// Adds the seconds of its own lifetime to a total, if it is enabled.
class Stopwatch {
public:
    Stopwatch(double& total, bool is_enabled)
        : total_(is_enabled ? &total : nullptr), began_(is_enabled ? Clock::now() : Clock::time_point()) {}
    ~Stopwatch() {
        if (total_ != nullptr)
            *total_ += std::chrono::duration<double>(Clock::now() - began_).count();
    }
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;

private:
    double* total_;
    Clock::time_point began_;
};

double max_bounded_lifetime(const Program& program) {
    double longest = 0;
    for (const EmitterProgram& emitter : program.emitters)
        longest = std::max(longest, std::isfinite(emitter.bounding_radius) ? emitter.max_lifetime : 0);
    return longest;
}

} // namespace

Player::Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator)
    : program_(std::move(program)), uniforms_(program_->uniform_count), frame_uniforms_(uniforms_),
      motion_(1.0 / program_->steps_per_second, max_bounded_lifetime(*program_) + max_frame_seconds) {
    emitters_.reserve(program_->emitters.size());
    for (const EmitterProgram& emitter : program_->emitters)
        emitters_.push_back(
            {Scheduler(emitter.schedule, program_->steps_per_second), make_simulator(emitter)});
    for (size_t i = 0; i < emitters_.size(); ++i)
        if (const auto& parent = program_->emitters[i].parent;
            parent && !emitters_[i].simulator->set_parent(*emitters_[parent->emitter].simulator))
            throw Unsupported("the emitter " + in_quotes(program_->emitters[i].name) +
                              " must be on the same back end as its parent");
    reset();
}

void Player::reset() {
    assert(is_reusable());
    std::ranges::fill(uniforms_, 0);
    std::ranges::fill(frame_uniforms_, 0);
    motion_.clear();
    recent_counts_.emitters.clear();
    for (EmitterState& emitter : emitters_)
        emitter.is_skipping = false;
    for (size_t i = 0; i < program_->parameters.size(); ++i)
        set_parameter(i, program_->parameters[i].initial);
    set_seed(program_->seed);
}

size_t Player::particle_bytes() const {
    size_t bytes = 0;
    for (const EmitterState& emitter : emitters_)
        bytes += emitter.simulator->particle_bytes();
    return bytes;
}

void Player::set_seed(uint32_t seed) {
    set(Uniform::seed, seed);
    restart();
}

void Player::set_parameter(size_t parameter, std::span<const double> values) {
    assert(parameter < program_->parameters.size());
    const ParameterSlot& slot = program_->parameters[parameter];
    assert(values.size() == slot.initial.size());
    for (size_t i = 0; i < values.size(); ++i)
        if (std::isfinite(values[i]))
            frame_uniforms_[slot.first_uniform + i] = uniforms_[slot.first_uniform + i] =
                std::clamp(values[i], slot.range.min, slot.range.max);
    ++frame_number_;
}

int64_t Player::step_before_start() const {
    return -static_cast<int64_t>(std::ceil(program_->prewarm * program_->steps_per_second)) - 1;
}

void Player::restart() {
    for (EmitterState& emitter : emitters_) {
        emitter.scheduler.reset();
        emitter.simulator->reset(0);
        emitter.spawned = 0;
        emitter.has_never_spawned = true;
    }
    count_requests_ = {};
    step_ = step_before_start();
    is_stopped_ = is_moved_ = false;
    unspawned_ = 0;
    motion_.reset(program_->purpose == Purpose::embedding);
    set_frame(0, 0);
}

void Player::set_clock() {
    set(Uniform::time, seconds_at(step_));
    set(Uniform::step, static_cast<uint32_t>(step_));
}

void Player::set_frame(int64_t step, double time) {
    const auto set_frame_uniform = [&](Uniform which, double value) {
        frame_uniforms_[static_cast<size_t>(which)] = value;
    };
    const double lag = static_cast<double>(step) - time * program_->steps_per_second;
    set_frame_uniform(Uniform::seed, uniforms_[static_cast<size_t>(Uniform::seed)]);
    set_frame_uniform(Uniform::time, seconds_at(step));
    set_frame_uniform(Uniform::step, static_cast<uint32_t>(step));
    set_frame_uniform(Uniform::lag, lag < step_margin ? 0 : lag);
    if (program_->purpose != Purpose::playing)
        motion_.write_frame(time, frame_uniforms_);
    time_ = time;
    ++frame_number_;
}

void Player::seek(double time) {
    time = time > 0 ? std::min(time, max_time) : 0;
    const auto target_step = static_cast<int64_t>(std::ceil(time * program_->steps_per_second - step_margin));
    if (target_step < step_)
        restart();
    if (time > time_ + step_margin / program_->steps_per_second && program_->purpose != Purpose::playing)
        motion_.begin_frame(time_, time);
    set_frame(target_step, time);
    spawn_until(target_step == step_ ? frame_lag() : 0, target_step == step_);
    run(0, emitters_.size(), target_step);
}

void Player::play(double seconds) {
    const double played = seconds > 0 ? std::min(seconds, max_frame_seconds) : 0;
    if (played != seconds || played == 0) {
        // Movement during the clamped time is treated as a teleport, or it would look like speed.
        const Point from = motion_.stepped_position();
        if (motion_.skip(played > 0 ? 1 - played / seconds : 1))
            apply_teleport(from);
    }
    seek(time_ + played);
}

// Returns the last step whose particles are all dead by `target_step` and cannot have affected any that are
// alive then.
int64_t Player::last_skippable_step(size_t emitter, int64_t target_step) {
    const EmitterProgram& program = program_->emitters[emitter];
    const double steps_of_life = std::ceil(program.max_lifetime * program_->steps_per_second) + 3;
    if (!program.interactions.empty() || !program.events.empty() || program.is_sub_emitter ||
        steps_of_life >= static_cast<double>(target_step - step_))
        return never;
    // A dropped spawn takes no id, so skipping is exact only if none is dropped. The capacity may be too
    // small for the worst-case parameters and still be enough for the current ones.
    EmitterState& state = emitters_[emitter];
    const bool starts_with_room =
        state.has_never_spawned || program.capacity.origin == Capacity::Origin::open_ended;
    if (program.capacity.may_drop() &&
        !(program.schedule.has_constant_rates && starts_with_room &&
          state.scheduler.max_spawns_within(program.max_lifetime, uniforms_) <= program.capacity.particles))
        return never;
    return target_step - static_cast<int64_t>(steps_of_life);
}

// Steps the emitters in [first, last) to the end of step `target_step`. Events are dispatched only if the
// range covers every emitter.
void Player::run(size_t first, size_t last, int64_t target_step) {
    assert(first <= last && last <= emitters_.size());
    const bool is_long = target_step - step_ > long_seek_steps;
    if (is_long) {
        skippable_until_.resize(emitters_.size());
        for (size_t i = first; i < last; ++i)
            skippable_until_[i] = last_skippable_step(i, target_step);
    }
    // Skips ahead over the steps for which no emitter needs more than its spawn count.
    const auto skip_ahead = [&] {
        int64_t end = target_step - 1;
        for (size_t i = first; i < last && end > step_; ++i) {
            const bool is_finished = is_stopped_ || emitters_[i].scheduler.is_finished(step_);
            if (!is_finished || !emitters_[i].simulator->is_stateless())
                end = std::min(end, is_finished || program_->emitters[i].schedule.has_constant_rates
                                        ? skippable_until_[i]
                                        : never);
        }
        for (size_t i = first; i < last && end > step_; ++i) {
            EmitterState& emitter = emitters_[i];
            emitter.is_skipping = emitter.is_skipping || skippable_until_[i] > step_;
            if (program_->emitters[i].schedule.has_constant_rates)
                emitter.spawned += emitter.scheduler.skip(step_, end, uniforms_) * (is_stopped_ ? 0U : 1U);
        }
        step_ = std::max(step_, end);
    };

    while (step_ < target_step) {
        if (is_long)
            skip_ahead();
        ++step_;
        if (program_->purpose != Purpose::playing)
            motion_.write_step(seconds_at(step_ - 1), seconds_at(step_), uniforms_);
        const bool is_last = step_ == target_step, covers_all = last - first == emitters_.size();
        const double unknown = is_last && is_moved_ ? frame_lag() : 0;
        // Usually one path serves the whole step, and an emitter spawns while it is still in the cache.
        const bool spawns_apart = covers_all && (unknown > 0 || motion_.is_delayed());
        for (const size_t i : program_->step_order) {
            if (i < first || i >= last)
                continue;
            advance_emitter(i, is_long && step_ <= skippable_until_[i], is_last);
            if (!spawns_apart)
                spawn_in_emitter(i, {1, 0}, is_last);
        }
        if (covers_all)
            dispatch_events(is_last);
        if (spawns_apart) {
            unspawned_ = 1;
            spawn_until(unknown, is_last);
        }
    }
}

// Spawns the waiting particles of the last step that are due by a time, on the instance's exact path.
void Player::spawn_until(double steps_before_end, bool is_last) {
    if (unspawned_ <= steps_before_end)
        return;
    const Scheduler::StepPart part{std::exchange(unspawned_, steps_before_end), steps_before_end};
    motion_.write_path(seconds_at(step_, part.from), seconds_at(step_, part.to), uniforms_);
    for (size_t i = 0; i < emitters_.size(); ++i)
        spawn_in_emitter(i, part, is_last);
    dispatch_events(is_last);
}

void Player::dispatch_events(bool is_last) {
    for (const size_t source : program_->event_order) {
        const std::vector<EventOutput>& events = program_->emitters[source].events;
        for (size_t event = 0; event < events.size(); ++event)
            emitters_[source].simulator->dispatch_events(event, *emitters_[events[event].target].simulator,
                                                         step_inputs(events[event].target, is_last));
    }
}

void Player::advance_emitter(size_t index, bool is_skippable, bool is_last) {
    EmitterState& emitter = emitters_[index];
    emitter.step_seconds = 0;
    const Stopwatch stopwatch(emitter.step_seconds, program_->purpose == Purpose::editing);
    emitter.scheduler.begin_step(step_, uniforms_);
    set_clock();
    if (std::exchange(emitter.is_skipping, is_skippable) && !is_skippable)
        emitter.simulator->reset(emitter.spawned);
    if (is_skippable)
        return;

    emitter.simulator->remove_dead();
    int substeps = 1;
    if (const EmitterProgram& program = program_->emitters[index]; !program.interactions.empty())
        substeps = static_cast<int>(std::max(1.0, ir::evaluate_on_host<1>(program.substeps, uniforms_)[0]));
    set(Uniform::substeps, substeps);
    for (int substep = 0; substep < substeps; ++substep) {
        set(Uniform::substep, substep);
        emitter.simulator->advance(step_inputs(index, is_last && substep + 1 == substeps));
    }
}

void Player::spawn_in_emitter(size_t index, Scheduler::StepPart part, bool is_last) {
    EmitterState& emitter = emitters_[index];
    const Stopwatch stopwatch(emitter.step_seconds, program_->purpose == Purpose::editing);
    const SpawnRequest& request = emitter.scheduler.plan(step_, uniforms_, part);
    set_clock();
    if (is_stopped_ || request.count == 0)
        return;
    if (!emitter.is_skipping)
        emitter.simulator->spawn(request, step_inputs(index, is_last));
    emitter.spawned += static_cast<uint32_t>(request.count);
    emitter.has_never_spawned = false;
}

bool Player::will_emit() const {
    return !is_stopped_ && !std::ranges::all_of(emitters_, [&](const EmitterState& emitter) {
        return emitter.scheduler.is_finished(step_, unspawned_);
    });
}

const Player::RecentCounts& Player::recent_counts() {
    auto& [pending, arrived, requested_frame] = count_requests_;
    uint64_t spawned = 0;
    for (const EmitterState& emitter : emitters_)
        spawned += emitter.spawned;
    recent_counts_.emitters.resize(emitters_.size());

    const auto collect = [this] {
        const auto has_arrived = [](EmitterState& emitter) {
            return emitter.simulator->poll_counts().has_value();
        };
        if (!count_requests_.pending || !std::ranges::all_of(emitters_, has_arrived))
            return;
        for (size_t i = 0; i < emitters_.size(); ++i)
            recent_counts_.emitters[i] = emitters_[i].simulator->poll_counts().value();
        count_requests_.arrived = std::exchange(count_requests_.pending, std::nullopt);
    };
    collect();
    if (!pending && (requested_frame != frame_number_ || arrived != spawned)) {
        for (size_t i = 0; i < emitters_.size(); ++i)
            emitters_[i].simulator->request_counts(frame_inputs(i));
        pending = spawned;
        requested_frame = frame_number_;
        collect();
    }
    recent_counts_.includes_last_spawn = arrived == spawned;
    return recent_counts_;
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
            merge_bounds(all,
                         {{at[0] - p.bounding_radius, at[1] - p.bounding_radius, at[2] - p.bounding_radius},
                          {at[0] + p.bounding_radius, at[1] + p.bounding_radius, at[2] + p.bounding_radius}});
    }
    return all;
}

std::vector<ParticleState> Player::particles(size_t emitter, std::vector<float>* custom_values) {
    const StateRows rows = emitters_[emitter].simulator->read_state(frame_inputs(emitter));
    std::vector<ParticleState> particles;
    for (size_t first = 0; first < rows.words.size(); first += rows.width) {
        ParticleState particle{};
        std::memcpy(&particle, &rows.words[first], sizeof particle);
        if (particle.visible == 0)
            continue;
        particles.push_back(particle);
        for (size_t column = sizeof particle / 4; custom_values != nullptr && column < rows.width; ++column)
            custom_values->push_back(std::bit_cast<float>(rows.words[first + column]));
    }
    return particles;
}

void Player::append_lights(std::vector<ParticleLight>& lights) {
    for (size_t emitter = 0; emitter < emitters_.size(); ++emitter) {
        const std::vector<Draw>& draws = program_->emitters[emitter].draws;
        for (size_t draw = 0; draw < draws.size(); ++draw)
            if (draws[draw].is_light())
                emitters_[emitter].simulator->read_lights(draw, *draws[draw].state, frame_inputs(emitter),
                                                          lights);
    }
}

void Player::set_transform(const InstanceTransform& transform, bool interpolate) {
    const Point from = motion_.stepped_position();
    motion_.set_target(transform);
    is_moved_ = is_moved_ || interpolate;
    if (const bool is_new = step_ == step_before_start(); is_new || !interpolate) {
        is_new ? motion_.reset(program_->purpose == Purpose::embedding) : motion_.snap();
        apply_teleport(from);
    }
    motion_.write_frame(time_, frame_uniforms_);
    ++frame_number_;
}

void Player::set_velocity(const std::optional<InstanceVelocity>& velocity) {
    motion_.set_velocity(velocity);
    motion_.write_frame(time_, frame_uniforms_);
    ++frame_number_;
}

void Player::place_colliders() {
    assert(program_->purpose == Purpose::embedding);
    motion_.place();
    motion_.write_frame(time_, frame_uniforms_);
    ++frame_number_;
}

void Player::apply_teleport(const Point& from) {
    const Point& to = motion_.stepped_position();
    motion_.write_path(time_, time_, uniforms_);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        emitters_[i].scheduler.relocate(seconds_at(step_, unspawned_), uniforms_);
        if (program_->emitters[i].has_local_trails && to != from) {
            Snapshot snapshot = emitters_[i].simulator->save();
            translate_trails(snapshot, program_->emitters[i],
                             {to[0] - from[0], to[1] - from[1], to[2] - from[2]});
            emitters_[i].simulator->restore(snapshot, frame_inputs(i));
        }
    }
}

// Also raises the capacity of every emitter that this one's events reach.
void Player::raise_capacity(size_t emitter, std::vector<bool>& raised) {
    raised[emitter] = has_raised_capacity_ = true;
    emitters_[emitter].simulator->raise_capacity();
    for (const EventOutput& event : program_->emitters[emitter].events)
        if (!raised[event.target])
            raise_capacity(event.target, raised);
}

void Player::burst(size_t emitter, uint32_t count) {
    assert(program_->purpose == Purpose::embedding && emitter < emitters_.size());
    std::vector<bool> raised(emitters_.size());
    raise_capacity(emitter, raised);
    seek(time_); // A new player must take its first step.

    SpawnRequest request;
    const auto lag = static_cast<float>(frame_lag());
    for (uint32_t copy = 0; copy < program_->emitters[emitter].schedule.copies; ++copy) {
        if (request.count < limits::emitter_particles)
            request.batches.push_back({static_cast<uint32_t>(request.count), static_cast<uint32_t>(step_),
                                       lag, 0, static_cast<float>(count), static_cast<float>(copy)});
        request.count += count;
    }
    if (count > 0)
        emitters_[emitter].simulator->spawn(request, frame_inputs(emitter));
    emitters_[emitter].spawned += static_cast<uint32_t>(request.count);
    emitters_[emitter].has_never_spawned = false;

    // The new particles' children appear with them.
    for (const size_t source : program_->step_order) {
        const std::vector<EventOutput>& events = program_->emitters[source].events;
        for (size_t event = 0; event < events.size(); ++event)
            if (const size_t child = events[event].target; program_->emitters[child].parent)
                emitters_[source].simulator->dispatch_events(event, *emitters_[child].simulator,
                                                             frame_inputs(child));
    }
}

} // namespace mote
