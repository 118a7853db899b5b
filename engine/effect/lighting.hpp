#pragma once

#include "format/codecs.hpp"

namespace mote {

// A scene light. Each `type` in the file uses a subset of these fields.
struct Light : Object {
    static constexpr const char* family = "light";
    static const std::vector<Variant<Light>>& variants();

    // The maximum number of directional and point lights in a scene. The lighting shader's arrays have this
    // size.
    static constexpr size_t max_direct_lights = 8;

    enum class Kind { ambient, directional, point };
    Kind kind = Kind::ambient;

    Color color{};
    double intensity = 0;
    std::optional<Color> ground; // Ambient lights only.
    Vector3 direction{};         // Directional lights only. Non-zero, but not normalised.
    Vector3 position{};          // Point lights only.
    double radius = 0;           // Point lights only.
};

// The image paths of a cube map.
struct SkyFaces : Object {
    std::string right, left, top, bottom, front, back;

    static void describe(Fields<SkyFaces>& f);
};

// A skybox: a cube map (`faces`), an equirectangular `panorama`, or else a procedural sky.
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
