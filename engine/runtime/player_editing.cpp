// The part of Player that an editor or a host needs: checkpoints, reloading, moving and giving birth.
#include "format/limits.hpp"
#include "runtime/player.hpp"
#include "runtime/snapshot.hpp"

namespace mote {

struct Player::Checkpoint {
    struct Emitter {
        Scheduler scheduler;
        Snapshot snapshot;
        uint32_t births;
    };
    std::vector<Emitter> emitters;
    int64_t step;
    double time;
};

std::shared_ptr<const Player::Checkpoint> Player::save() {
    Checkpoint checkpoint{{}, step_, time_};
    for (Playing& emitter : emitters_)
        checkpoint.emitters.push_back({emitter.scheduler, emitter.simulator->save(), emitter.births});
    return std::make_shared<const Checkpoint>(std::move(checkpoint));
}

void Player::restore(const Checkpoint& checkpoint) {
    step_ = checkpoint.step;
    is_stopped_ = false;
    carriage_.arrive();
    set_frame(step_, checkpoint.time);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        emitters_[i].scheduler = checkpoint.emitters[i].scheduler;
        emitters_[i].simulator->restore(checkpoint.emitters[i].snapshot, frame_inputs(i));
        emitters_[i].births = checkpoint.emitters[i].births;
        emitters_[i].is_fresh = false;
    }
}

size_t Player::bytes_of(const Checkpoint& checkpoint) {
    size_t bytes = 0;
    for (const Checkpoint::Emitter& emitter : checkpoint.emitters)
        bytes += emitter.snapshot.words.size() * sizeof(uint32_t);
    return bytes;
}

bool Player::continue_from(Player& earlier) {
    const std::vector<EmitterProgram>& before = earlier.program().emitters;
    std::vector<size_t> matches;
    for (size_t i = 0; i < emitters_.size(); ++i) {
        matches.push_back(static_cast<size_t>(
            std::ranges::find(before, program_->emitters[i].name, &EmitterProgram::name) - before.begin()));
        if (matches[i] < before.size() && earlier.emitters_[matches[i]].simulator->is_stateless() &&
            !emitters_[i].simulator->is_stateless())
            return false;
    }
    if (earlier.program().steps_per_second != program_->steps_per_second || earlier.step_ < 0)
        return false;

    carriage_.take_over(earlier.carriage_);
    carriage_.arrive();
    set_frame(earlier.step_, earlier.time_);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        Playing& emitter = emitters_[i];
        Playing* const old = matches[i] < before.size() ? &earlier.emitters_[matches[i]] : nullptr;
        if (emitter.simulator->is_stateless() && !earlier.is_stopped_) {
            step_ = step_before_start();
            run(i, i + 1, earlier.step_);
            continue;
        }
        step_ = earlier.step_;
        carriage_.write_frame(time_, uniforms_);
        emitter.scheduler.continue_from((old != nullptr ? *old : emitter).scheduler, step_, uniforms_);
        set_clock();
        if (old != nullptr && !emitter.simulator->is_stateless()) {
            const Snapshot saved = old->simulator->save();
            const EmitterProgram& program = program_->emitters[i];
            std::optional<EmitterProgram> opened;
            if (program_->purpose == Purpose::embedding &&
                saved.count > before[matches[i]].capacity.max_slots) {
                // It holds bursts on demand.
                opened.emplace(program).capacity = program.capacity.growable();
                emitter.simulator->raise_capacity();
            }
            const Snapshot snapshot =
                carried_over(saved, before[matches[i]], opened ? *opened : program, uniforms_);
            emitter.simulator->restore(snapshot, frame_inputs(i));
            emitter.births = snapshot.next_id;
            emitter.is_fresh = false;
        }
    }
    step_ = earlier.step_;
    is_stopped_ = earlier.is_stopped_;
    return true;
}

void Player::set_transform(const InstanceTransform& stance, bool glides) {
    const Point from = carriage_.reached();
    carriage_.aim(stance);
    if (const bool is_new = step_ == step_before_start(); is_new || !glides) {
        is_new ? carriage_.start_over(program_->purpose == Purpose::embedding) : carriage_.arrive();
        follow_jump(from);
    }
    carriage_.write_frame(time_, frame_);
    ++frame_number_;
}

void Player::follow_jump(const Point& from) {
    const Point& to = carriage_.reached();
    carriage_.write_reached(time_, uniforms_);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        emitters_[i].scheduler.relocate(seconds_at(step_), uniforms_);
        if (program_->emitters[i].has_local_trails && to != from) {
            Snapshot snapshot = emitters_[i].simulator->save();
            shift_paths(snapshot, program_->emitters[i], {to[0] - from[0], to[1] - from[1], to[2] - from[2]});
            emitters_[i].simulator->restore(snapshot, frame_inputs(i));
        }
    }
}

// With the emitters that its events lead to.
void Player::raise_capacity(size_t emitter, std::vector<bool>& opened) {
    opened[emitter] = true;
    emitters_[emitter].simulator->raise_capacity();
    for (const EventOutput& event : program_->emitters[emitter].events)
        if (!opened[event.target])
            raise_capacity(event.target, opened);
}

void Player::burst(size_t emitter, uint32_t count) {
    std::vector<bool> opened(emitters_.size());
    raise_capacity(emitter, opened);
    seek(time_); // A new player has yet to take its first step.

    SpawnRequest births;
    const auto lag = static_cast<float>(frame_[static_cast<size_t>(Uniform::lag)]);
    for (uint32_t copy = 0; copy < program_->emitters[emitter].schedule.copies; ++copy) {
        if (births.count < limits::emitter_particles)
            births.batches.push_back({static_cast<uint32_t>(births.count), static_cast<uint32_t>(step_), lag,
                                      0, static_cast<float>(count), static_cast<float>(copy)});
        births.count += count;
    }
    if (count > 0)
        emitters_[emitter].simulator->spawn(births, frame_inputs(emitter));
    emitters_[emitter].births += static_cast<uint32_t>(births.count);
    emitters_[emitter].is_fresh = false;
}

void Player::extinguish() {
    stop();
    for (size_t i = 0; i < emitters_.size(); ++i) {
        Snapshot snapshot = emitters_[i].simulator->save();
        scatter(snapshot, program_->emitters[i], 6);
        emitters_[i].simulator->restore(snapshot, frame_inputs(i));
    }
}

} // namespace mote
