#include "api/sleepers.hpp"

#include "api/state.hpp"

#include <cmath>

namespace mote {
namespace {

// Returns a box around everything that the effect can ever draw from where it is. It may be infinite.
BoundingBox lifelong_bounds(const Player& player) {
    std::optional<BoundingBox> box;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        if (!player.program().emitters[emitter].draws.empty())
            merge_bounds(box, player.conservative_bounds(emitter));
    return box.value_or(BoundingBox{player.transform().origin, player.transform().origin});
}

// Makes room for the particles that chance may send further than any that were measured.
BoundingBox widened(BoundingBox box, const Point& origin) {
    for (size_t axis = 0; axis < 3; ++axis) {
        const double margin = (box.high[axis] - box.low[axis]) / 8;
        box.low[axis] = std::min(box.low[axis] - margin, origin[axis]);
        box.high[axis] = std::max(box.high[axis] + margin, origin[axis]);
    }
    return box;
}

} // namespace

bool CameraFilter::is_in_range(uint32_t drawn_layers, const Point& origin) const {
    return (drawn_layers & layers) != 0 &&
           (!eye || glm::distance(to_glm(*eye), to_glm(origin)) <= max_distance);
}

void Sleepers::try_to_sleep(Pointer& instance) {
    Playback& playback = instance->playback.value();
    Player& player = playback.player();
    const Program& program = playback.program();
    SleepState& sleep = instance->sleep;
    const Point& origin = player.transform().origin;
    const bool is_endless = std::isinf(program.end_time), is_measured = is_endless && !playback.uses_gpu();
    const bool has_settled =
        player.time() >=
        (sleep.changed_at > 0 ? sleep.changed_at + program.prewarm : 0) + program.settled_time;
    // A periodic effect is measured through a whole period. Reading a GPU's particles would wait for it.
    if (is_measured && (program.period > 0 || has_settled))
        if (const std::optional<BoundingBox> bounds = playback.bounds())
            merge_bounds(sleep.reach, *bounds);
    const double seconds_left = program.end_time - player.time();
    if (seconds_left <= 0 ||
        (is_endless &&
         (!has_settled ||
          (sleep.unseen_seconds - instance->world->budget.sleep_after) * instance->speed < program.period)))
        return;
    const BoundingBox box = is_measured ? widened(sleep.reach.value_or(BoundingBox{origin, origin}), origin)
                                        : lifelong_bounds(player);
    if (std::isinf(box.high[0]) && sleep.was_in_range)
        return; // The same camera would wake it at once.

    sleep.index = entries_.size();
    Entry& entry = entries_.emplace_back(Entry{box, origin, instance->drawn_layers(), clock_,
                                               clock_ + seconds_left / instance->speed, std::move(instance)});
    if (!playback.uses_gpu())
        player.append_lights(entry.lights);
}

void Sleepers::update(World::State& world, double seconds) {
    clock_ += seconds;
    steps_left_ = steps_per_frame_ = world.budget.max_wake_steps > 0 ? world.budget.max_wake_steps : 128;
    for (size_t i = entries_.size(); i-- > 0;) {
        if (entries_[i].ends_at > clock_ && world.budget.sleep_after > 0)
            continue;
        Instance::State& instance = *entries_[i].instance;
        // Parameters and the host's bursts may outlast the time that the compiler found.
        const bool has_ended = entries_[i].ends_at <= clock_ && entries_[i].instance.use_count() == 1 &&
                               instance.playback->settings().parameters.empty() &&
                               instance.playback->player().is_reusable();
        has_ended ? instance.remove() : wake(instance);
    }
    for (Pointer& instance : world.instances) {
        if (!instance->playback)
            continue;
        SleepState& sleep = instance->sleep;
        if (sleep.owed_seconds > 0) {
            catch_up(*instance, true);
        } else if (world.budget.sleep_after > 0 &&
                   (sleep.unseen_seconds += seconds) >= world.budget.sleep_after && instance->can_sleep &&
                   !instance->is_paused && instance->speed > 0 &&
                   !instance->playback->player().is_stopped()) {
            try_to_sleep(instance);
        }
    }
    std::erase(world.instances, nullptr);
}

void Sleepers::wake_visible(World::State& world, const CameraFilter& filter) {
    for (size_t i = entries_.size(); i-- > 0;)
        if (const Entry& entry = entries_[i];
            filter.frustum.may_see(entry.box) && filter.is_in_range(entry.layers, entry.origin))
            wake(*entry.instance);
    if (steps_left_ <= 0)
        return;
    for (const Pointer& instance : world.instances)
        if (instance->sleep.owed_seconds > 0 && instance->playback)
            catch_up(*instance, true);
}

Sleepers::Pointer Sleepers::release(Instance::State& instance) {
    const size_t index = instance.sleep.index;
    std::swap(entries_[index], entries_.back());
    entries_[index].instance->sleep.index = index;
    instance.sleep.index = SleepState::awake;
    Pointer pointer = std::move(entries_.back().instance);
    entries_.pop_back();
    return pointer;
}

double Sleepers::seconds_asleep(const Instance::State& instance) const {
    return instance.sleep.is_asleep() ? (clock_ - entries_[instance.sleep.index].since) * instance.speed : 0;
}

void Sleepers::wake(Instance::State& instance) {
    SleepState& sleep = instance.sleep;
    if (!sleep.is_asleep())
        return;
    const Program& program = instance.playback.value().program();
    const double slept = seconds_asleep(instance);
    sleep.owed_seconds = std::isfinite(program.end_time) ? slept
                         : program.period > 0            ? std::fmod(slept, program.period)
                                                         : 0;
    sleep.skipped_seconds += slept - sleep.owed_seconds;
    sleep.mark_seen();
    std::vector<Pointer>& awake = instance.world->instances;
    awake.insert(std::ranges::upper_bound(awake, instance.id, {}, &Instance::State::id), release(instance));
}

void Sleepers::catch_up(Instance::State& instance, bool is_limited) {
    double& owed = instance.sleep.owed_seconds;
    if (owed == 0 || (is_limited && steps_left_ <= 0))
        return;
    Playback& playback = instance.playback.value();
    const double rate = playback.program().steps_per_second;
    double seconds = owed;
    if (is_limited) {
        const int64_t steps = playback.player().steps_to_seek(playback.player().time() + owed);
        // A seek that skips steps cannot be divided, so it takes a whole frame's share.
        const bool skips = static_cast<double>(steps + 2) < owed * rate;
        if (steps > steps_left_ && skips && steps_left_ < steps_per_frame_)
            return;
        if (steps > steps_left_ && !skips)
            seconds = std::min(owed, static_cast<double>(steps_left_) / rate);
        steps_left_ -= steps;
    }
    owed -= seconds;
    playback.seek(playback.player().time() + seconds);
}

void Sleepers::translate(const Point& offset) {
    for (Entry& entry : entries_) {
        for (size_t axis = 0; axis < 3; ++axis) {
            for (Point* const point : {&entry.box.low, &entry.box.high, &entry.origin})
                (*point)[axis] += offset[axis];
            for (ParticleLight& light : entry.lights)
                light.position[axis] += static_cast<float>(offset[axis]);
        }
    }
}

void Sleepers::append_lights(const CameraFilter* filter, std::vector<ParticleLight>& lights) const {
    for (const Entry& entry : entries_)
        if (!entry.lights.empty() &&
            (filter != nullptr ? filter->is_in_range(entry.layers, entry.origin) : entry.layers != 0))
            lights.insert(lights.end(), entry.lights.begin(), entry.lights.end());
}

} // namespace mote
