// Particles that are ready to draw, for a host with a renderer of its own. The C and C++ APIs share these.
// Lengths are in metres, in the world. Colours are linear, and may exceed 1.
#ifndef MOTE_BATCH_H
#define MOTE_BATCH_H

#include <stddef.h>
#include <stdint.h>

// NOLINTBEGIN(modernize-use-using): this is C.

typedef enum mote_shape {
    MOTE_SHAPE_BILLBOARD, // A rectangle of `size`, turned by `rotation` about its `pivot`.
    MOTE_SHAPE_POINT,     // A round dot, `size[0]` wide.
    MOTE_SHAPE_SPHERE,    // A ball, `size[0]` wide and turned about Y by `rotation`.
    MOTE_SHAPE_MESH,   // The mesh, with its X along `right` and Y along `up`. `size` scales X and Z, and Y.
    MOTE_SHAPE_TRAIL,  // Each strip is a ribbon through its points from the head back, `size[0]` wide.
    MOTE_SHAPE_SURFACE // Each strip is one cell: its four corners, as a triangle strip.
} mote_shape;

// With s the texel times the particle's colour, and d what is there already. But for `premultiplied` and
// `opaque`, s is first multiplied by the particle's alpha.
typedef enum mote_blend {
    MOTE_BLEND_ALPHA,         // s + d·(1 - s.a)
    MOTE_BLEND_ADDITIVE,      // s + d
    MOTE_BLEND_PREMULTIPLIED, // s + d·(1 - s.a)
    MOTE_BLEND_MULTIPLY,      // s·d + d·(1 - s.a)
    MOTE_BLEND_OPAQUE,        // s
    MOTE_BLEND_SCREEN         // s + d·(1 - s)
} mote_blend;

typedef enum mote_facing {
    MOTE_FACING_CAMERA,   // In the plane of the screen.
    MOTE_FACING_VELOCITY, // The same, with its top along `up`, the velocity; longer by `stretch` seconds of
                          // it.
    MOTE_FACING_AXIS,     // Turned toward the camera about `up` alone.
    MOTE_FACING_WORLD     // Along `right` and `up`.
} mote_facing;

// RGBA as 16-bit floats, top row first, linear and multiplied by alpha. `texels` is null if there is none.
typedef struct mote_image {
    const uint16_t* texels;
    int32_t width, height;
    uint64_t id; // The same for all materials that share these texels, and never used again.
} mote_image;

// Triangles, anticlockwise from outside.
typedef struct mote_mesh {
    const float *positions, *normals, *uvs, *colors; // 3, 3, 2 and 4 for each vertex.
    const uint32_t* indices;
    size_t vertex_count, index_count;
} mote_mesh;

// As the renderer's fields of the same names in the effect file. The lights are the host's. Later releases
// may add fields at the end.
typedef struct mote_material {
    // The same for as long as a renderer is, and never used again: a key for the host's pipelines and meshes.
    uint64_t id;
    mote_shape shape;
    mote_blend blend;
    mote_facing facing;
    int32_t lit;
    int32_t distorts;    // It shows what lies behind it, pushed outward, in place of its texture's colour.
    int32_t blends_srgb; // Its scene's `blend_space` is `srgb`.
    mote_image texture;
    int32_t columns, rows; // Of the texture's cells, counted from the top left, row by row.
    mote_mesh mesh;
    // Fragments at least this opaque belong to the batch that writes depth, and the rest to the one that does
    // not. It is 0 where the material only blends.
    float solid_from;
    float soft, feather, alpha_power;
    float color[3], emission[3];
    float tiling, shine, reflection, roughness, refraction;
} mote_material;

// What a shape has no use for is 0.
typedef struct mote_particle {
    float position[3];
    float rotation; // Radians, anticlockwise.
    float size[2];
    float pivot[2]; // In widths and heights from the middle.
    float color[4]; // Not multiplied by its alpha.
    float up[3];
    float stretch;
    float right[3];
    float distortion; // Metres that it pushes at its rim, times the texel's alpha and its own.
    float cell, next_cell, next_share; // Of a flipbook: the two cells, and how much of the second to mix in.
    float uv[2]; // Of a surface's corner. For a trail's point, u; v runs from 0 to 1 across.
    float reserved[3];
} mote_particle;

// One draw call. Draw the batches in order, and the particles in order, with the depth test on.
typedef struct mote_batch {
    const mote_material* material;
    const mote_particle* particles;
    size_t count;
    uint32_t strip_length; // Particles in a row that make one thing: 1, but for a trail or surface.
    int32_t writes_depth;
    const void* reserved[2];
} mote_batch;

// NOLINTEND(modernize-use-using)

#endif
