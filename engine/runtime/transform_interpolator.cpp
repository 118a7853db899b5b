#include "runtime/transform_interpolator.hpp"

#include <utility>

namespace mote {

void TransformInterpolator::set_target(const InstanceTransform& transform) {
    // At less than this there is nothing to see, and a move would be an endless way. So all of it is carried
    // along.
    constexpr double smallest_scale = 1e-6;
    for (size_t axis = 0; axis < 3; ++axis) {
        shift_[axis] +=
            target_[axis] * (transform_.scale - transform.scale); // It is scaled about where it was.
        if (transform.scale >= smallest_scale)
            target_[axis] = (transform.origin[axis] - shift_[axis]) / transform.scale;
        else
            shift_[axis] = transform.origin[axis] - target_[axis] * transform.scale;
    }
    transform_ = transform;
    remember(target_); // A burst may be made there.
}

BoundingBox TransformInterpolator::bounds(double reach) const {
    BoundingBox bounds;
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] =
            (std::min({trail_.low[axis], older_trail_.low[axis], target_[axis]}) - reach) * transform_.scale +
            shift_[axis];
        bounds.high[axis] = (std::max({trail_.high[axis], older_trail_.high[axis], target_[axis]}) + reach) *
                                transform_.scale +
                            shift_[axis];
    }
    return bounds;
}

void TransformInterpolator::remember(const Point& place) {
    for (size_t axis = 0; axis < 3; ++axis) {
        trail_.low[axis] = std::min(trail_.low[axis], place[axis]);
        trail_.high[axis] = std::max(trail_.high[axis], place[axis]);
    }
}

void TransformInterpolator::continue_from(const TransformInterpolator& previous) {
    const double memory = memory_;
    *this = previous;
    memory_ = memory;
}

void TransformInterpolator::reset(bool recentres) {
    if (recentres) {
        shift_ = transform_.origin;
        target_ = {};
    }
    snap();
    trail_ = older_trail_ = {target_, target_};
    trail_began_ = 0;
}

void TransformInterpolator::snap() {
    known_ = reached_ = target_;
    velocity_ = onward_ = {};
}

void TransformInterpolator::skip(double fraction) {
    for (size_t axis = 0; axis < 3; ++axis) {
        const double way = (target_[axis] - known_[axis]) * fraction;
        known_[axis] += way;
        reached_[axis] += way;
    }
}

void TransformInterpolator::begin_frame(double from, double to) {
    const double per_second = 1 / (to - from);
    for (size_t axis = 0; axis < 3; ++axis) {
        const double before = velocity_[axis], now = (target_[axis] - known_[axis]) * per_second;
        // As much as the last two frames agree on: all of a steady motion, and none of a sudden one.
        onward_[axis] = std::clamp(now, std::min(before, 0.0), std::max(before, 0.0));
        velocity_[axis] = now;
    }
    known_ = target_;
    left_at_ = from;
    known_at_ = to;
}

void TransformInterpolator::write_step(double from, double to, std::span<double> uniforms) {
    const Point start = reached_;
    if (from - trail_began_ > memory_) {
        older_trail_ = std::exchange(trail_, {start, start});
        trail_began_ = from;
    }
    remember(start);
    Point velocity;
    for (size_t axis = 0; axis < 3; ++axis) {
        reached_[axis] = known_[axis] +
                         (to < known_at_ ? velocity_ : onward_)[axis] * (std::max(to, left_at_) - known_at_);
        velocity[axis] = (reached_[axis] - start[axis]) / (to - from);
    }
    remember(reached_);
    write(start, velocity, from, uniforms);
}

void TransformInterpolator::write_frame(double time, std::span<double> uniforms) const {
    write(target_, velocity_, time, uniforms);
}

void TransformInterpolator::write(const Point& origin, const Point& velocity, double time,
                                  std::span<double> uniforms) const {
    const auto at = [&](Uniform first) { return uniforms.begin() + static_cast<ptrdiff_t>(first); };
    std::ranges::copy(origin, at(Uniform::origin));
    std::ranges::copy(velocity, at(Uniform::origin_velocity));
    *at(Uniform::origin_time) = time;
    for (ptrdiff_t axis = 0; axis < 3; ++axis)
        std::ranges::copy(transform_.axes[static_cast<size_t>(axis)], at(Uniform::axes) + 3 * axis);
    *at(Uniform::scale) = transform_.scale;
    std::ranges::copy(shift_, at(Uniform::shift));
}

} // namespace mote
