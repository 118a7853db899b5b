#pragma once

#include "import/texture_finder.hpp"

namespace mote::importing {

// The input of a format's converter.
struct ConverterInput {
    SourceField root;
    TextureFinder& textures;
    std::string name; // The source file's name, without its folder.
    double pixels_per_metre;
    bool is_json;

    double metres(double pixels) const { return pixels / pixels_per_metre; }
    RandomRange metres(RandomRange pixels) const { return pixels * (1 / pixels_per_metre); }
};

// The output of a format's converter: one emitter in Mote's format.
struct ConvertedEmitter {
    JsonValue emitter = JsonValue::object();               // Excludes "render".
    std::vector<std::pair<const char*, JsonValue>> render; // The members of "render", except "texture".
    EmitterTexture texture;
    std::string description_suffix; // Appended to the effect's description.
};

// The converters report problems through `input.root`. Their result is valid only if they report no error.
ConvertedEmitter convert_pixi(const ConverterInput& input, bool has_behaviors);
ConvertedEmitter convert_designer(const ConverterInput& input, bool is_starling);

// Simulates the emitter and returns a "scene" whose camera and background show it. If the emitter does not
// compile, reports the errors on `input.root`.
JsonValue make_scene(const ConvertedEmitter& converted, const ConverterInput& input);

// Returns a box shape of that size in metres, or an absent value for a point.
inline JsonValue rectangle_shape(double width, double height) {
    return width == 0 && height == 0
               ? JsonValue()
               : JsonValue::object({{"type", "box"}, {"size", xy_vector(width, height)}});
}

inline JsonValue gravity_force(double x, double y) {
    return x == 0 && y == 0 ? JsonValue()
                            : JsonValue::object({{"type", "gravity"}, {"acceleration", xy_vector(x, y)}});
}

// Returns the "size" of a sprite whose width is an expression and whose height is `height_ratio` times its
// width.
inline JsonValue sprite_size(const std::string& width, double height_ratio) {
    if (const std::optional<double> fixed = parse_number(width))
        return height_ratio == 1 ? JsonValue(*fixed) : JsonValue::list({*fixed, *fixed * height_ratio});
    return height_ratio == 1 ? width : width + " * vec2(1, " + format_number(height_ratio) + ")";
}

} // namespace mote::importing
