#include "runtime/player.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <cmath>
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

// Returns whether an emitter's segments are known before any emitter has taken the step.
bool sweeps_early(const EmitterProgram& emitter) {
    return emitter.sweeps_host && !emitter.parent && emitter.interactions.empty();
}

} // namespace

Player::Player(std::shared_ptr<const Program> program, const SimulatorFactory& make_simulator,
               std::shared_ptr<Level> level)
    : program_(std::move(program)), level_(std::move(level)) {
    const std::vector<double> zeros(program_->uniform_count);
    mounts_.push_back(
        {{1.0 / program_->steps_per_second, max_bounded_lifetime(*program_) + max_frame_seconds},
         zeros,
         zeros});
    emitters_.reserve(program_->emitters.size());
    for (const EmitterProgram& emitter : program_->emitters)
        emitters_.push_back({Scheduler(emitter), make_simulator(emitter)});
    for (size_t i = 0; i < emitters_.size(); ++i)
        if (const auto& parent = program_->emitters[i].parent;
            parent && !emitters_[i].simulator->set_parent(*emitters_[parent->emitter].simulator))
            throw Unsupported("the emitter " + in_quotes(program_->emitters[i].name) +
                              " must be on the same back end as its parent");
    reset();
}

void Player::reset() {
    assert(is_reusable());
    mounts_.erase(mounts_.begin() + 1, mounts_.end());
    std::ranges::fill(mounts_[0].uniforms, 0);
    std::ranges::fill(mounts_[0].frame_uniforms, 0);
    mounts_[0].motion.clear();
    recent_counts_.emitters.clear();
    for (EmitterState& emitter : emitters_) {
        emitter.is_skipping = false;
        emitter.mount = 0;
        emitter.surface.reset();
    }
    for (size_t i = 0; i < program_->parameters.size(); ++i)
        set_parameter(i, program_->parameters[i].initial);
    set_tint({1, 1, 1, 1});
    set_quality(1);
    set_seed(program_->seed);
}

size_t Player::particle_bytes() const {
    size_t bytes = 0;
    for (const EmitterState& emitter : emitters_)
        bytes += emitter.simulator->particle_bytes();
    return bytes;
}

void Player::set_everywhere(size_t uniform, double value) {
    for (Mount& mount : mounts_)
        mount.uniforms[uniform] = mount.frame_uniforms[uniform] = value;
    ++frame_number_;
}

void Player::set_seed(uint32_t seed) {
    set_everywhere(static_cast<size_t>(Uniform::seed), seed);
    restart();
}

void Player::set_parameter(size_t parameter, std::span<const double> values) {
    assert(parameter < program_->parameters.size());
    const ParameterSlot& slot = program_->parameters[parameter];
    assert(values.size() == slot.initial.size());
    for (size_t i = 0; i < values.size(); ++i)
        if (std::isfinite(values[i]))
            set_everywhere(slot.first_uniform + i, std::clamp(values[i], slot.range.min, slot.range.max));
}

void Player::set_tint(const std::array<double, 4>& tint) {
    for (size_t channel = 0; channel < 4; ++channel)
        set_everywhere(static_cast<size_t>(Uniform::tint) + channel, tint[channel]);
    opacity_ = tint[3];
}

void Player::set_quality(double quality) {
    quality_ = quality;
    for (EmitterState& emitter : emitters_)
        emitter.scheduler.set_quality(quality);
}

int64_t Player::step_before_start() const {
    return -static_cast<int64_t>(std::ceil(program_->prewarm * program_->steps_per_second)) - 1;
}

int64_t Player::step_at(double time) const {
    return static_cast<int64_t>(std::ceil(time * program_->steps_per_second - step_margin));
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
    listen_to_events(std::isfinite(muted_until_));
    for (Mount& mount : mounts_) {
        mount.motion.reset(program_->purpose == Purpose::embedding);
        mount.motion.share_frames(mounts_[0].motion);
    }
    set_frame(0, 0);
}

void Player::set_clock(size_t emitter) {
    std::vector<double>& uniforms = step_uniforms(emitter);
    uniforms[static_cast<size_t>(Uniform::time)] = seconds_at(step_);
    uniforms[static_cast<size_t>(Uniform::step)] = static_cast<uint32_t>(step_);
}

