#pragma once

#include "modules/material.hpp"
#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {

// A renderer whose particles have a surface with a material. They write depth where they are fully opaque.
struct SolidRenderer : Renderer {
    Material material;
    bool lit = true;

    void check(Diagnostics& diagnostics) const;

protected:
    // Loads the material, adds the attribute `color`, and chooses the passes. Load any mesh first.
    void add_material_and_color(DrawBuilder& draw) const;
};

template <class T>
void describe_material(Fields<T>& f) {
    f.add("material", &T::material, "{}")
        .help("How the surface is lit. The particle's colour multiplies it.");
    f.add("texture", &T::texture).help("Takes the place of the material's `texture`.");
    f.add("lit", &T::lit, "true")
        .help("With `false`, the surface shows its own colour, whatever the lights are.");
}

} // namespace mote
