#pragma once

#include "import/fitted_curve.hpp"
#include "import/translation.hpp"

// A PixiJS emitter of either generation, in its own terms: pixels, and degrees clockwise, with Y down.
namespace mote::importing::pixi {

// Quadratic Béziers, each over an equal slice of 0 to 1. With none, it changes nothing.
struct Ease {
    std::vector<std::array<double, 3>> slices;

    static Ease read(const Field& field);
    double apply(double time, uint64_t& piece) const;
};

struct Curve {
    std::vector<FittedCurve::Key> keys;
    bool is_stepped = false;
    Ease ease;

    static Curve constant(const Levels& value) { return {{{0, value}}}; }
    // A list, or a start and an end. Where the field is absent, it is `usual`.
    static Curve read_numbers(const Field& field, double usual);
    static Curve read_colors(const Field& field);
    Sample at(double life, const Ease& emitter_ease) const;
};

Levels read_color(const Field& field);

// A curve times a number that each particle draws.
struct Varied {
    Curve curve;
    Span factor{1, 1};
};

struct Point {
    double x = 0, y = 0;

    static Point read(const Field& field) { return {field["x"].number(), field["y"].number()}; }
};

struct Spawn {
    enum class Kind { point, rectangle, ring, chains, burst };
    Kind kind = Kind::point;
    Point centre, size;
    Span radius;                   // Of a ring or a burst.
    bool turns = false;            // A ring adds each particle's angle on it to its heading.
    double start = 0, spacing = 0; // Of a burst's headings. With no spacing, they are random.
    std::vector<std::vector<Point>> chains;

    static Spawn read_rectangle(const Field& field);
    static Spawn read_chains(const Field& field);
};

// A still is an animation of one frame.
struct Animation {
    struct Frame {
        Field texture;
        double count = 1;
    };
    std::vector<Frame> frames;
    double fps = 0; // Negative to play once over the life.
    bool loops = false;
};

struct Emitter {
    Spawn spawn;
    std::vector<Span> turns; // They add up to the heading.

    Varied speed{Curve::constant({0})};
    Point acceleration;
    double speed_limit = 0;
    std::optional<Field> path;

    std::optional<double> fixed_rotation; // The sprite's at birth, if that is not the heading.
    bool faces_velocity = false;
    Span spin;
    double spin_acceleration = 0;

    Ease ease;
    Varied scale{Curve::constant({1})};
    Curve alpha = Curve::constant({1}), color = Curve::constant({1, 1, 1});
    std::string blend = "alpha"; // In Mote's terms.
    std::vector<Animation> animations;
    bool takes_turns = false; // Among its animations, rather than picking at random.
};

inline Span read_span(const Field& field, const char* low = "min", const char* high = "max") {
    return Span::between(field[low].number(), field[high].number());
}
std::string read_blend(const Field& field);

Emitter read_legacy(const Field& root);
Emitter read_behaviors(const Field& root);

// How the waves came out.
struct Waves {
    std::string index; // An expression for a particle's place in its wave.
    Draft lifetime;
};
Waves write_waves(const Field& root, bool shares_lifetime, Draft& emitter);

// Sets the translation's art, and returns the renderer's flipbook.
Draft write_art(const Job& job, const Emitter& source, Translation& out);

// A path's JavaScript as an expression of Mote's, with `x` replaced. Nothing, after a warning, if it has
// none.
std::optional<std::string> translate_path(const Field& path, const std::string& x);

} // namespace mote::importing::pixi
