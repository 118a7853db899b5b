#include "effect/scene.hpp"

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
        diagnostics.report(Code::conflicting_keys, place_of("height"),
                           R"(a camera has "fov" or "height", not both)",
                           R"(Keep "fov" for perspective, or "height" for an orthographic view.)");
    if (position == target)
        diagnostics.report(Code::conflicting_keys, place_of("target"), "the camera looks at its own position",
                           R"(Move "position" away from "target".)");
}

void Scene::describe(Fields<Scene>& f) {
    f.title("scene", "What surrounds the particles.");
    f.add("camera", &Scene::camera).help("Left out, the effect is framed automatically.");
    f.add("background", &Scene::background, R"("#000000")").help("The colour behind everything.");
}

} // namespace mote
