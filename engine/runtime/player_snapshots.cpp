// The functions of Player that copy its particles out and back: checkpoints, reloading and extinguishing.
#include "runtime/player.hpp"

#include "runtime/snapshot.hpp"

#include <algorithm>
#include <cassert>

namespace mote {

struct Player::Checkpoint {
    struct Emitter {
        Scheduler scheduler;
        Snapshot snapshot;
        uint32_t spawned;
    };
    std::vector<Emitter> emitters;
    int64_t step;
    double time, unspawned;
};

std::shared_ptr<const Player::Checkpoint> Player::save() {
    Checkpoint checkpoint{{}, step_, time_, unspawned_};
    for (EmitterState& emitter : emitters_)
        checkpoint.emitters.push_back({emitter.scheduler, emitter.simulator->save(), emitter.spawned});
    return std::make_shared<const Checkpoint>(std::move(checkpoint));
}

void Player::restore(const Checkpoint& checkpoint) {
    assert(checkpoint.emitters.size() == emitters_.size());
    count_requests_ = {};
    step_ = checkpoint.step;
    unspawned_ = checkpoint.unspawned;
    is_stopped_ = false;
    for (Mount& mount : mounts_)
        mount.motion.snap();
    set_frame(step_, checkpoint.time);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        emitters_[i].scheduler = checkpoint.emitters[i].scheduler;
        emitters_[i].scheduler.set_quality(quality_);
        emitters_[i].simulator->restore(checkpoint.emitters[i].snapshot, frame_inputs(i));
        emitters_[i].spawned = checkpoint.emitters[i].spawned;
        emitters_[i].has_never_spawned = false;
    }
}

bool Player::can_share_checkpoints() const {
    return mounts_.size() == 1 && !program_->sweeps_host && !program_->sweeps_depth &&
           !has_raised_capacity_ && std::ranges::none_of(emitters_, [](const EmitterState& emitter) {
               return emitter.surface || emitter.simulator->is_stateless();
           });
}

size_t Player::checkpoint_bytes(const Checkpoint& checkpoint) {
    size_t bytes = 0;
    for (const Checkpoint::Emitter& emitter : checkpoint.emitters)
        bytes += emitter.snapshot.words.size() * sizeof(uint32_t);
    return bytes;
}

bool Player::continue_from(Player& previous) {
    const std::vector<EmitterProgram>& before = previous.program().emitters;
    std::vector<size_t> matches;
    for (size_t i = 0; i < emitters_.size(); ++i) {
        matches.push_back(static_cast<size_t>(
            std::ranges::find(before, program_->emitters[i].name, &EmitterProgram::name) - before.begin()));
        if (matches[i] < before.size() && previous.emitters_[matches[i]].simulator->is_stateless() &&
            !emitters_[i].simulator->is_stateless())
            return false;
    }
    if (previous.program().steps_per_second != program_->steps_per_second || previous.step_ < 0)
        return false;

    previous.spawn_until(0, false);
    mounts_[0].motion.continue_from(previous.mounts_[0].motion);
    for (Mount& mount : mounts_) {
        mount.motion.share_frames(mounts_[0].motion);
        mount.motion.snap();
    }
    muted_until_ = std::max(muted_until_, previous.time_);
    set_frame(previous.step_, previous.time_);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        EmitterState& emitter = emitters_[i];
        EmitterState* const old = matches[i] < before.size() ? &previous.emitters_[matches[i]] : nullptr;
        if (emitter.simulator->is_stateless() && !previous.is_stopped_) {
            step_ = step_before_start();
            begin_run(i, i + 1, previous.step_);
            finish_run();
            continue;
        }
        step_ = previous.step_;
        std::vector<double>& uniforms = step_uniforms(i);
        mounts_[emitter.mount].motion.write_path(time_, time_, uniforms);
        emitter.scheduler.continue_from((old != nullptr ? *old : emitter).scheduler, step_, uniforms);
        set_clock(i);
        if (old != nullptr && !emitter.simulator->is_stateless()) {
            const Snapshot saved = old->simulator->save();
            const EmitterProgram& program = program_->emitters[i];
            std::optional<EmitterProgram> raised;
            if (program_->purpose == Purpose::embedding &&
                saved.count > before[matches[i]].capacity.max_slots) {
                // The extra particles come from bursts that the host requested.
                raised.emplace(program).capacity = program.capacity.growable();
                emitter.simulator->raise_capacity();
                has_raised_capacity_ = true;
            }
            const Snapshot snapshot =
                migrate_snapshot(saved, before[matches[i]], raised ? *raised : program, uniforms);
            emitter.simulator->restore(snapshot, frame_inputs(i));
            emitter.spawned = snapshot.next_id;
            emitter.has_never_spawned = false;
        }
    }
    step_ = previous.step_;
    is_stopped_ = previous.is_stopped_;
    is_moved_ = previous.is_moved_;
    return true;
}

void Player::extinguish() {
    constexpr float scatter_rate = 6;
    stop_emitting();
    ++frame_number_;
    for (size_t i = 0; i < emitters_.size(); ++i) {
        Snapshot snapshot = emitters_[i].simulator->save();
        scatter(snapshot, program_->emitters[i], scatter_rate);
        emitters_[i].simulator->restore(snapshot, frame_inputs(i));
    }
}

} // namespace mote
