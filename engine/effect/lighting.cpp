#include "effect/lighting.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

constexpr double max_intensity = 1e6;

bool is_zero(const Vector3& v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2] == 0; }

template <class T>
void add_color_and_intensity(Fields<T>& f, const char* intensity_help) {
    f.add("color", &T::color, R"("#ffffff")").help("The light's colour.");
    f.add("intensity", &T::intensity, "1").at_least(0).at_most(max_intensity).help(intensity_help);
}

struct AmbientLight : Light {
    static void describe(Fields<AmbientLight>& f) {
        f.title("ambient", "Light that arrives from all directions.");
        add_color_and_intensity(f, "Multiplies the colour. At 1, white light shows a surface's base colour.");
        f.add("ground", &AmbientLight::ground)
            .help("The colour of light from below, for hemisphere lighting. Defaults to `color`.");
    }
};

struct DirectionalLight : Light {
    DirectionalLight() { kind = Kind::directional; }

    static void describe(Fields<DirectionalLight>& f) {
        f.title("directional", "Light with parallel rays, like sunlight.");
        f.add("direction", &DirectionalLight::direction, "[1, -2, -1]")
            .help("The direction in which the light travels.");
        add_color_and_intensity(
            f, "Multiplies the colour. At 1, a surface that faces white light shows its base colour.");
    }

    void check(Diagnostics& diagnostics) const {
        if (is_zero(direction))
            diagnostics.report(
                Code::out_of_range, location_of("direction"), "a direction cannot be zero",
                "Use the direction in which the light travels, such as [0, -1, 0] for straight down.");
    }
};

struct PointLight : Light {
    PointLight() { kind = Kind::point; }

    static void describe(Fields<PointLight>& f) {
        f.title("point", "Light from one position, with inverse-square falloff.");
        f.add("position", &PointLight::position, "[0, 0, 0]").unit("m").help("The light's position.");
        add_color_and_intensity(
            f, "The intensity at a distance of one metre, on the same scale as a directional light.");
        f.add("radius", &PointLight::radius, "0.1")
            .unit("m")
            .at_least(1e-3)
            .help("The distance within which the light stops getting brighter.");
    }
};

} // namespace

const std::vector<Variant<Light>>& Light::variants() {
    static const std::vector all{variant<Light, AmbientLight>(), variant<Light, DirectionalLight>(),
                                 variant<Light, PointLight>()};
    return all;
}

void SkyFaces::describe(Fields<SkyFaces>& f) {
    f.title("sky faces",
            "The six faces of a cube map: square images of equal size, as seen from inside the cube.");
    f.add("right", &SkyFaces::right).required().help("The image toward +X.");
    f.add("left", &SkyFaces::left).required().help("The image toward -X.");
    f.add("top", &SkyFaces::top).required().help("The image toward +Y; its bottom edge meets `front`.");
    f.add("bottom", &SkyFaces::bottom).required().help("The image toward -Y; its top edge meets `front`.");
    f.add("front", &SkyFaces::front).required().help("The image toward -Z, where the default camera looks.");
    f.add("back", &SkyFaces::back).required().help("The image toward +Z.");
}

void Sky::describe(Fields<Sky>& f) {
    f.title("sky", "The skybox, which also appears in reflections and refractions. Without `faces` or "
                   "`panorama`, it is procedural.");
    f.add("faces", &Sky::faces).help("The images of a cube map.");
    f.add("panorama", &Sky::panorama)
        .help("An equirectangular image, which can be HDR. Its centre is toward -Z.");
    f.add("intensity", &Sky::intensity, "1")
        .at_least(0)
        .at_most(max_intensity)
        .help("Multiplies the sky's brightness.");
    f.add("rotation", &Sky::rotation, "0")
        .unit("°")
        .help("Rotates the sky about Y, anticlockwise from above.");
    f.add("zenith", &Sky::zenith, R"("#2f66c4")").help("The procedural sky's colour overhead.");
    f.add("horizon", &Sky::horizon, R"("#c6d9ec")").help("The procedural sky's colour at the horizon.");
    f.add("ground", &Sky::ground, R"("#4a4640")").help("The procedural sky's colour below the horizon.");
    f.add("sun", &Sky::sun)
        .help("The direction toward the procedural sky's sun. By default there is no sun.");
    f.add("sun_color", &Sky::sun_color, R"("#fff1dc")")
        .help("The colour of the sun's disc, its glow and its light.");
    f.add("clouds", &Sky::clouds, "0")
        .at_least(0)
        .at_most(1)
        .help("The fraction of the procedural sky that clouds cover.");
    f.add("water", &Sky::water, "0")
        .at_least(0)
        .at_most(1)
        .help("How strongly the procedural sky's ground reflects the sky, like calm water.");
}

void Sky::check(Diagnostics& diagnostics) const {
    const char* const source = faces ? "faces" : panorama ? "panorama" : nullptr;
    for (const char* key : {"panorama", "zenith", "horizon", "ground", "sun", "sun_color", "clouds", "water"})
        if (source != nullptr && std::string_view(key) != source && has(key))
            diagnostics.report(
                Code::conflicting_keys, location_of(key),
                fmt::format(R"(a sky that has "{}" cannot have "{}")", source, key),
                "A sky is a cube map, a panorama or procedural. Keep the keys of only one kind.");
    if (source != nullptr)
        return;
    if (sun && is_zero(*sun))
        diagnostics.report(Code::out_of_range, location_of("sun"), "a direction cannot be zero",
                           "Use the direction toward the sun, such as [1, 1, -1].");
    if (!sun && has("sun_color"))
        diagnostics.report(Code::no_effect, location_of("sun_color"), "this sky has no sun",
                           R"(Add the direction toward the sun, such as "sun": [1, 1, -1].)");
}

} // namespace mote
