#pragma once

#include "assets/image.hpp"
#include "format/value.hpp"

#include <optional>

namespace mote {

struct Mesh;           // assets/mesh.hpp
struct LoadedMaterial; // modules/material.hpp

// How a renderer's records become pixels, in terms that name no graphics API.
struct Style {
    struct Setting {
        const char* name;
        double value;
    };

    const char* shader = "";           // The stem of a vertex and a fragment shader's files.
    std::vector<const char*> features; // Macros that they are compiled with.
    std::vector<Setting> settings;     // Their uniforms.

    // The vertex shader's names for the parts of a record, four words each. With none, it reads them by
    // number.
    std::vector<const char*> inputs;
    // For each particle: a strip of this many vertices, or else the mesh.
    int strip_vertices = 4;
    std::shared_ptr<const Mesh> mesh;

    std::shared_ptr<const Image> texture;
    Int2 cells{{1, 1}}; // The texture's columns and rows, each cell of which is filtered on its own.
    std::shared_ptr<const LoadedMaterial> material;

    bool is_lit = false, reads_depth = false, reads_color = false; // Of the scene.

    // What is at least this opaque is drawn with the solids and writes depth; the rest is blended afterwards.
    std::optional<double> solid_from;
    bool blends = true; // False if nothing is left for that.
    bool may_be_sorted = true;
};

} // namespace mote
