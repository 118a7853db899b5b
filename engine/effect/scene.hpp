#pragma once

#include "effect/lighting.hpp"
#include "effect/scene_object.hpp"

namespace mote {

// The scene's camera. It is orthographic if `height` is set, and perspective otherwise.
struct CameraSettings : Object {
    Vector3 position{}, target{};
    double fov = 0;
    std::optional<double> height;

    static void describe(Fields<CameraSettings>& f);
    void check(Diagnostics& diagnostics) const;
};

enum class ToneMap { none, reinhard, aces };
inline std::vector<std::string> choices(ToneMap /*tag*/) { return {"none", "reinhard", "aces"}; }

enum class BlendSpace { linear, srgb };
inline std::vector<std::string> choices(BlendSpace /*tag*/) { return {"linear", "srgb"}; }

// The environment and post-processing with which the viewer and `mote render` show an effect.
struct Scene : Object {
    std::optional<CameraSettings> camera;
    Color background{};
    std::optional<Sky> sky;
    std::optional<std::vector<Module<Light>>> lights;
    std::vector<Module<SceneObject>> objects;
    std::optional<double> haze;
    double exposure = 1, bloom = 0, bloom_threshold = 0;
    ToneMap tone_map = ToneMap::none;
    BlendSpace blend_space = BlendSpace::linear;
    std::optional<bool> antialias;

    static void describe(Fields<Scene>& f);
    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
