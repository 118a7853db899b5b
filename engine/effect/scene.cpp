#include "effect/scene.hpp"

namespace mote {

void CameraSettings::describe(Fields<CameraSettings>& f) {
    f.title("camera", "The scene's camera. Its up vector is +Y, or -Z when it looks straight down.");
    f.add("position", &CameraSettings::position, "[0, 0, 5]").unit("m").help("The camera's position.");
    f.add("target", &CameraSettings::target, "[0, 0, 0]")
        .unit("m")
        .help("The point that the camera looks at.");
    f.add("fov", &CameraSettings::fov, "45")
        .unit("°")
        .above(0)
        .at_most(179)
        .help("The vertical field of view.");
    f.add("height", &CameraSettings::height)
        .unit("m")
        .above(0)
        .help("Makes the camera orthographic, with this view height. It cannot be combined with `fov`.");
}

void CameraSettings::check(Diagnostics& diagnostics) const {
    if (has("fov") && has("height"))
        diagnostics.report(Code::conflicting_keys, location_of("height"),
                           R"(a camera cannot have both "fov" and "height")",
                           R"(Keep "fov" for perspective, or "height" for an orthographic view.)");
    if (position == target)
        diagnostics.report(Code::conflicting_keys, location_of("target"),
                           "the camera looks at its own position", R"(Move "position" away from "target".)");
}

void Scene::describe(Fields<Scene>& f) {
    f.title("scene", "The environment around the particles, and the post-processing.");
    f.add("camera", &Scene::camera).help("The camera. By default, the effect is framed automatically.");
    f.add("background", &Scene::background, R"("#000000")").help("The background colour.");
    f.add("sky", &Scene::sky).help("A skybox that replaces `background`. `{}` is a clear daytime sky.");
    f.add("lights", &Scene::lights)
        .help("The lights for objects and lit particles. The default is soft daylight, from the sky's sun if "
              "there is one.");
    f.add("objects", &Scene::objects, "[]").help("Static scene geometry.");
    f.add("haze", &Scene::haze)
        .unit("m")
        .above(0)
        .help("Distance fog: the distance at which objects and solid particles are blended 50% with the sky "
              "or background.");
    f.add("exposure", &Scene::exposure, "1")
        .at_least(0)
        .at_most(1e6)
        .help("Multiplies the image's brightness before bloom and tone mapping.");
    f.add("bloom", &Scene::bloom, "0")
        .at_least(0)
        .at_most(100)
        .help("The strength of the glow around bright light. Try 0.5.");
    f.add("bloom_threshold", &Scene::bloom_threshold, "0.8")
        .at_least(0)
        .help("The brightness above which light blooms. White is 1.");
    f.add("tone_map", &Scene::tone_map, R"("none")")
        .help("The tone mapping operator. `none` clips at white, `reinhard` compresses highlights, and "
              "`aces` also adds filmic contrast.");
    f.add("blend_space", &Scene::blend_space, R"("linear")")
        .help("The colour space in which particles are blended. `srgb` blends gamma-encoded values and clips "
              "at white, as 2D engines do.");
    f.add("antialias", &Scene::antialias)
        .help("Enables 4x multisample anti-aliasing (MSAA). It is on by default if the scene has `objects`.");
}

void Scene::check(Diagnostics& diagnostics) const {
    if (sky && has("background"))
        diagnostics.report(Code::no_effect, location_of("background"), "the sky hides the background",
                           R"(Remove "background" or "sky".)");
    if (has("bloom_threshold") && !has("bloom"))
        diagnostics.report(Code::no_effect, location_of("bloom_threshold"),
                           R"("bloom_threshold" has no effect without "bloom")", R"(Add "bloom": 0.5.)");
}

} // namespace mote