void Player::set_frame(int64_t step, double time) {
    const double lag = static_cast<double>(step) - time * program_->steps_per_second;
    for (Mount& mount : mounts_) {
        mount.frame_uniforms[static_cast<size_t>(Uniform::time)] = seconds_at(step);
        mount.frame_uniforms[static_cast<size_t>(Uniform::step)] = static_cast<uint32_t>(step);
        mount.frame_uniforms[static_cast<size_t>(Uniform::lag)] = lag < step_margin ? 0 : lag;
        if (program_->purpose != Purpose::playing)
            mount.motion.write_frame(time, mount.frame_uniforms);
    }
    time_ = time;
    ++frame_number_;
}

void Player::begin_advance(double time) {
    const int64_t target_step = step_at(time);
    if (time > time_ + step_margin / program_->steps_per_second && program_->purpose != Purpose::playing) {
        for (Mount& mount : mounts_)
            mount.motion.begin_frame(time_, time);
        for (EmitterState& emitter : emitters_)
            if (emitter.surface)
                emitter.surface->begin_frame(time_, time);
    }
    set_frame(target_step, time);
    spawn_until(target_step == step_ ? frame_lag() : 0, target_step == step_);
    begin_run(0, emitters_.size(), target_step);
}

void Player::seek(double time) {
    time = time > 0 ? std::min(time, max_time) : 0;
    const bool moves = time != time_;
    if (step_at(time) < step_)
        restart();
    if (moves)
        muted_until_ = std::max(muted_until_, time);
    begin_advance(time);
    finish_run();
}

int64_t Player::steps_to_seek(double time) {
    const int64_t target_step = step_at(time);
    int64_t first = target_step;
    for (size_t i = 0; i < emitters_.size(); ++i)
        first = std::min(first, std::max(step_, last_skippable_step(i, target_step, time)));
    return target_step - first;
}

void Player::begin_play(double seconds, double speed) {
    const double played = seconds > 0 && speed > 0 ? std::min(seconds, max_frame_seconds) : 0;
    for (size_t mount = 0; (played != seconds || played == 0) && mount < mounts_.size(); ++mount) {
        // Movement during the clamped time is treated as a teleport, or it would look like speed.
        const Point from = mounts_[mount].motion.stepped_position();
        if (mounts_[mount].motion.skip(played > 0 ? 1 - played / seconds : 1))
            apply_teleport(mount, from);
    }
    for (Mount& mount : mounts_)
        mount.teleports_next = false;
    begin_advance(std::min(time_ + played * speed, max_time));
}

void Player::play(double seconds, double speed) {
    begin_play(seconds, speed);
    finish_run();
}

// Returns the last step whose particles are all dead by `target_step` and cannot have affected any that are
// alive then.
int64_t Player::last_skippable_step(size_t emitter, int64_t target_step, double muted_until) {
    const EmitterProgram& program = program_->emitters[emitter];
    const double steps_of_life = std::ceil(program.max_lifetime * program_->steps_per_second) + 3;
    const bool has_effects = std::ranges::any_of(program.events, [&](const EventOutput& event) {
        return !event.goes_to_host() || muted_until < seconds_at(target_step - 1);
    });
    if (!program.interactions.empty() || has_effects || program.is_sub_emitter ||
        steps_of_life >= static_cast<double>(target_step - step_))
        return never;
    // A dropped spawn takes no id, so skipping is exact only if none is dropped. The capacity may be too
    // small for the worst-case parameters and still be enough for the current ones.
    EmitterState& state = emitters_[emitter];
    const bool starts_with_room =
        state.has_never_spawned || program.capacity.origin == Capacity::Origin::open_ended;
    if (program.capacity.may_drop() &&
        !(program.schedule.has_constant_rates && starts_with_room &&
          state.scheduler.max_spawns_within(program.max_lifetime, step_uniforms(emitter)) <=
              program.capacity.particles))
        return never;
    return target_step - static_cast<int64_t>(steps_of_life);
}

