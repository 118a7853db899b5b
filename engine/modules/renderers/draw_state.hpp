#pragma once

#include "assets/image.hpp"
#include "modules/renderer.hpp"

#include <algorithm>
#include <optional>

// The description of a draw, in terms that name no graphics API. A renderer module fills it in, and both the
// OpenGL renderer and a host's batches read it.
namespace mote {

struct Mesh;           // assets/mesh.hpp
struct LoadedMaterial; // modules/material.hpp

// The geometry that a host builds from a draw's points. See mote_shape in mote/batch.h.
enum class Primitive { billboard, point, sphere, mesh, trail, surface };

enum class Facing { camera, velocity, axis, world };
inline std::vector<std::string> choices(Facing /*tag*/) { return {"camera", "velocity", "axis", "world"}; }

// The values that a draw may have for each point. Positions and directions are in world space.
enum class VertexAttribute {
    position,
    rotation,   // Radians.
    size,       // Width and height, in metres. For a mesh, the scale of its X and Z, and of its Y.
    pivot,      // In widths and heights from the centre.
    color,      // Linear, with straight alpha.
    up,         // The direction of the top. For a billboard that faces its velocity, that velocity.
    stretch,    // Seconds of travel that are added to the height.
    right,      // The direction of the right side.
    distortion, // Metres.
    frames,     // A flipbook's cell, its next cell, and the weight of the next.
    uv,
    links // Integers that join particles: see Link.
};

// The components of VertexAttribute::links. A particle that `starts_primitive` makes one with the particles
// whose ids are at DrawState::corner_offsets from its own, if all of them are visible and in its group.
enum class Link { id, group, starts_primitive, visible };

inline constexpr size_t vertex_attribute_count = static_cast<size_t>(VertexAttribute::links) + 1;

struct VertexAttributeInfo {
    const char* name; // A vertex shader reads the attribute with `particle_NAME()`.
    size_t components;
    bool is_integer = false;
};

constexpr VertexAttributeInfo info(VertexAttribute attribute) {
    constexpr std::array<VertexAttributeInfo, 12> table{{{"position", 3},
                                                         {"rotation", 1},
                                                         {"size", 2},
                                                         {"pivot", 2},
                                                         {"color", 4},
                                                         {"up", 3},
                                                         {"stretch", 1},
                                                         {"right", 3},
                                                         {"distortion", 1},
                                                         {"frames", 3},
                                                         {"uv", 2},
                                                         {"links", 4, true}}};
    static_assert(table.size() == vertex_attribute_count);
    return table.at(static_cast<size_t>(attribute));
}

// Where one component of an attribute is stored. A stream is an array with a 32-bit word for each particle.
// Where a particle has several points, point i is in the stream `index + i`.
struct ComponentSource {
    enum class Kind { constant, stream, low_half, high_half } kind; // A half is a packed colour channel.
    uint32_t index; // Of the stream, or in DrawState::constants.
};

struct VertexLayout {
    VertexAttribute attribute;
    std::vector<ComponentSource> components;
};

struct DrawTexture {
    std::shared_ptr<const Image> image; // Null only in an effect that has errors.
    Int2 cells{{1, 1}};                 // Columns and rows. Each cell is filtered on its own.
};

struct DrawState {
    static constexpr size_t max_textures = 6;

    // The renderer's name. Its shaders are shaders/render/NAME.vert and NAME.frag.
    const char* name = "";
    Primitive primitive = Primitive::billboard;
    Facing facing = Facing::camera;

    // Geometry. Each particle is drawn as the mesh, or else as a triangle strip.
    std::shared_ptr<const Mesh> mesh;
    int strip_vertices = 4;
    size_t points = 1;                    // How many values of each attribute a particle has.
    std::vector<uint32_t> corner_offsets; // Four, in the order of the strip, if the draw has `links`.

    // Vertex data. The compiler fills these two in.
    std::vector<VertexLayout> attributes;
    std::vector<float> constants;

    // Shading. A shader has texture i in texture slot i.
    std::vector<DrawTexture> textures;
    std::shared_ptr<const LoadedMaterial> material; // Null unless the particles have a lit surface.
    bool is_lit = false;
    bool reads_depth = false, reads_color = false; // Whether it samples copies of the framebuffer.
    double soft_distance = 0;                      // Metres over which it fades in front of solids.
    double feather = 0;                            // The fraction of its width that fades out.
    double alpha_power = 1;

    // Blending and order.
    Blend blend = Blend::alpha;
    int order = 0;
    // Fragments at least this opaque are drawn in the solid pass, and write depth.
    std::optional<double> solid_from;
    bool blends = true; // Whether any fragments are left for the blended pass.

    // Settings that only this renderer's own shaders read. Each becomes a macro, so a misspelt name fails to
    // compile. An option is 0 or 1. A parameter is a uniform, so changing it compiles nothing.
    template <class T>
    struct Named {
        const char* name;
        T value;
    };
    std::vector<Named<bool>> options;
    std::vector<Named<double>> parameters;

    // Returns null if the draw lacks the attribute.
    const VertexLayout* find(VertexAttribute attribute) const {
        const auto found = std::ranges::find(attributes, attribute, &VertexLayout::attribute);
        return found != attributes.end() ? &*found : nullptr;
    }
    // Linked particles find each other by id, so they stay in spawn order and apart from other instances.
    bool links_particles() const { return !corner_offsets.empty(); }
};

} // namespace mote
