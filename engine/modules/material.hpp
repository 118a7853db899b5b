#pragma once

#include "format/codecs.hpp"

namespace mote {

struct Image; // assets/image.hpp

// How the surface of an object or a solid particle takes light.
struct Material : Object {
    Color color{}, emission{};
    std::optional<std::string> texture;
    double tiling = 1, shine = 0, reflection = 0, roughness = 0;
    std::optional<double> refraction;

    static void describe(Fields<Material>& f);
    void check(Diagnostics& diagnostics) const;
};

// Made by load_material, in compiler/scenery.hpp.
struct LoadedMaterial {
    Material settings;
    std::shared_ptr<const Image> texture; // Null if it names none.
};

} // namespace mote