// Events are dispatched only if the range covers every emitter.
void Player::begin_run(size_t first, size_t last, int64_t target_step) {
    assert(first <= last && last <= emitters_.size());
    run_ = {first, last, target_step, target_step - step_ > long_seek_steps};
    if (run_.is_long) {
        skippable_until_.resize(emitters_.size());
        for (size_t i = first; i < last; ++i)
            skippable_until_[i] = last_skippable_step(i, target_step, muted_until_);
    }
}

void Player::finish_run() {
    // Other players may be running on other threads, but none that uses the level.
    const bool uses_level = program_->sweeps_host;
    while (begin_step()) {
        if (uses_level)
            level_->resolve();
        end_step();
        if (uses_level)
            level_->clear();
    }
}

// Skips the steps for which no emitter needs more than its spawn count.
void Player::skip_ahead() {
    int64_t end = run_.target_step - 1;
    for (size_t i = run_.first; i < run_.last && end > step_; ++i) {
        const bool is_finished = is_stopped_ || emitters_[i].scheduler.is_finished(step_);
        if (!is_finished || !emitters_[i].simulator->is_stateless())
            end = std::min(end, is_finished || program_->emitters[i].schedule.has_constant_rates
                                    ? skippable_until_[i]
                                    : never);
    }
    for (size_t i = run_.first; i < run_.last && end > step_; ++i) {
        EmitterState& emitter = emitters_[i];
        emitter.is_skipping = emitter.is_skipping || skippable_until_[i] > step_;
        if (program_->emitters[i].schedule.has_constant_rates)
            emitter.spawned += emitter.scheduler.skip(step_, end, step_uniforms(i)) * (is_stopped_ ? 0U : 1U);
    }
    step_ = std::max(step_, end);
}

bool Player::begin_step() {
    if (step_ >= run_.target_step)
        return false;
    if (run_.is_long)
        skip_ahead();
    if (program_->has_host_events && seconds_at(step_) <= muted_until_)
        discard_events();
    ++step_;
    if (program_->purpose != Purpose::playing)
        for (Mount& mount : mounts_)
            mount.motion.write_step(seconds_at(step_ - 1), seconds_at(step_), mount.uniforms);
    for (size_t i = run_.first; program_->sweeps_host && i < run_.last; ++i) {
        if (!sweeps_early(program_->emitters[i]))
            continue;
        begin_emitter_step(i);
        if (!emitters_[i].is_skipping)
            emitters_[i].simulator->append_segments(step_inputs(i));
    }
    return true;
}

