#pragma once

#include "runtime/instance_transform.hpp"

namespace mote {

// Joins the transforms that a host gives once a frame into a path, and writes parts of that path to the
// uniforms. It never extrapolates.
//
// A step can end after the frame that runs it, where the path is not known yet. The player therefore spawns
// only up to the frame's time, on the exact path. Existing particles must take the whole step at once, so
// they see the path with a delay of up to one step. The delay stays constant while the instance moves, which
// keeps its speed exact.
class TransformInterpolator {
public:
    // `bounds` covers at least the last `memory_seconds`.
    TransformInterpolator(double step_seconds, double memory_seconds)
        : memory_seconds_(memory_seconds), step_seconds_(step_seconds) {}

    // Sets the transform at the end of the next frame. `write_frame` uses it at once.
    void set_target(const InstanceTransform& transform);
    const InstanceTransform& target() const { return target_; }
    // Sets the velocity that particles inherit, in place of the path's own.
    void set_velocity(const std::optional<InstanceVelocity>& velocity);
    // Jumps to the target, and is at rest there.
    void snap();
    // Jumps over a fraction of the move to the target, which adds no velocity. Returns false if there is no
    // move.
    bool skip(double fraction);
    // Makes the target the frame of the `world` colliders.
    void place();
    // Snaps, places and forgets the path. With `recentres`, kernels then measure positions from the target,
    // which keeps floats precise.
    void reset(bool recentres);
    // Takes the other's frame of the `world` colliders, and the point from which its kernels measure
    // positions.
    void share_frames(const TransformInterpolator& other);
    // Moves the whole path, and with it every particle.
    void translate(const Point& offset);
    const Point& shift() const { return shift_; }
    // Returns to the state after construction.
    void clear();
    void continue_from(const TransformInterpolator& previous);

    // Extends the path to the target over a frame. Times are on the effect's clock, in seconds.
    void begin_frame(double from, double to);

    // `write_step` and `write_path` must always get one array, and `write_frame` another. For an instance at
    // rest they leave the values that they wrote before.

    // Writes the delayed path for advancing the particles through a step.
    void write_step(double from, double to, std::span<double> uniforms);
    // Returns whether the last `write_step` wrote anything but the exact path.
    bool is_delayed() const { return delay_ > 0; }
    // Returns the position at the end of the last step, or after a later jump.
    const Point& stepped_position() const { return stepped_position_; }
    // Writes the exact path between two times of the last frame, or its end alone if the times are equal.
    void write_path(double from, double to, std::span<double> uniforms) const;
    // Writes the target, with the last frame's velocity.
    void write_frame(double time, std::span<double> uniforms);

    // Returns a world-space box around the recent path, widened by `reach` times the largest recent scale.
    BoundingBox bounds(double reach) const;

private:
    struct Frame {
        double end_time;
        PathSegment path;
    };
    struct Extent {
        BoundingBox origins{{}, {}};
        double max_scale = 1;
    };

    InstanceTransform sample(double time) const;
    PathSegment segment(double from, double to, double seconds) const;
    void mark_changed() { is_at_rest_ = has_written_step_ = has_written_frame_ = false; }
    void jump_to(const InstanceTransform& transform);
    void remember(const InstanceTransform& transform);
    void write(const PathSegment& path, double end_time, const InstanceVelocity& measured,
               std::span<double> uniforms) const;

    // The instance has not moved for a step. The last two say that the uniforms already hold that state.
    bool is_at_rest_ = false, has_written_step_ = false, has_written_frame_ = false;
    double delay_ = 0; // Seconds.
    double recent_since_ = 0, memory_seconds_, step_seconds_;
    InstanceTransform target_, placement_;
    InstanceTransform known_;   // At the end of the last frame.
    std::vector<Frame> frames_; // Those that a step may still need, oldest first. Empty at rest.
    std::optional<InstanceVelocity> stated_velocity_;
    Point stepped_position_{}, shift_{};
    Extent recent_, older_;
};

} // namespace mote
