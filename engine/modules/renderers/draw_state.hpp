#pragma once

#include "ir/analysis.hpp"
#include "ir/kernel.hpp"
#include "modules/renderer.hpp"

#include <algorithm>
#include <optional>

// The description of a draw, in terms that name no graphics API. A renderer module fills it in, and both the
// OpenGL renderer and a host's batches read it.
namespace mote {

struct LoadedMaterial; // modules/material.hpp

// The geometry that is built from a draw's points. The first six are those of mote_shape in mote/batch.h.
enum class Primitive { billboard, point, sphere, mesh, trail, surface, ring, ribbon, light };

enum class Facing { camera, velocity, axis, world };
inline std::vector<std::string> choices(Facing /*tag*/) { return {"camera", "velocity", "axis", "world"}; }

// The values that a draw may have for each point. Positions and directions are in world space.
enum class VertexAttribute {
    position,
    rotation, // Radians.
    size, // Width and height, in metres. For a mesh, the scale of its X and Z, and of its Y. For a light, its
          // radius and range.
    pivot,      // In widths and heights from the centre.
    color,      // Linear, with straight alpha.
    up,         // The direction of the top. For a billboard that faces its velocity, that velocity.
    stretch,    // Seconds of travel that are added to the height.
    right,      // The direction of the right side.
    distortion, // Metres.
    frames,     // A flipbook's cell, its next cell, and the weight of the next.
    uv,
    forward,    // The Z axis, where it does not follow from `right` and `up`. A mesh's includes its scale.
    handedness, // See DrawBuilder::handedness.
    edges,      // A ring's outer radius and height, and then its inner ones, in halves of its width.
    arc,        // A ring's angle in radians, and the outward and upward parts of its normal.
    along,      // See Waypoint::along.
    neighbours, // How many particles ahead the next younger and older ones of a ribbon are. 0 marks an end.
    links       // Integers that join particles: see Link.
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
    constexpr std::array<VertexAttributeInfo, 18> table{{{"position", 3},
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
                                                         {"forward", 3},
                                                         {"handedness", 1},
                                                         {"edges", 4},
                                                         {"arc", 3},
                                                         {"along", 1},
                                                         {"neighbours", 2, true},
                                                         {"links", 4, true}}};
    static_assert(table.size() == vertex_attribute_count);
    return table.at(static_cast<size_t>(attribute));
}

// Where one component of an attribute is stored. A stream is an array with a 32-bit word for each particle.
struct ComponentSource {
    // With `points`, point i of a particle is in the stream `index + i`. A half is a packed colour channel.
    enum class Kind { constant, stream, points, low_half, high_half } kind;
    uint32_t index; // Of the stream, or in DrawState::constants.
};

struct VertexLayout {
    VertexAttribute attribute;
    std::vector<ComponentSource> components;
};

struct DrawTexture {
    std::shared_ptr<const Image> image; // Null only in an effect that has errors.
    TextureSampler sampler;
    Int2 cells{{1, 1}}; // Columns and rows. Each cell is filtered on its own.
};

// Indices into ir::Bank::pixel: what a shader gives a material for one pixel or vertex.
enum class PixelInput : uint32_t {
    uv,
    color = uv + 2,
    world_position = color + 4,
    normal = world_position + 3,
    view = normal + 3,
    along = view + 3,
    scene_gap
};
inline constexpr std::array pixel_input_names{
    "u",        "v",        "r",        "g",      "b",      "a",      "x",     "y",        "z",
    "normal.x", "normal.y", "normal.z", "view.x", "view.y", "view.z", "along", "scene_gap"};
static_assert(pixel_input_names.size() == static_cast<size_t>(PixelInput::scene_gap) + 1);

inline ir::Interval pixel_input_range(PixelInput input) {
    return input >= PixelInput::normal && input <= PixelInput::along ? ir::Interval{-1, 1} : ir::Interval{};
}

struct DrawState {
    // The renderer's name. Its shaders are shaders/render/NAME.vert and NAME.frag.
    const char* name = "";
    Primitive primitive = Primitive::billboard;
    Facing facing = Facing::camera;

    // Geometry. Each particle is drawn as the mesh, or else as a triangle strip.
    std::shared_ptr<const Mesh> mesh;
    int strip_vertices = 4;
    int pieces = 1;    // The straight pieces of a ring, or between two points of a trail or a ribbon.
    size_t points = 1; // How many values of each attribute a particle has.
    std::vector<uint32_t> corner_offsets; // Four, in the order of the strip, if the draw has `links`.

    // Vertex data. The compiler fills these two in.
    std::vector<VertexLayout> attributes;
    std::vector<float> constants;

    // The renderer's `vertex` outputs an offset. Its `pixel` outputs a colour, and then any distortion. Both
    // read ir::Bank::pixel, the streams through ir::Bank::particle, and the outputs of `material_uniforms`
    // through ir::Bank::material.
    std::optional<ir::Kernel> vertex_stage, pixel_stage;
    ir::Kernel material_uniforms;
    std::map<size_t, DrawTexture> sampled_textures; // By the number that the op `sample` gives.
    bool moves_texture = false; // Whether `pixel` reads the draw's own texture anywhere but at `uv`.
    // False if `vertex` may move the geometry any distance, which rules out culling.
    bool has_bounded_reach = true;

    // Shading. A draw has its own texture, or else a material that holds it.
    std::optional<DrawTexture> texture;
    std::shared_ptr<const LoadedMaterial> material;
    bool is_lit = false;
    bool reads_depth = false, reads_color = false; // Whether it samples copies of the framebuffer.
    double soft_distance = 0;                      // Metres over which it fades in front of solids.
    double feather = 0;                            // The fraction of its width that fades out.
    double alpha_power = 1;

    // Blending and order.
    Blend blend = Blend::alpha;
    Cull cull = Cull::none;
    bool tests_depth = true;
    int order = 0;
    // Fragments at least this opaque are drawn in the solid pass, and write depth.
    std::optional<double> solid_from;
    bool blends = true;             // Whether any fragments are left for the blended pass.
    bool blends_when_faded = false; // Whether any are, once the instance's tint is translucent.

    // If it is not 0, the draw is up to this many lights, and each component has a stream.
    uint32_t max_lights = 0;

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
