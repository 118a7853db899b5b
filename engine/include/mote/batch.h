// Render data for a host that has its own renderer. The C and C++ APIs share these types.
// Positions and lengths are in world space, in the world's units. Colours are linear and may exceed 1.
//
//     for (const mote_batch* batch = batches; batch < batches + count; ++batch) {
//         bind_pipeline_and_texture(batch->material, batch->writes_depth);
//         draw_particles(batch->particles, batch->count, batch->strip_length);
//     }
#ifndef MOTE_BATCH_H
#define MOTE_BATCH_H

#include <stddef.h>
#include <stdint.h>

// NOLINTBEGIN(modernize-use-using): this is C.

// The geometry to draw for each particle. The names in backticks are fields of mote_particle.
typedef enum mote_shape {
    MOTE_SHAPE_BILLBOARD, // A quad of `size`, rotated by `rotation` about its `pivot`.
    MOTE_SHAPE_POINT,     // A disc of diameter `size[0]`.
    MOTE_SHAPE_SPHERE,    // A sphere of diameter `size[0]`, rotated about the up axis by `rotation`.
    // The material's mesh, with its X axis along `right` and its Y axis along `up`. `size[0]` scales X and Z,
    // and `size[1]` scales Y. In a mirrored instance `size[1]` is negative, which reverses the winding. If
    // the material `has_z_axis`, a `pose` has scaled the mesh unequally, and `reserved` holds its whole Z
    // axis, including the scale.
    MOTE_SHAPE_MESH,
    // Each strip is a band of width `size[0]` through its points, from head to tail. It faces the camera, or
    // `up` if the material faces the world. Trails and ribbons both have this shape.
    MOTE_SHAPE_TRAIL,
    // Each strip is one quad: four corners in triangle-strip order. A surface has one for each cell of its
    // grid, and a ring for each of its segments.
    MOTE_SHAPE_SURFACE
} mote_shape;

// The blend equation. The source s is the texel times the particle's colour, and d is the destination. Except
// for the premultiplied and opaque modes, s is first multiplied by the particle's alpha.
typedef enum mote_blend {
    MOTE_BLEND_ALPHA,         // s + d·(1 - s.a)
    MOTE_BLEND_ADDITIVE,      // s + d
    MOTE_BLEND_PREMULTIPLIED, // s + d·(1 - s.a)
    MOTE_BLEND_MULTIPLY,      // s·d + d·(1 - s.a)
    MOTE_BLEND_OPAQUE,        // s
    MOTE_BLEND_SCREEN,        // s + d·(1 - s)
    MOTE_BLEND_SUBTRACT       // max(d - s, 0)
} mote_blend;

// Which faces are not drawn. A mesh whose `size[1]` is negative has its winding reversed.
typedef enum mote_cull { MOTE_CULL_NONE, MOTE_CULL_BACK, MOTE_CULL_FRONT } mote_cull;

// How a billboard is oriented. The names in backticks are fields of mote_particle.
typedef enum mote_facing {
    MOTE_FACING_CAMERA, // Parallel to the screen.
    // Parallel to the screen, with its top along `up`, which holds the velocity. The quad is lengthened by
    // speed × `stretch`.
    MOTE_FACING_VELOCITY,
    MOTE_FACING_AXIS, // Rotated only about `up` to face the camera.
    MOTE_FACING_WORLD // Spanned by `right` and `up`.
} mote_facing;

// What a texture coordinate outside 0 to 1 reads: the nearest edge, a repeat, or a mirrored repeat.
typedef enum mote_wrap { MOTE_WRAP_CLAMP, MOTE_WRAP_REPEAT, MOTE_WRAP_MIRROR } mote_wrap;

// How a texture is filtered: trilinear with mipmaps, or bilinear or nearest without them.
typedef enum mote_filter { MOTE_FILTER_TRILINEAR, MOTE_FILTER_LINEAR, MOTE_FILTER_NEAREST } mote_filter;

// A texture of RGBA half floats: top row first, linear, with premultiplied alpha. `texels` is null if the
// material has no texture.
typedef struct mote_image {
    const uint16_t* texels;
    int32_t width, height;
    uint64_t id; // Shared by all materials with these texels, and never reused. A cache key.
} mote_image;

// An indexed triangle list. Front faces are counter-clockwise. A model with several textures gives one batch
// for each, and those batches share their vertex arrays and their particles.
typedef struct mote_mesh {
    const float *positions, *normals, *uvs, *colors; // 3, 3, 2 and 4 floats per vertex.
    const uint32_t* indices;
    size_t vertex_count, index_count;
} mote_mesh;

