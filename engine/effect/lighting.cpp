#include "effect/lighting.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

constexpr double brightest = 1e6;

bool is_zero(const Vector3& v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2] == 0; }

template <class T>
void add_brightness(Fields<T>& f, const char* intensity_help) {
    f.add("color", &T::color, R"("#ffffff")").help("Of the light.");
    f.add("intensity", &T::intensity, "1").at_least(0).at_most(brightest).help(intensity_help);
}

struct AmbientLight : Light {
    static void describe(Fields<AmbientLight>& f) {
        f.title("ambient", "Light from all around.");
        add_brightness(f, "At 1, white light shows a surface in its own colour.");
        f.add("ground", &AmbientLight::ground).help("The colour from below, if it is not `color`.");
    }
};

struct DirectionalLight : Light {
    DirectionalLight() { kind = Kind::directional; }

    static void describe(Fields<DirectionalLight>& f) {
        f.title("directional", "Parallel light, as from the sun.");
        f.add("direction", &DirectionalLight::direction, "[1, -2, -1]")
            .help("The way that the light travels.");
        add_brightness(f, "At 1, white light shows a surface that faces it in its own colour.");
    }

    void check(Diagnostics& diagnostics) const {
        if (is_zero(direction))
            diagnostics.report(Code::out_of_range, location_of("direction"), "a direction cannot be zero",
                               "Give the way that the light travels, such as [0, -1, 0] for straight down.");
    }
};

struct PointLight : Light {
    PointLight() { kind = Kind::point; }

    static void describe(Fields<PointLight>& f) {
        f.title("point", "A lamp, whose light falls with the square of the distance.");
        f.add("position", &PointLight::position, "[0, 0, 0]").unit("m").help("Of the lamp.");
        add_brightness(f, "As for a directional light, at one metre.");
        f.add("radius", &PointLight::radius, "0.1")
            .unit("m")
            .at_least(1e-3)
            .help("Closer than this, the light gets no brighter.");
    }
};

} // namespace

const std::vector<Variant<Light>>& Light::variants() {
    static const std::vector all{variant<Light, AmbientLight>(), variant<Light, DirectionalLight>(),
                                 variant<Light, PointLight>()};
    return all;
}

void SkyFaces::describe(Fields<SkyFaces>& f) {
    f.title("sky faces", "Six square images of one size, each as it is seen from inside the cube.");
    f.add("right", &SkyFaces::right).required().help("The image toward +X.");
    f.add("left", &SkyFaces::left).required().help("The image toward -X.");
    f.add("top", &SkyFaces::top).required().help("The image toward +Y; its bottom edge meets `front`.");
    f.add("bottom", &SkyFaces::bottom).required().help("The image toward -Y; its top edge meets `front`.");
    f.add("front", &SkyFaces::front).required().help("The image toward -Z, where the default camera looks.");
    f.add("back", &SkyFaces::back).required().help("The image toward +Z.");
}

void Sky::describe(Fields<Sky>& f) {
    f.title("sky",
            "What is seen in the distance, in mirrors and through glass. Without `faces` or `panorama` it "
            "is painted from its colours.");
    f.add("faces", &Sky::faces).help("A cube map.");
    f.add("panorama", &Sky::panorama)
        .help("An equirectangular image, which may be HDR. Its middle lies toward -Z.");
    f.add("intensity", &Sky::intensity, "1").at_least(0).at_most(brightest).help("Multiplies its light.");
    f.add("rotation", &Sky::rotation, "0").unit("°").help("Turns it about Y, anticlockwise from above.");
    f.add("zenith", &Sky::zenith, R"("#2f66c4")").help("A painted sky's colour overhead.");
    f.add("horizon", &Sky::horizon, R"("#c6d9ec")").help("A painted sky's colour at eye level.");
    f.add("ground", &Sky::ground, R"("#4a4640")").help("A painted sky's colour below the horizon.");
    f.add("sun", &Sky::sun).help("The direction toward a painted sky's sun. Left out, there is none.");
    f.add("sun_color", &Sky::sun_color, R"("#fff1dc")").help("Of the sun, its glow and its light.");
    f.add("clouds", &Sky::clouds, "0").at_least(0).at_most(1).help("How much of a painted sky they cover.");
    f.add("water", &Sky::water, "0")
        .at_least(0)
        .at_most(1)
        .help("How much a painted sky's ground mirrors it, as a calm sea does.");
}

void Sky::check(Diagnostics& diagnostics) const {
    const char* const source = faces ? "faces" : panorama ? "panorama" : nullptr;
    for (const char* key : {"panorama", "zenith", "horizon", "ground", "sun", "sun_color", "clouds", "water"})
        if (source != nullptr && std::string_view(key) != source && has(key))
            diagnostics.report(Code::conflicting_keys, location_of(key),
                               fmt::format(R"(a sky that has "{}" cannot have "{}")", source, key),
                               "A sky is six faces, a panorama, or painted. Keep the keys of one.");
    if (source != nullptr)
        return;
    if (sun && is_zero(*sun))
        diagnostics.report(Code::out_of_range, location_of("sun"), "a direction cannot be zero",
                           "Give the way toward the sun, such as [1, 1, -1].");
    if (!sun && has("sun_color"))
        diagnostics.report(Code::no_effect, location_of("sun_color"), "this sky has no sun",
                           R"(Add the way toward it, such as "sun": [1, 1, -1].)");
}

} // namespace mote
