#pragma once

#include "format/codecs.hpp"

namespace mote {

struct CameraSettings : Object {
    Vector3 position{}, target{};
    double fov = 0;
    std::optional<double> height;

    static void describe(Fields<CameraSettings>& f);
    void check(Diagnostics& diagnostics) const;
};

struct Scene : Object {
    std::optional<CameraSettings> camera;
    Color background{};

    static void describe(Fields<Scene>& f);
};

} // namespace mote