// How to shade a batch. Fields without a comment match the renderer fields of the same names in the effect
// file. The host supplies the lights. Later releases may append fields.
typedef struct mote_material {
    // Constant for the lifetime of a compiled renderer, and never reused. A cache key for pipelines and
    // meshes.
    uint64_t id;
    mote_shape shape;
    mote_blend blend;
    mote_facing facing;
    int32_t lit;
    int32_t distorts;    // If set, draws the background displaced outward instead of the texture's colour.
    int32_t blends_srgb; // Set if the effect's `blend_space` is `srgb`.
    mote_image texture;
    int32_t columns, rows; // The flipbook's grid. Cells are numbered row by row from the top left.
    mote_mesh mesh;
    // Fragments with at least this alpha belong to the batch that writes depth, and the rest to the batch
    // that does not. It is 0 if the material only blends.
    float solid_from;
    float soft, feather, alpha_power;
    float color[3], emission[3];
    float tiling, shine, reflection, roughness, refraction;
    mote_wrap wrap_u, wrap_v; // These three are the texture's sampler.
    mote_filter filter;
    mote_cull cull;
    int32_t depth_test;
    int32_t smooth;     // Into how many pieces of a spline a host may divide each segment of a trail.
    int32_t has_z_axis; // See MOTE_SHAPE_MESH.
    // Set if the renderer has a `pixel` or a `vertex`. Only a GlRenderer and commands run those, and a batch
    // describes the particles as they are without them.
    int32_t has_shader;
} mote_material;

// One particle, or one point of a strip. Fields that the material's shape does not use are 0.
typedef struct mote_particle {
    float position[3];
    float rotation; // Radians, counter-clockwise.
    float size[2];
    float pivot[2]; // Offset from the centre, in widths and heights.
    float color[4]; // Straight (not premultiplied) alpha.
    float up[3];
    float stretch; // Seconds.
    float right[3];
    // Displacement at the rim, to multiply by the texel's and the particle's alpha.
    float distortion;
    float cell, next_cell, next_share; // Two flipbook cells, and the blend weight of the second.
    float uv[2]; // For a surface's corner. A trail's point has only u; v runs from 0 to 1 across it.
    float reserved[3];
} mote_particle;

// One draw call. Draw the batches and their particles in the given order, with the depth test enabled unless
// the material says otherwise.
typedef struct mote_batch {
    const mote_material* material;
    const mote_particle* particles;
    size_t count;
    uint32_t strip_length; // Consecutive particles per primitive. It is 1 except for trails and surfaces.
    int32_t writes_depth;
    const void* reserved[2];
} mote_batch;

// A field of mote_particle, for a vertex layout of the host's own.
typedef enum mote_attribute {
    MOTE_ATTRIBUTE_POSITION,
    MOTE_ATTRIBUTE_ROTATION,
    MOTE_ATTRIBUTE_SIZE,
    MOTE_ATTRIBUTE_PIVOT,
    MOTE_ATTRIBUTE_COLOR,
    MOTE_ATTRIBUTE_UP,
    MOTE_ATTRIBUTE_STRETCH,
    MOTE_ATTRIBUTE_RIGHT,
    MOTE_ATTRIBUTE_DISTORTION,
    MOTE_ATTRIBUTE_CELLS, // `cell`, `next_cell` and `next_share`.
    MOTE_ATTRIBUTE_UV,
    MOTE_ATTRIBUTE_Z_AXIS // `reserved`: see MOTE_SHAPE_MESH.
} mote_attribute;

// How each component of an attribute is stored.
typedef enum mote_format {
    MOTE_FORMAT_FLOAT32,
    MOTE_FORMAT_FLOAT16, // Magnitudes are clamped to 65,504, and inexact under 0.00007.
    MOTE_FORMAT_UNORM8,  // A byte, for values from 0 to 1. Others are clamped.
    MOTE_FORMAT_SRGB8    // Likewise, with the first three components encoded as sRGB.
} mote_format;

// One attribute of a vertex. Its components are adjacent.
typedef struct mote_vertex_element {
    uint32_t attribute; // A mote_attribute.
    uint32_t format;    // A mote_format.
    uint32_t offset;    // Bytes from the start of the vertex: a multiple of the size of one component.
} mote_vertex_element;

// The host's replacement for mote_particle. Elements must not overlap or repeat an attribute, and any byte
// outside them is set to 0.
//
//     const mote_vertex_element elements[] = {{MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, 0},
//                                             {MOTE_ATTRIBUTE_SIZE, MOTE_FORMAT_FLOAT16, 12},
//                                             {MOTE_ATTRIBUTE_COLOR, MOTE_FORMAT_FLOAT16, 16}};
//     const mote_vertex_layout layout = {elements, 3, 24};
typedef struct mote_vertex_layout {
    const mote_vertex_element* elements;
    size_t element_count;
    size_t stride; // Bytes in a vertex: a multiple of 4, up to 256.
} mote_vertex_layout;

// A mote_batch whose particles are the vertices from number `first` on, in the host's buffer.
typedef struct mote_vertex_batch {
    const mote_material* material;
    size_t first, count;
    uint32_t strip_length;
    int32_t writes_depth;
    const void* reserved[2];
} mote_vertex_batch;

// What was written to the host's buffer.
typedef struct mote_vertex_frame {
    const mote_vertex_batch* batches;
    size_t batch_count;
    // Vertices. If the buffer is too small for all that are needed, the last batches are cut short or left
    // out.
    size_t written, needed;
} mote_vertex_frame;

// A point light from a `light` renderer. At a distance d, it gives `color` / max(d, `radius`)², multiplied by
// max(1 - (d / `range`)⁴, 0)² unless `range` is 0.
typedef struct mote_light {
    float position[3];
    float radius;
    float color[3];
    float range;
} mote_light;

// NOLINTEND(modernize-use-using)

#endif
