// The functions of Player that read its particles and its events.
#include "runtime/player.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

namespace mote {
namespace {

constexpr double event_time_margin = 1e-7; // Seconds. An event's time within its step is a float.

} // namespace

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

void Player::listen_to_events(bool listens) {
    muted_until_ = listens ? -2 * event_time_margin : HUGE_VAL;
    early_events_.clear();
}

void Player::discard_events() {
    early_events_.clear();
    for (size_t i = 0; i < emitters_.size(); ++i)
        for (size_t event = 0; event < program_->emitters[i].events.size(); ++event)
            if (program_->emitters[i].events[event].goes_to_host())
                emitters_[i].simulator->discard_events(event);
}

// See EventOutput::name for what a batch holds.
void Player::receive_events(uint32_t emitter, uint32_t event, const SpawnRequest& queued) {
    const size_t limit = early_events_.size() + program_->emitters[emitter].events[event].max_batches;
    uint64_t received = 0;
    for (const SpawnBatch& batch : queued.batches) {
        const int64_t step = step_ - (static_cast<uint32_t>(step_) - batch.step);
        const auto triggers = static_cast<uint32_t>(batch.inherit_velocity);
        for (uint32_t i = 0; i < triggers && early_events_.size() < limit; ++i, ++received) {
            const double later = seconds_at(1) * i * batch.spacing;
            HostEvent next{emitter, event, batch.parent_id, static_cast<uint32_t>(batch.burst_size),
                           seconds_at(step, batch.lag) + later};
            for (size_t axis = 0; axis < 3; ++axis) {
                next.velocity[axis] = batch.velocity[axis] + batch.acceleration[axis] * later;
                next.position[axis] =
                    batch.position[axis] + (batch.velocity[axis] + next.velocity[axis]) * later / 2;
                next.normal[axis] = batch.tint[axis];
            }
            early_events_.push_back(next);
        }
    }
    dropped_events_ += queued.count - std::min(received, queued.count);
}

uint64_t Player::take_events(std::vector<HostEvent>& events, bool waits, bool is_final) {
    // The function captures one pointer, so that it does not allocate.
    struct {
        Player& player;
        uint32_t emitter = 0, event = 0;
    } at{*this};
    for (; at.emitter < emitters_.size(); ++at.emitter)
        for (at.event = 0; at.event < program_->emitters[at.emitter].events.size(); ++at.event)
            if (program_->emitters[at.emitter].events[at.event].goes_to_host())
                emitters_[at.emitter].simulator->take_events(
                    at.event, waits, [&at](const SpawnRequest& queued) {
                        at.player.receive_events(at.emitter, at.event, queued);
                    });

    std::erase_if(early_events_,
                  [&](const HostEvent& event) { return event.time <= muted_until_ + event_time_margin; });
    std::ranges::sort(early_events_, {},
                      [](const HostEvent& e) { return std::tuple(e.time, e.emitter, e.event, e.particle); });
    const auto end = std::ranges::find_if(early_events_, [&](const HostEvent& event) {
        return !is_final && event.time > time_ + event_time_margin;
    });
    for (HostEvent event : std::span(early_events_.begin(), end)) {
        std::ranges::transform(event.position, mounts_[0].motion.shift(), event.position.begin(),
                               std::plus());
        events.push_back(event);
    }
    early_events_.erase(early_events_.begin(), end);
    return std::exchange(dropped_events_, 0);
}

} // namespace mote
