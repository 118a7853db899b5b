#pragma once

#include "runtime/simulator.hpp"

namespace mote {

// Where a host has put an effect.
struct InstanceTransform {
    Point origin{};
    std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}; // Where its X, Y and Z point.
    double scale = 1;
};

// Makes a path through the steps out of the stances that a host gives frame by frame, and sets the uniforms
// that say where the effect is. The origin glides; a turn or a new scale takes effect at once.
class TransformInterpolator {
public:
    // It remembers where it has been for at least `memory` seconds.
    explicit TransformInterpolator(double memory = 0) : memory_(memory) {}
    // It gets there by the end of the next `begin_frame`, though frames show it there already.
    void set_target(const InstanceTransform& transform);
    // It is where it is aimed at, at rest, and has come no way.
    void snap();
    // It jumps over this fraction of the way to where it is aimed at, and has no speed from that.
    void skip(double fraction);
    const Point& reached() const { return reached_; } // At the end of the last step.
    // As `snap`, and it has been nowhere else. If `recentres`, it is then simulated around zero and only
    // drawn
    // where it stands, which keeps the precision of floats.
    void reset(bool recentres);
    void continue_from(const TransformInterpolator& previous);
    // Before the clock goes on from one frame to the next.
    void begin_frame(double from, double to);

    void write_step(double from, double to, std::span<double> uniforms);
    void write_frame(double time, std::span<double> uniforms) const;
    void write_reached(double time, std::span<double> uniforms) const { write(reached_, {}, time, uniforms); }

    // A box around those places, and all within `reach` of them before scaling, in the world that is drawn.
    BoundingBox bounds(double reach) const;

private:
    void remember(const Point& place);
    void write(const Point& origin, const Point& velocity, double time, std::span<double> uniforms) const;

    InstanceTransform transform_;
    Point shift_{};
    // These are in the world that is simulated. The host had it at `known_` at the time `known_at_`.
    Point target_{}, known_{}, velocity_{};
    double known_at_ = 0, left_at_ = 0;
    Point onward_{}; // The velocity to go on at, for the part of a step that lies past the frame.
    Point reached_{};
    double memory_, trail_began_ = 0;
    BoundingBox trail_{{}, {}}, older_trail_{{}, {}};
};

} // namespace mote
