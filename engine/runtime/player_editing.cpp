// The part of Player that an editor needs: checkpoints, reloading, moving and putting out.
#include "runtime/player.hpp"
#include "runtime/snapshot.hpp"

namespace mote {

struct Player::Checkpoint {
    struct Emitter {
        Scheduler scheduler;
        Snapshot snapshot;
        uint64_t births;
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
    for (size_t i = 0; i < emitters_.size(); ++i) {
        emitters_[i].scheduler = checkpoint.emitters[i].scheduler;
        emitters_[i].simulator->restore(checkpoint.emitters[i].snapshot);
        emitters_[i].births = checkpoint.emitters[i].births;
    }
    step_ = checkpoint.step;
    is_out_ = false;
    set_clock();
    seek(checkpoint.time);
}

size_t Player::bytes_of(const Checkpoint& checkpoint) {
    size_t bytes = 0;
    for (const Checkpoint::Emitter& emitter : checkpoint.emitters)
        bytes += emitter.snapshot.words.size() * sizeof(uint32_t);
    return bytes;
}

bool Player::continue_from(Player& earlier) {
    const std::vector<EmitterProgram>& before = earlier.program().emitters;
    if (earlier.program().steps_per_second != program_->steps_per_second || earlier.step_ < 0)
        return false;
    step_ = earlier.step_;
    is_out_ = earlier.is_out_;
    move_to(earlier.origin_goal_, 0);
    for (size_t i = 0; i < emitters_.size(); ++i) {
        const EmitterProgram& program = program_->emitters[i];
        const auto match = static_cast<size_t>(
            std::find_if(before.begin(), before.end(),
                         [&](const EmitterProgram& old) { return old.name == program.name; }) -
            before.begin());
        Playing& emitter = emitters_[i];
        emitter.scheduler.continue_from(match < before.size() ? earlier.emitters_[match].scheduler
                                                              : emitter.scheduler,
                                        static_cast<double>(step_) / program_->steps_per_second, uniforms_);
        set_clock();
        if (match < before.size()) {
            const Snapshot snapshot =
                carried_over(earlier.emitters_[match].simulator->save(), before[match], program, uniforms_);
            emitter.simulator->restore(snapshot);
            emitter.births = snapshot.next_id;
        }
    }
    seek(earlier.time_);
    return true;
}

void Player::move_to(const Point& origin, double seconds) {
    origin_goal_ = origin;
    arrival_ = seconds > 0 ? time_ + seconds : -latest_time;
    for (size_t axis = 0; seconds <= 0 && axis < 3; ++axis) {
        uniforms_[static_cast<size_t>(Uniform::origin) + axis] = origin[axis];
        uniforms_[static_cast<size_t>(Uniform::origin_velocity) + axis] = 0;
    }
}

// Before a step: sets the straight way that the origin takes through it.
void Player::steer_origin() {
    if (!program_->is_for_editing)
        return;
    const double dt = 1.0 / program_->steps_per_second, now = static_cast<double>(step_) * dt;
    const double elapsed = now - uniforms_[static_cast<size_t>(Uniform::origin_time)];
    for (size_t axis = 0; axis < 3; ++axis) {
        double& origin = uniforms_[static_cast<size_t>(Uniform::origin) + axis];
        double& velocity = uniforms_[static_cast<size_t>(Uniform::origin_velocity) + axis];
        origin += velocity * elapsed;
        velocity = (origin_goal_[axis] - origin) / std::max(arrival_ - now, dt);
    }
    set(Uniform::origin_time, now);
}

void Player::put_out() {
    is_out_ = true;
    for (size_t i = 0; i < emitters_.size(); ++i) {
        Snapshot snapshot = emitters_[i].simulator->save();
        scatter(snapshot, program_->emitters[i], 6);
        emitters_[i].simulator->restore(snapshot);
    }
}

} // namespace mote
