// The functions of Player that move the effect or one of its emitters.
#include "runtime/player.hpp"

#include "runtime/snapshot.hpp"

#include <cassert>

namespace mote {

void Player::write_frames() {
    for (Mount& mount : mounts_)
        mount.motion.write_frame(time_, mount.frame_uniforms);
    ++frame_number_;
}

void Player::move_mount(size_t mount, const InstanceTransform& transform, bool interpolate) {
    TransformInterpolator& motion = mounts_[mount].motion;
    const Point from = motion.stepped_position();
    motion.set_target(transform);
    is_moved_ = is_moved_ || interpolate;
    if (!has_started()) {
        motion.reset(program_->purpose == Purpose::embedding);
        for (Mount& other : mounts_)
            other.motion.share_frames(mounts_[0].motion);
    } else if (!interpolate) {
        motion.snap();
    }
    if (!has_started() || !interpolate)
        apply_teleport(mount, from);
}

void Player::set_transform(const InstanceTransform& transform, bool interpolate) {
    move_mount(0, transform, interpolate);
    for (size_t mount = 1; !interpolate && mount < mounts_.size(); ++mount) {
        move_mount(mount, InstanceTransform(mounts_[mount].motion.target()), false);
        mounts_[mount].teleports_next = true;
    }
    write_frames();
}

void Player::bind_emitter(size_t emitter, const std::optional<InstanceTransform>& transform,
                          bool interpolate) {
    assert(program_->purpose == Purpose::embedding && !program_->emitters[emitter].parent);
    const uint32_t old = emitters_[emitter].mount;
    if (!transform && old == 0)
        return;
    const Point from = mounts_[old].motion.stepped_position();
    if (transform && old == 0) {
        mounts_.push_back(Mount(mounts_[0]));
        mounts_.back().motion.set_velocity(std::nullopt);
        mounts_.back().teleports_next = true;
        emitters_[emitter].mount = static_cast<uint32_t>(mounts_.size() - 1);
    } else if (!transform) {
        emitters_[emitter].mount = 0;
    }
    for (const size_t i : program_->step_order)
        if (const auto& parent = program_->emitters[i].parent)
            emitters_[i].mount = emitters_[parent->emitter].mount;

    if (transform) {
        const size_t mount = emitters_[emitter].mount;
        move_mount(mount, *transform, interpolate && !mounts_[mount].teleports_next);
    } else {
        mounts_.erase(mounts_.begin() + old);
        for (EmitterState& other : emitters_)
            other.mount -= other.mount > old ? 1 : 0;
        relocate(emitter, from);
    }
    write_frames();
}

void Player::translate(const Point& offset) {
    for (Mount& mount : mounts_)
        mount.motion.translate(offset);
    write_frames();
}

void Player::set_velocity(const std::optional<InstanceVelocity>& velocity) {
    mounts_[0].motion.set_velocity(velocity);
    write_frames();
}

void Player::place_colliders() {
    assert(program_->purpose == Purpose::embedding);
    mounts_[0].motion.place();
    for (Mount& mount : mounts_)
        mount.motion.share_frames(mounts_[0].motion);
    write_frames();
}

void Player::apply_teleport(size_t mount, const Point& from) {
    for (size_t i = 0; i < emitters_.size(); ++i)
        if (emitters_[i].mount == mount)
            relocate(i, from);
}

void Player::relocate(size_t emitter, const Point& from) {
    EmitterState& state = emitters_[emitter];
    Mount& mount = mounts_[state.mount];
    const Point& to = mount.motion.stepped_position();
    mount.motion.write_path(time_, time_, mount.uniforms);
    state.scheduler.relocate(seconds_at(step_, unspawned_), mount.uniforms);
    if (program_->emitters[emitter].has_local_trails && to != from) {
        Snapshot snapshot = state.simulator->save();
        translate_trails(snapshot, program_->emitters[emitter],
                         {to[0] - from[0], to[1] - from[1], to[2] - from[2]});
        state.simulator->restore(snapshot, frame_inputs(emitter));
    }
}

} // namespace mote