void Player::end_step() {
    const bool is_last = step_ == run_.target_step, covers_all = run_.last - run_.first == emitters_.size();
    const double unknown = is_last && is_moved_ ? frame_lag() : 0;
    // Usually one path serves the whole step, and an emitter spawns while it is still in the cache.
    const bool spawns_apart =
        covers_all && (unknown > 0 || std::ranges::any_of(mounts_, [](const Mount& mount) {
                           return mount.motion.is_delayed();
                       }));
    for (const size_t i : program_->step_order) {
        if (i < run_.first || i >= run_.last)
            continue;
        if (!program_->sweeps_host || !sweeps_early(program_->emitters[i]))
            begin_emitter_step(i);
        advance_emitter(i, is_last);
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

// Spawns the waiting particles of the last step that are due by a time, on the instance's exact path.
void Player::spawn_until(double steps_before_end, bool is_last) {
    if (unspawned_ <= steps_before_end)
        return;
    const Scheduler::StepPart part{std::exchange(unspawned_, steps_before_end), steps_before_end};
    for (Mount& mount : mounts_)
        mount.motion.write_path(seconds_at(step_, part.from), seconds_at(step_, part.to), mount.uniforms);
    for (size_t i = 0; i < emitters_.size(); ++i)
        spawn_in_emitter(i, part, is_last);
    dispatch_events(is_last);
}

void Player::dispatch_events(bool is_last) {
    for (const size_t source : program_->event_order) {
        const std::vector<EventOutput>& events = program_->emitters[source].events;
        for (size_t event = 0; event < events.size(); ++event)
            if (!events[event].goes_to_host())
                emitters_[source].simulator->dispatch_events(event,
                                                             *emitters_[events[event].target].simulator,
                                                             step_inputs(events[event].target, is_last));
    }
}

void Player::begin_emitter_step(size_t index) {
    EmitterState& emitter = emitters_[index];
    emitter.step_seconds = 0;
    const Stopwatch stopwatch(emitter.step_seconds, program_->purpose == Purpose::editing);
    emitter.scheduler.begin_step(step_, step_uniforms(index));
    set_clock(index);
    const bool is_skippable = run_.is_long && step_ <= skippable_until_[index];
    if (std::exchange(emitter.is_skipping, is_skippable) && !is_skippable)
        emitter.simulator->reset(emitter.spawned);
    if (!is_skippable)
        emitter.simulator->remove_dead();
}

void Player::advance_emitter(size_t index, bool is_last) {
    EmitterState& emitter = emitters_[index];
    if (emitter.is_skipping)
        return;
    const Stopwatch stopwatch(emitter.step_seconds, program_->purpose == Purpose::editing);
    std::vector<double>& uniforms = step_uniforms(index);
    int substeps = 1;
    if (const EmitterProgram& program = program_->emitters[index]; !program.interactions.empty())
        substeps = static_cast<int>(std::max(1.0, ir::evaluate_on_host<1>(program.substeps, uniforms)[0]));
    uniforms[static_cast<size_t>(Uniform::substeps)] = substeps;
    for (int substep = 0; substep < substeps; ++substep) {
        uniforms[static_cast<size_t>(Uniform::substep)] = substep;
        emitter.simulator->advance(step_inputs(index, is_last && substep + 1 == substeps));
    }
}

void Player::spawn(size_t emitter, const SpawnRequest& request, const KernelInputs& inputs) {
    EmitterState& state = emitters_[emitter];
    if (!state.is_skipping && state.surface) {
        const Capacity& capacity = program_->emitters[emitter].capacity;
        const auto seed = static_cast<uint32_t>(inputs.uniforms[static_cast<size_t>(Uniform::seed)]);
        const uint32_t key =
            state.spawned + (seed + static_cast<uint32_t>(emitter) * 0x85EBCA77U) * 0x9E3779B1U;
        state.simulator->spawn(state.surface->place(request, capacity.growable().particles, key,
                                                    seconds_at(step_), seconds_at(1)),
                               inputs);
    } else if (!state.is_skipping) {
        state.simulator->spawn(request, inputs);
    }
    state.spawned += static_cast<uint32_t>(request.count);
    state.has_never_spawned = false;
}

void Player::spawn_in_emitter(size_t index, Scheduler::StepPart part, bool is_last) {
    EmitterState& emitter = emitters_[index];
    const Stopwatch stopwatch(emitter.step_seconds, program_->purpose == Purpose::editing);
    const SpawnRequest& request = emitter.scheduler.plan(step_, step_uniforms(index), part);
    set_clock(index);
    if (!is_stopped_ && request.count > 0)
        spawn(index, request, step_inputs(index, is_last));
}

bool Player::will_emit() const {
    return !is_stopped_ && !std::ranges::all_of(emitters_, [&](const EmitterState& emitter) {
        return emitter.scheduler.is_finished(step_, unspawned_);
    });
}

// Also raises the capacity of every emitter that this one's events reach.
void Player::raise_capacity(size_t emitter, std::vector<bool>& raised) {
    raised[emitter] = has_raised_capacity_ = true;
    emitters_[emitter].simulator->raise_capacity();
    for (const EventOutput& event : program_->emitters[emitter].events)
        if (!event.goes_to_host() && !raised[event.target])
            raise_capacity(event.target, raised);
}

void Player::prime(size_t emitter) {
    const SpawnRequest one{{{0, static_cast<uint32_t>(step_), 0, 0, 1, 0}}, 1};
    emitters_[emitter].simulator->spawn(one, frame_inputs(emitter));
    ++frame_number_;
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
        spawn(emitter, request, frame_inputs(emitter));

    // The new particles' children appear with them.
    for (const size_t source : program_->step_order) {
        const std::vector<EventOutput>& events = program_->emitters[source].events;
        for (size_t event = 0; event < events.size(); ++event)
            if (const size_t child = events[event].target;
                !events[event].goes_to_host() && program_->emitters[child].parent)
                emitters_[source].simulator->dispatch_events(event, *emitters_[child].simulator,
                                                             frame_inputs(child));
    }
}

} // namespace mote
