#include "runtime/transform_interpolator.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace mote {

void TransformInterpolator::set_target(const InstanceTransform& transform) {
    if (transform == target_)
        return;
    target_ = transform;
    remember(target_); // The host may request a burst there.
    mark_changed();
}

void TransformInterpolator::set_velocity(const std::optional<InstanceVelocity>& velocity) {
    stated_velocity_ = velocity;
    mark_changed();
}

void TransformInterpolator::place() {
    placement_ = target_;
    mark_changed();
}

void TransformInterpolator::jump_to(const InstanceTransform& transform) {
    known_ = transform;
    stepped_position_ = transform.origin;
    frames_.clear();
    delay_ = 0;
    mark_changed();
}

void TransformInterpolator::snap() { jump_to(target_); }

bool TransformInterpolator::skip(double fraction) {
    if (target_ == known_)
        return false;
    jump_to(PathSegment::between(known_, target_, 1).before_end(1 - fraction));
    return true;
}

void TransformInterpolator::reset(bool recentres) {
    if (recentres)
        shift_ = target_.origin;
    snap();
    place();
    recent_ = older_ = {{target_.origin, target_.origin}, target_.scale};
    recent_since_ = 0;
}

void TransformInterpolator::share_frames(const TransformInterpolator& other) {
    placement_ = other.placement_;
    shift_ = other.shift_;
    mark_changed();
}

void TransformInterpolator::translate(const Point& offset) {
    const auto move = [&](Point& point) {
        std::ranges::transform(point, offset, point.begin(), std::plus());
    };
    for (Point* const point :
         {&target_.origin, &placement_.origin, &known_.origin, &stepped_position_, &shift_,
          &recent_.origins.low, &recent_.origins.high, &older_.origins.low, &older_.origins.high})
        move(*point);
    for (Frame& frame : frames_)
        move(frame.path.end.origin);
    mark_changed();
}

void TransformInterpolator::clear() {
    std::vector<Frame> memory = std::move(frames_);
    memory.clear();
    *this = TransformInterpolator(step_seconds_, memory_seconds_);
    frames_ = std::move(memory);
}

void TransformInterpolator::continue_from(const TransformInterpolator& previous) {
    assert(step_seconds_ == previous.step_seconds_);
    const double memory_seconds = memory_seconds_;
    *this = previous;
    memory_seconds_ = memory_seconds;
    mark_changed();
}

void TransformInterpolator::begin_frame(double from, double to) {
    if (from - recent_since_ > memory_seconds_) {
        older_ = std::exchange(recent_, {{known_.origin, known_.origin}, known_.scale});
        remember(target_);
        recent_since_ = from;
    }

    if (is_at_rest_)
        return;
    // The next step starts at `from` or later, and sees the path at most one step late.
    std::erase_if(frames_, [&](const Frame& frame) { return frame.end_time < from - step_seconds_; });
    const auto is_still = [](const Frame& frame) {
        const InstanceVelocity& velocity = frame.path.velocity;
        return velocity.linear == Point{} && velocity.angular == Point{} && frame.path.scale_rate == 0;
    };
    if (target_ == known_ && std::ranges::all_of(frames_, is_still)) {
        snap();
        is_at_rest_ = true;
        return;
    }
    frames_.push_back({to, PathSegment::between(known_, target_, to - from)});
    known_ = target_;
}

InstanceTransform TransformInterpolator::sample(double time) const {
    const auto frame = std::ranges::lower_bound(frames_, time, {}, &Frame::end_time);
    return frame == frames_.end()
               ? known_
               : frame->path.before_end(std::min(frame->end_time - time, frame->path.duration));
}

// Returns a segment that takes `seconds` between the path's transforms at two times.
PathSegment TransformInterpolator::segment(double from, double to, double seconds) const {
    if (frames_.empty() || seconds <= 0)
        return {sample(to)};
    return PathSegment::between(sample(from), sample(to), seconds);
}

void TransformInterpolator::write_step(double from, double to, std::span<double> uniforms) {
    if (std::exchange(has_written_step_, is_at_rest_))
        return;
    const double start = from - delay_;
    // The margin ignores the rounding of a frame that ends with the step.
    if (!frames_.empty() && to - frames_.back().end_time > delay_ + 1e-6 * step_seconds_)
        delay_ = to - frames_.back().end_time;
    const PathSegment path = segment(start, to - delay_, to - from);
    stepped_position_ = path.end.origin;
    write(path, to, path.velocity, uniforms);
}

void TransformInterpolator::write_path(double from, double to, std::span<double> uniforms) const {
    if (has_written_step_)
        return;
    const PathSegment path = segment(from, to, to - from);
    write(path, to, path.velocity, uniforms);
}

void TransformInterpolator::write_frame(double time, std::span<double> uniforms) {
    if (std::exchange(has_written_frame_, is_at_rest_))
        return;
    write({target_}, time, frames_.empty() ? InstanceVelocity{} : frames_.back().path.velocity, uniforms);
}

void TransformInterpolator::write(const PathSegment& path, double end_time, const InstanceVelocity& measured,
                                  std::span<double> uniforms) const {
    const auto at = [&](Uniform first) { return &uniforms[static_cast<size_t>(first)]; };
    const auto write_pose = [&](const InstanceTransform& transform, Uniform origin, Uniform axes) {
        for (size_t axis = 0; axis < 3; ++axis) {
            at(origin)[axis] = transform.origin[axis] - shift_[axis];
            std::ranges::copy(transform.axes[axis], at(axes) + 3 * axis);
        }
    };
    write_pose(path.end, Uniform::origin, Uniform::axes);
    write_pose(placement_, Uniform::placement_origin, Uniform::placement_axes);
    *at(Uniform::scale) = path.end.scale;
    *at(Uniform::path_end) = end_time;
    *at(Uniform::path_duration) = path.duration;
    *at(Uniform::path_scale_rate) = path.scale_rate;
    std::ranges::copy(path.velocity.linear, at(Uniform::path_velocity));
    const PathSegment::Arc arc = path.arc();
    std::ranges::copy(arc.end, at(Uniform::quaternion));
    std::ranges::copy(arc.tangent, at(Uniform::quaternion_tangent));
    *at(Uniform::quaternion_rate) = arc.rate;
    *at(Uniform::handedness) = path.end.is_mirrored() ? -1 : 1;
    const InstanceVelocity& velocity = stated_velocity_ ? *stated_velocity_ : measured;
    std::ranges::copy(velocity.linear, at(Uniform::velocity));
    std::ranges::copy(velocity.angular, at(Uniform::angular_velocity));
    std::ranges::copy(shift_, at(Uniform::shift));
}

void TransformInterpolator::remember(const InstanceTransform& transform) {
    for (size_t axis = 0; axis < 3; ++axis) {
        recent_.origins.low[axis] = std::min(recent_.origins.low[axis], transform.origin[axis]);
        recent_.origins.high[axis] = std::max(recent_.origins.high[axis], transform.origin[axis]);
    }
    recent_.max_scale = std::max(recent_.max_scale, transform.scale);
}

BoundingBox TransformInterpolator::bounds(double reach) const {
    const double margin =
        std::isfinite(reach) ? reach * std::max(recent_.max_scale, older_.max_scale) : reach;
    BoundingBox bounds;
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] = std::min(recent_.origins.low[axis], older_.origins.low[axis]) - margin;
        bounds.high[axis] = std::max(recent_.origins.high[axis], older_.origins.high[axis]) + margin;
    }
    return bounds;
}

} // namespace mote
