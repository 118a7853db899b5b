#include "effect/scene.hpp"

#include <fmt/core.h>

namespace mote {

void CameraSettings::describe(Fields<CameraSettings>& f) {
    f.title("camera", "The point of view. Y is up; looking straight down, -Z is.");
    f.add("position", &CameraSettings::position, "[0, 0, 5]").unit("m").help("Of the eye.");
    f.add("target", &CameraSettings::target, "[0, 0, 0]")
        .unit("m")
        .help("The point in the middle of the picture.");
    f.add("fov", &CameraSettings::fov, "45")
        .unit("°")
        .above(0)
        .at_most(179)
        .help("The vertical field of view.");
    f.add("height", &CameraSettings::height)
        .unit("m")
        .above(0)
        .help("In place of `fov`: an orthographic camera that sees this much.");
}

void CameraSettings::check(Diagnostics& diagnostics) const {
    if (has("fov") && has("height"))
        diagnostics.report(Code::conflicting_keys, location_of("height"),
                           R"(a camera has "fov" or "height", not both)",
                           R"(Keep "fov" for perspective, or "height" for an orthographic view.)");
    if (position == target)
        diagnostics.report(Code::conflicting_keys, location_of("target"),
                           "the camera looks at its own position", R"(Move "position" away from "target".)");
}

void Scene::describe(Fields<Scene>& f) {
    f.title("scene", "What surrounds the particles.");
    f.add("camera", &Scene::camera).help("Left out, the effect is framed automatically.");
    f.add("background", &Scene::background, R"("#000000")").help("The colour behind everything.");
    f.add("sky", &Scene::sky).help("In place of `background`. `{}` is a clear day.");
    f.add("lights", &Scene::lights)
        .help(
            "What lights objects and lit particles. Left out, there is soft daylight, from the sky's sun if "
            "it has one.");
    f.add("objects", &Scene::objects, "[]").help("Solid things that stand still.");
    f.add("haze", &Scene::haze)
        .unit("m")
        .above(0)
        .help(
            "The distance at which objects and solid particles have half faded into the sky or background.");
    f.add("exposure", &Scene::exposure, "1")
        .at_least(0)
        .at_most(1e6)
        .help("Multiplies all light, before bloom and tone mapping.");
    f.add("bloom", &Scene::bloom, "0")
        .at_least(0)
        .at_most(100)
        .help("The strength of the glow around bright light. Try 0.5.");
    f.add("bloom_threshold", &Scene::bloom_threshold, "0.8")
        .at_least(0)
        .help("Only the light above this level glows. White is 1.");
    f.add("tone_map", &Scene::tone_map, R"("none")")
        .help("How light brighter than white is shown: `none` clips it, `reinhard` compresses it, and `aces` "
              "adds the contrast of film.");
    f.add("blend_space", &Scene::blend_space, R"("linear")")
        .help("With `srgb`, particles blend sRGB levels rather than light, and all is clipped at white, as "
              "in 2D engines.");
    f.add("antialias", &Scene::antialias)
        .help("Smooths edges, with four samples for each pixel. On by default if there are `objects`.");
}

void Scene::check(Diagnostics& diagnostics) const {
    if (sky && has("background"))
        diagnostics.report(Code::no_effect, location_of("background"), "the sky hides the background",
                           R"(Remove "background" or "sky".)");
    if (has("bloom_threshold") && !has("bloom"))
        diagnostics.report(Code::no_effect, location_of("bloom_threshold"), "there is no bloom",
                           R"(Add "bloom": 0.5.)");
    if (!lights)
        return;
    size_t lamps = 0;
    for (const Module<Light>& light : *lights)
        if (light->kind != Light::Kind::ambient && ++lamps == Light::max_direct_lights + 1)
            diagnostics.report(Code::limit_exceeded, light->location,
                               fmt::format("the scene is over the limit of {} directional and point lights",
                                           Light::max_direct_lights),
                               "Remove the dimmest, or merge those that are close together.");
}

} // namespace mote
