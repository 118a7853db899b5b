#pragma once

#include "compiler/program.hpp"

namespace mote {

enum class Pass { solid, blended };

// The variant of a renderer's shaders that draws one pass of it.
struct ParticleShaders {
    // `records` is as DeviceRecords::glsl. With `encodes`, it writes sRGB rather than linear light.
    ParticleShaders(const Draw& draw, const std::string& records, Pass pass, bool encodes = false);

    std::string vertex, fragment;
};

} // namespace mote
