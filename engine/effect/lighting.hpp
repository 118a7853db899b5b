#pragma once

#include "format/codecs.hpp"

namespace mote {

struct Light : Object {
    static constexpr const char* family = "light";
    static const std::vector<Variant<Light>>& variants();

    // Directional and point lights in one scene. shaders/render/shading.glsl has as many.
    static constexpr size_t max_direct_lights = 8;

    enum class Kind { ambient, directional, point };
    Kind kind = Kind::ambient;

    Color color{};
    double intensity = 0;
    std::optional<Color> ground; // Of an ambient light.
    Vector3 direction{};         // Of a directional light: not zero, but of any length.
    Vector3 position{};          // Of a point light.
    double radius = 0;           // Of a point light.
};

struct SkyFaces : Object {
    std::string right, left, top, bottom, front, back;

    static void describe(Fields<SkyFaces>& f);
};

// From `faces`, or from `panorama`, or else painted from the fields after them.
struct Sky : Object {
    double intensity = 1, rotation = 0;
    std::optional<SkyFaces> faces;
    std::optional<std::string> panorama;
    Color zenith{}, horizon{}, ground{}, sun_color{};
    std::optional<Vector3> sun;
    double clouds = 0, water = 0;

    static void describe(Fields<Sky>& f);
    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
