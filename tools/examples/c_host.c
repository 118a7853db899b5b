// c_host EFFECT: plays an effect for two seconds with no OpenGL, and draws its particles as text.
#include <mote/mote.h>

#include <stdio.h>

enum { columns = 60, rows = 20 };

// The camera looks along -Z at the square from (-1.5, -0.5) to (1.5, 2.5).
static const float view[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, -5, 1};
static const float projection[16] = {1 / 1.5F, 0, 0, 0, 0, 1 / 1.5F, 0, 0, 0, 0, -0.1F, 0, 0, 0, -1, 1};

typedef struct vertex {
    float position[3];
    uint8_t color[4];
} vertex;
static const mote_vertex_element elements[] = {
    {MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, offsetof(vertex, position)},
    {MOTE_ATTRIBUTE_COLOR, MOTE_FORMAT_SRGB8, offsetof(vertex, color)}};
static const mote_vertex_layout layout = {elements, 2, sizeof(vertex)};
static vertex vertices[100000];

static void draw(const mote_vertex_batch* batches, size_t count) {
    float cover[rows][columns] = {{0}};
    for (const mote_vertex_batch* batch = batches; batch < batches + count; ++batch) {
        // A real host binds batch->material->texture here, and sets its blend.
        for (const vertex* p = vertices + batch->first; p < vertices + batch->first + batch->count; ++p) {
            const float x = (p->position[0] + 1.5F) / 3 * columns, y = (2.5F - p->position[1]) / 3 * rows;
            if (x >= 0 && x < columns && y >= 0 && y < rows)
                cover[(int)y][(int)x] += (float)p->color[3] / 255;
        }
    }
    for (int row = 0; row < rows; ++row, putchar('\n'))
        for (int column = 0; column < columns; ++column)
            putchar(cover[row][column] > 1 ? '#' : cover[row][column] > 0 ? '.' : ' ');
}

int main(int argc, char** argv) {
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    mote_vertex_frame drawn;

    int ok = mote_effect_load(argc > 1 ? argv[1] : "effect.json", NULL, &effect) == MOTE_OK &&
             mote_world_create(1, NULL, &world) == MOTE_OK &&
             mote_world_add(world, effect, NULL, NULL) == MOTE_OK;
    for (int frame = 0; ok && frame < 120; ++frame)
        ok = mote_world_update(world, 1.0 / 60) == MOTE_OK;
    ok = ok && mote_world_write_vertices(world, view, projection, &layout, vertices, sizeof vertices,
                                         &drawn) == MOTE_OK;
    if (ok)
        draw(drawn.batches, drawn.batch_count);
    else
        fprintf(stderr, "%s\n", mote_last_error());

    mote_world_free(world);
    mote_effect_free(effect);
    return ok ? 0 : 1;
}
