// Draw commands for a host that runs Mote's shaders on any graphics API. `mote shaders` writes those shaders.
// The C and C++ APIs share these types.
//
//     upload(commands.data, commands.data_size);
//     for (const mote_draw* draw = commands.draws; draw < commands.draws + commands.draw_count; ++draw) {
//         copy_target(draw->copies_depth, draw->copies_color);
//         bind(draw->pipeline, draw->bindings, draw->binding_count, draw->geometry);
//         draw_indexed(draw->first_index, draw->index_count, draw->instance_count);
//     }
//
// Pipelines, textures and geometry have ids, which are never reused. Create your own object for an id when
// you first see it, and destroy it when `released_ids` lists it. Later releases may append fields to all
// three.
#ifndef MOTE_COMMANDS_H
#define MOTE_COMMANDS_H

#include "mote/batch.h"

// NOLINTBEGIN(modernize-use-using): this is C.

// The conventions of a graphics API, which the camera's projection must follow.
typedef enum mote_clip_space {
    MOTE_CLIP_VULKAN,   // Y is down, and Z runs from 0 to 1.
    MOTE_CLIP_DIRECT3D, // Y is up, and Z runs from 0 to 1. Also Metal, WebGPU, and Vulkan with a negative
                        // viewport.
    MOTE_CLIP_OPENGL    // Y is up, and Z runs from -1 to 1. The first row of pixels is the bottom one.
} mote_clip_space;

typedef enum mote_color_target {
    MOTE_COLOR_FLOAT, // It receives linear colours.
    MOTE_COLOR_SRGB,  // It receives linear colours, and encodes them itself.
    MOTE_COLOR_UNORM  // The shaders encode their colours as sRGB.
} mote_color_target;

// What the commands will be drawn into. Zero-initialise it.
typedef struct mote_target {
    int32_t width, height; // Of the viewport, in pixels.
    uint32_t clip_space;   // A mote_clip_space.
    uint32_t color;        // A mote_color_target.
    int32_t is_multisampled;
    int32_t has_reversed_depth; // Set if a greater depth is nearer.
    uint32_t reserved[4];
} mote_target;

typedef enum mote_blend_factor {
    MOTE_FACTOR_ZERO,
    MOTE_FACTOR_ONE,
    MOTE_FACTOR_ONE_MINUS_SOURCE_COLOR,
    MOTE_FACTOR_ONE_MINUS_SOURCE_ALPHA,
    MOTE_FACTOR_DESTINATION_COLOR
} mote_blend_factor;

typedef enum mote_blend_op {
    MOTE_OP_ADD,
    MOTE_OP_REVERSE_SUBTRACT, // The destination minus the source.
    MOTE_OP_MAX
} mote_blend_op;

typedef enum mote_depth_test {
    MOTE_DEPTH_ALWAYS,
    MOTE_DEPTH_LESS_OR_EQUAL,
    MOTE_DEPTH_GREATER_OR_EQUAL
} mote_depth_test;

// Two shaders and their fixed-function state, for triangle lists. No face is culled: the shaders do that.
typedef struct mote_pipeline {
    uint64_t id;
    const char* shader; // The name of a pair in the manifest of `mote shaders`.
    int32_t blends;
    mote_blend_factor source_color, destination_color, source_alpha, destination_alpha;
    mote_blend_op color_op; // Alpha is always added.
    mote_depth_test depth_test;
    int32_t writes_depth;
    int32_t alpha_to_coverage;
    int32_t is_front_clockwise; // As seen on the screen.
} mote_pipeline;

typedef enum mote_texture_kind {
    MOTE_TEXTURE_2D,
    MOTE_TEXTURE_2D_ARRAY,
    MOTE_TEXTURE_CUBE
} mote_texture_kind;

// RGBA half floats, with all mipmap levels.
typedef struct mote_texture {
    uint64_t id;
    mote_texture_kind kind;
    int32_t width, height, layers, levels; // A cube has six layers: +X, -X, +Y, -Y, +Z, -Z.
    // The levels from the largest, each with all of its layers, without gaps. Each level halves the size,
    // rounding down, to a minimum of 1.
    const uint16_t* texels;
    size_t size; // Bytes.
} mote_texture;

// Indices, with or without vertex arrays. If `mesh.positions` is set, the mesh's four arrays are the vertex
// inputs 0 to 3. Otherwise the shader has no vertex input.
typedef struct mote_geometry {
    uint64_t id;
    mote_mesh mesh;
} mote_geometry;

typedef enum mote_binding_kind {
    MOTE_BINDING_UNIFORMS, // A uniform block: `size` bytes of the frame's data, from `offset`, a multiple of
                           // 256.
    MOTE_BINDING_WORDS,    // All of the frame's data, as a texel buffer of 32-bit unsigned integers.
    MOTE_BINDING_TEXTURE,
    // The last copy of the target's depth or colour, with one sample for each pixel. A copy reaches from the
    // target's origin to the viewport's far corner.
    MOTE_BINDING_SCENE_DEPTH,
    MOTE_BINDING_SCENE_COLOR
} mote_binding_kind;

// One resource of a draw, for both stages. Uniform blocks and the other kinds number their slots separately:
// in SPIR-V they are the descriptor sets 0 and 1. All draws of one pipeline have the same kinds and slots.
typedef struct mote_binding {
    mote_binding_kind kind;
    uint32_t slot;
    size_t offset, size;
    const mote_texture* texture;
    mote_wrap wrap_u, wrap_v; // These three are the sampler of a texture or a copy.
    mote_filter filter;
    uint32_t reserved;
} mote_binding;

// One instanced, indexed draw call. Its first vertex and its first instance are 0.
typedef struct mote_draw {
    const mote_pipeline* pipeline;
    const mote_geometry* geometry;
    const mote_binding* bindings;
    size_t binding_count;
    uint32_t first_index, index_count, instance_count;
    int32_t copies_depth, copies_color; // Set if the host must copy that part of the target before this draw.
    uint32_t reserved[3];
} mote_draw;

typedef struct mote_commands {
    const void* data; // The frame's uniform blocks and particles, to copy into one buffer.
    size_t data_size; // Bytes.
    const mote_draw* draws;
    size_t draw_count;
    const uint64_t* released_ids; // No later command refers to these.
    size_t released_id_count;
    const void* reserved[2];
} mote_commands;

// NOLINTEND(modernize-use-using)

#endif
