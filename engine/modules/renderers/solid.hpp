#pragma once

#include "modules/material.hpp"
#include "modules/renderers/shared_fields.hpp"
#include "modules/renderers/sketch.hpp"

namespace mote {

// A renderer whose particles have a lit surface. Where they are fully opaque, they write depth.
struct Solid : Renderer {
    Material material;

    void check(Diagnostics& diagnostics) const;

protected:
    // Gives the style its material and passes, and returns the particle's colour. A mesh is loaded first.
    std::array<Float, 4> coat(DrawBuilder& sketch) const;
};

template <class T>
void describe_material(Fields<T>& f) {
    f.add("material", &T::material, "{}").help("How it takes light. The particle's colour multiplies it.");
    f.add("texture", &T::texture).help("Short for the material's `texture`.");
}

} // namespace mote
