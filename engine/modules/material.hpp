#pragma once

#include "assets/mesh.hpp"
#include "format/codecs.hpp"

namespace mote {

// The lighting properties of a scene object or a solid particle.
struct Material : Object {
    Color color{}, emission{};
    std::optional<std::string> texture;
    double tiling = 1, shine = 0, reflection = 0, roughness = 0;
    std::optional<double> refraction;

    static void describe(Fields<Material>& f);
    void check(Diagnostics& diagnostics) const;
};

// A material with its texture loaded, as applied to one surface.
struct LoadedMaterial {
    Material settings;
    bool has_own_texture = false; // Whether its texture replaces those of the mesh.
    // One for each draw call, with the texture and sampler to use. Without a mesh there is one, with no
    // indices.
    std::vector<MeshPart> parts;
};

// `texture` is the material's own, and it or `mesh` may be null. `uv_ranges` are the surface's, before
// tiling.
LoadedMaterial apply_material(const Material& settings, const std::shared_ptr<const Image>& texture,
                              const Mesh* mesh, const UvRanges& uv_ranges);

} // namespace mote
