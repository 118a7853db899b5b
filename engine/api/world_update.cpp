// The functions of World that advance its instances, and exchange segments and events with the host.
#include "api/state.hpp"

#include <fmt/core.h>
#include <glm/gtc/type_ptr.hpp>

#include <cmath>

namespace mote {
inline namespace v1 {
namespace {

// Returns for how many more seconds a stopped instance must play, at least, before its particles have faded
// out; 0 if they have. Particles that would never end are not waited for.
double seconds_to_fade_out(Playback& playback, double seconds_fading, double retry_seconds) {
    // Time for a killing collider to end an infinite lifetime, and for every chain of events to finish.
    // Events that go on after that come from immortal particles or from a cycle.
    double patience = 10;
    for (const EmitterProgram& emitter : playback.program().emitters)
        patience += std::isfinite(emitter.max_lifetime) ? emitter.max_lifetime : 0;
    const bool is_patient = seconds_fading < patience;

    Player& player = playback.started_player();
    const Player::RecentCounts& counts = player.recent_counts();
    if (!counts.includes_last_spawn)
        return retry_seconds;
    const std::vector<EmitterProgram>& emitters = playback.program().emitters;
    const auto matters = [&](size_t i) {
        return counts.emitters[i].alive > 0 && (is_patient || !emitters[i].is_sub_emitter);
    };
    for (size_t i = 0; i < emitters.size(); ++i) {
        const bool all_end =
            std::isfinite(emitters[i].max_lifetime) || (is_patient && emitters[i].can_be_killed);
        if (matters(i) && all_end)
            return retry_seconds;
    }
    // Only the particles themselves tell whether an unbounded lifetime is finite. Reading them waits for the
    // GPU, but the result postpones the next check.
    double seconds = 0;
    for (size_t i = 0; i < emitters.size(); ++i)
        if (matters(i) && !std::isfinite(emitters[i].max_lifetime))
            for (const ParticleState& particle : player.particles(i))
                if (std::isfinite(particle.lifetime))
                    seconds = std::max(seconds, double{particle.lifetime - particle.age});
    return std::min(seconds, patience);
}

// Returns whether the instance has finished and the host has no handle with which to restart it.
bool is_abandoned(const std::shared_ptr<Instance::State>& instance) {
    constexpr double gpu_count_interval = 0.1; // Seconds.
    if (!instance->playback)
        return true;
    if (instance.use_count() > 1 || instance->sleep.owed_seconds > 0)
        return false;
    Playback& playback = *instance->playback;
    if (instance->is_paused && playback.player().is_stopped())
        return true; // The host meant it to fade out, which a paused instance never does.
    const double time = playback.player().time();
    if (playback.player().will_emit() || time < instance->next_count_time)
        return false;
    const double retry_seconds = playback.uses_gpu() ? gpu_count_interval : 1e-6;
    double seconds_left = 0;
    if (playback.player().is_stopped()) {
        instance->fading_since = instance->fading_since.value_or(time);
        seconds_left = seconds_to_fade_out(playback, time - *instance->fading_since, retry_seconds);
    } else if (!playback.is_finished()) {
        seconds_left = retry_seconds;
    }
    instance->next_count_time = time + seconds_left;
    return seconds_left == 0;
}

// Runs part of an instance's update. After an error its particles may be inconsistent, so it is marked for
// removal.
template <class Work>
void isolate(Instance::State& instance, const Work& work) {
    try {
        work();
    } catch (...) {
        instance.world->defer(std::current_exception());
        instance.has_failed = true;
    }
}

// Returns how much of a frame's duration is played, as Player::play counts it.
double played_seconds(double seconds) {
    return seconds > 0 ? std::min(seconds, Player::max_frame_seconds) : 0;
}

// Returns whether the instance plays in this frame.
bool begin_frame(Instance::State& instance, double seconds) {
    if (instance.is_paused)
        instance.playback.value().hold();
    else if (instance.sleep.owed_seconds > 0)
        instance.sleep.owed_seconds += played_seconds(seconds) * instance.speed;
    return !instance.is_paused && instance.sleep.owed_seconds == 0;
}

// Steps the instances in rounds, each with one call to the level.
void advance_together(std::vector<Instance::State*>& instances, Level& level, double seconds) {
    for (Instance::State* const instance : instances) {
        isolate(*instance, [&] {
            instance->playback->started_player().begin_play(seconds, instance->speed);
            instance->playback->hold();
        });
        level.clear();
    }
    while (!instances.empty()) {
        std::erase_if(instances, [](Instance::State* instance) {
            bool has_step = false;
            isolate(*instance,
                    [&] { has_step = !instance->has_failed && instance->playback->player().begin_step(); });
            return !has_step;
        });
        level.resolve();
        for (Instance::State* const instance : instances)
            isolate(*instance, [&] { instance->playback->player().end_step(); });
        level.clear();
    }
}

} // namespace

void World::State::advance(double seconds) {
    constexpr size_t instances_per_task = 16;
    const auto play = [&](Instance::State& instance) {
        if (begin_frame(instance, seconds))
            isolate(instance, [&] { instance.playback->play(seconds, instance.speed); });
    };
    // The graphics context and the level's callback belong to the calling thread.
    const auto needs_caller = [](const Playback& playback) {
        return playback.uses_gpu() || playback.program().sweeps_host;
    };
    backends->workers().parallel_for(instances.size(), instances_per_task, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i)
            if (Instance::State& instance = *instances[i];
                instance.playback && !needs_caller(*instance.playback))
                play(instance);
    });
    selected.clear();
    for (const InstancePointer& instance : instances) {
        if (!instance->playback || !needs_caller(*instance->playback))
            continue;
        if (!instance->playback->program().sweeps_host)
            play(*instance);
        else if (begin_frame(*instance, seconds))
            selected.push_back(instance.get());
    }
    advance_together(selected, *backends->level, seconds);
}

