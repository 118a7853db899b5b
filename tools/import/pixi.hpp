#pragma once

#include "import/converter.hpp"
#include "import/fitted_curve.hpp"

// A PixiJS particle-emitter config, legacy or with behaviours, in its own units: pixels, clockwise degrees
// and Y down.
namespace mote::importing::pixi {

// An easing function of quadratic Bézier segments, each over an equal part of [0, 1]. With no segments it is
// the identity.
struct Ease {
    std::vector<std::array<double, 3>> segments;

    static Ease read(const SourceField& field);
    // Returns the eased time, and appends the index of the segment used to `segment_id`.
    double apply(double time, uint64_t& segment_id) const;
};

struct Curve {
    std::vector<FittedCurve::Key> keys;
    bool is_stepped = false;
    Ease ease;

    static Curve constant(const ChannelValues& value) { return {{{0, value}}}; }
    // Reads a key list, a {start, end} pair or a constant. An absent field gives `default_value`.
    static Curve read_numbers(const SourceField& field, double default_value);
    static Curve read_colors(const SourceField& field);
    CurveSample at(double life, const Ease& emitter_ease) const;
};

ChannelValues read_color(const SourceField& field);

// A curve multiplied by a per-particle random factor.
struct ScaledCurve {
    Curve curve;
    RandomRange factor{1, 1};
};

struct Point {
    double x = 0, y = 0;

    static Point read(const SourceField& field) { return {field["x"].number(), field["y"].number()}; }
};

struct Spawn {
    enum class Kind { point, rectangle, ring, chains, burst };
    Kind kind = Kind::point;
    Point centre, size;
    RandomRange radius;            // The radius of a ring or a burst.
    bool affects_rotation = false; // Whether a particle's angle on the ring is added to its heading.
    double start = 0;              // A burst's first heading.
    double spacing = 0;            // The angle between a burst's headings. 0 makes them random.
    std::vector<std::vector<Point>> chains;

    static Spawn read_rectangle(const SourceField& field);
    static Spawn read_chains(const SourceField& field);
};

// A static texture is an animation of one frame.
struct Animation {
    struct Frame {
        SourceField texture;
        double count = 1;
    };
    std::vector<Frame> frames;
    double fps = 0; // Negative to play once over the life.
    bool loops = false;
};

struct Emitter {
    Spawn spawn;
    std::vector<RandomRange> heading_terms; // Their sum is the heading.

    ScaledCurve speed{Curve::constant({0})};
    Point acceleration;
    double speed_limit = 0;
    std::optional<SourceField> path;

    std::optional<double> fixed_rotation; // The sprite's initial rotation, if it is not the heading.
    bool faces_velocity = false;
    RandomRange spin;
    double spin_acceleration = 0;

    Ease ease;
    ScaledCurve scale{Curve::constant({1})};
    Curve alpha = Curve::constant({1}), color = Curve::constant({1, 1, 1});
    std::string blend = "alpha"; // A Mote blend mode.
    std::vector<Animation> animations;
    bool is_ordered = false; // Whether particles use the animations in order, instead of at random.
};

inline RandomRange read_range(const SourceField& field, const char* low = "min", const char* high = "max") {
    return RandomRange::between(field[low].number(), field[high].number());
}
std::string read_blend(const SourceField& field);

Emitter read_legacy(const SourceField& root);
Emitter read_behaviors(const SourceField& root);

// What the rest of the conversion needs from the emission settings. A wave is PixiJS's term for the particles
// spawned at one time.
struct Emission {
    std::string index; // An expression for a particle's index within its wave.
    JsonValue lifetime;
};
// Sets the emitter's capacity, duration, rate and bursts. With `shares_lifetime`, a wave has one random
// lifetime.
Emission write_emission(const SourceField& root, bool shares_lifetime, JsonValue& emitter);

// Sets `out.texture`, and returns the renderer's "flipbook".
JsonValue write_texture(const ConverterInput& input, const Emitter& source, ConvertedEmitter& out);

// Translates a path's JavaScript to a Mote expression, substituting `x`. Warns and returns nothing if it
// cannot.
std::optional<std::string> translate_path(const SourceField& path, const std::string& x);

} // namespace mote::importing::pixi
