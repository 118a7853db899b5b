#pragma once

#include "import/textures.hpp"

namespace mote::importing {

// What a translator works with.
struct Job {
    Field root;
    Textures& textures;
    std::string name; // Of the source file, without its folder.
    double pixels_per_metre;
    bool is_json;

    double metres(double pixels) const { return pixels / pixels_per_metre; }
    Span metres(Span pixels) const { return pixels * (1 / pixels_per_metre); }
};

// One source file in Mote's terms.
struct Translation {
    Draft emitter = Draft::object();                   // Without its renderer.
    std::vector<std::pair<const char*, Draft>> render; // Without its texture.
    Art art;
    std::string remark; // Ends the description.
};

// Faults are reported through the job's fields; the result is of use only if there is no error.
Translation translate_pixi(const Job& job, bool has_behaviors);
Translation translate_designer(const Job& job, bool is_starling);

// The shape of a rectangle of that many metres; nothing for a point.
inline Draft rectangle_shape(double width, double height) {
    return width == 0 && height == 0 ? Draft()
                                     : Draft::object({{"type", "box"}, {"size", flat(width, height)}});
}

inline Draft gravity_force(double x, double y) {
    return x == 0 && y == 0 ? Draft() : Draft::object({{"type", "gravity"}, {"acceleration", flat(x, y)}});
}

// The size of a sprite whose width is an expression, and whose height is `tallness` times that.
inline Draft sprite_size(const std::string& width, double tallness) {
    if (const std::optional<double> fixed = parse_number(width))
        return tallness == 1 ? Draft(*fixed) : Draft::list({*fixed, *fixed * tallness});
    return tallness == 1 ? width : width + " * vec2(1, " + short_number(tallness) + ")";
}

} // namespace mote::importing
