#pragma once

#include "compiler/program.hpp"

namespace mote {

enum class Pass { solid, blended };

// What a shader writes, where that is not the particle's light.
struct Showing {
    bool in_srgb = false, in_grey = false, as_layers = false;
};

// The variant of a renderer's shaders that draws one pass of it.
struct ParticleShaders {
    // `records` is as DeviceRecords::glsl.
    ParticleShaders(const Draw& draw, const std::string& records, Pass pass, Showing showing = {});

    std::string vertex, fragment;
};

} // namespace mote
