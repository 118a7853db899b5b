#pragma once

#include "compiler/appearance.hpp"

namespace mote {

enum class Pass { solid, blended };

// The variant of a renderer's shaders that draws one pass of it.
struct ParticleShader {
    ParticleShader(const Appearance& appearance, Pass pass);

    std::string vertex_file, fragment_file;
    std::string defines; // What they include as "defines".

    bool operator<(const ParticleShader& other) const;
};

} // namespace mote