void World::State::collect_events(Instance::State& instance, bool is_final) {
    Playback& playback = instance.playback.value();
    const Program& program = playback.program();
    if (!program.has_host_events)
        return;
    host_events.clear();
    statistics.dropped_events += playback.player().take_events(host_events, false, is_final);
    const size_t limit = budget.max_events > 0 ? budget.max_events : 4096,
                 kept = std::min(host_events.size(), limit - events.size());
    statistics.dropped_events += host_events.size() - kept;
    for (const HostEvent& event : std::span(host_events).first(kept)) {
        const EmitterProgram& emitter = program.emitters[event.emitter];
        mote_event& added = events.emplace_back(
            mote_event{.name = event_names.insert(emitter.events[event.event].name).first->c_str(),
                       .emitter = event_names.insert(emitter.name).first->c_str(),
                       .instance = instance.id,
                       .user_data = instance.user_data,
                       .time = event.time + instance.sleep.skipped_seconds,
                       .particle = event.particle,
                       .count = event.count});
        conventions.to_host(event.position, added.position);
        conventions.to_host(event.velocity, added.velocity);
        conventions.to_host(event.normal, added.normal, true);
    }
}

void World::State::test_level(const LevelTest& test, std::span<mote_segment> segments,
                              std::span<mote_hit> hits) {
    statistics.segments += segments.size();
    for (mote_segment& segment : segments) {
        conventions.to_host(segment.from, segment.from);
        conventions.to_host(segment.to, segment.to);
        segment.radius *= static_cast<float>(conventions.units());
    }
    std::string failure;
    is_in_callback = true;
    try {
        test(segments, hits);
    } catch (const std::exception& error) {
        failure = std::string("failed: ") + error.what();
    } catch (...) {
        failure = "threw an exception";
    }
    is_in_callback = false;
    if (!failure.empty())
        std::ranges::fill(hits, mote_hit{});

    for (size_t i = 0; i < hits.size(); ++i) {
        glm::dvec3 normal = glm::make_vec3(hits[i].normal);
        if (normal == glm::dvec3(0)) {
            hits[i] = {};
        } else if (are_finite(hits[i].normal) && hits[i].fraction >= 0 && hits[i].fraction <= 1) {
            const glm::dvec3 path = glm::make_vec3(segments[i].to) - glm::make_vec3(segments[i].from);
            normal = glm::normalize(glm::dot(normal, path) > 0 ? -normal : normal);
            std::ranges::transform(conventions.direction_from_host(normal), hits[i].normal,
                                   [](double x) { return static_cast<float>(x); });
        } else {
            failure = fmt::format("gave the segment {} a fraction of {} and the normal ({}, {}, {}). The "
                                  "fraction must be from 0 to 1, and the normal finite",
                                  i, hits[i].fraction, normal.x, normal.y, normal.z);
            hits[i] = {};
        }
    }
    if (!failure.empty())
        defer(std::make_exception_ptr(std::runtime_error("the level's callback " + failure)));
}

void World::update(double seconds) {
    State& world = state();
    world.statistics = {.dropped_events = world.statistics.dropped_events};
    {
        const State::Timer timer{world.statistics.update_seconds};
        const GpuScope scope = world.enter_gpu();
        world.events.clear();
        world.has_current_eyes = false;
        world.apply_quality();
        world.advance(seconds);
        for (const State::InstancePointer& instance : world.instances) {
            if (instance->playback && !instance->has_failed) {
                world.collect_events(*instance, false);
                if (!is_abandoned(instance))
                    continue;
                world.collect_events(*instance, true);
            }
            instance->remove();
        }
        std::erase_if(world.instances, [&](const auto& instance) {
            if (!instance->playback)
                world.pool.keep_state(instance);
            return !instance->playback;
        });
        world.sleepers.update(world, played_seconds(seconds));
        world.pool.trim(world.instances.size(), seconds);
    }
    world.throw_deferred();
}

std::span<const mote_event> World::events() const { return state().events; }

} // namespace v1
} // namespace mote
