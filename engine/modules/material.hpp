#pragma once

#include "format/codecs.hpp"

namespace mote {

struct Image; // assets/image.hpp

// The lighting properties of a scene object or a solid particle.
struct Material : Object {
    Color color{}, emission{};
    std::optional<std::string> texture;
    double tiling = 1, shine = 0, reflection = 0, roughness = 0;
    std::optional<double> refraction;

    static void describe(Fields<Material>& f);
    void check(Diagnostics& diagnostics) const;
};

// A material with its texture loaded.
struct LoadedMaterial {
    Material settings;
    std::shared_ptr<const Image> texture; // Null if the material has none.
};

} // namespace mote
