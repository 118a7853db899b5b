#version 330 core
// Each particle draws the cell whose first corner it is, if the other three corners are alive.
#include "draw"
#include "render/particle.glsl"

out vec3 position, normal;
out vec4 vertex_color, tint;
out vec2 uv;

// Returns the attribute `links` of a particle: its id, its group, whether it starts a cell, and its visibility.
ivec4 load_links(int index) { return load(index) ? ivec4(particle_links()) : ivec4(0); }

// Loads the particle whose id is `offset` from this one's. Returns whether it is visible and in the same group.
bool load_neighbour(ivec4 own, int offset, out int found) {
    // Ids ascend, so the neighbour is `offset` particles away, unless some between them have been removed.
    found = clamp(particle + offset, 0, particle_count() - 1);
    ivec4 links = load_links(found);
#ifndef IDS_ARE_CONSECUTIVE
    int low = min(particle, found), high = max(particle, found);
    while (links.x - own.x != offset && low <= high) {
        found = (low + high) / 2;
        links = load_links(found);
        if (links.x - own.x < offset)
            low = found + 1;
        else
            high = found - 1;
    }
#endif
    return links.x - own.x == offset && links.y == own.y && links.w != 0;
}

void main() {
    bool is_complete = begin_particle();
    ivec4 own = ivec4(particle_links());
    is_complete = is_complete && own.z != 0;
    ivec2 outward = 2 * ivec2(strip_vertex >> 1, strip_vertex & 1) - 1;

    // The loop visits the cell's four corners, and then the two particles beyond this vertex's corner, for the
    // normal. It is a single loop, because a back end may inline a whole kernel wherever a particle is loaded.
    vec3 inner_in_row, inner_in_column, outer_in_row, outer_in_column;
    position = inner_in_row = inner_in_column = outer_in_row = outer_in_column = vec3(0.0);
    uv = vec2(0.0);
    tint = vec4(0.0);
    for (int i = 0; i < 6; ++i) {
        int index;
        int offset = i < 4 ? corner_offsets[i & 3]
                           : 2 * corner_offsets[strip_vertex] - corner_offsets[strip_vertex ^ (i == 4 ? 2 : 1)];
        bool is_alive = load_neighbour(own, offset, index);
        // Past the end of a row, the next id belongs to the opposite edge.
        is_alive = is_alive && (i != 4 || (particle_uv().x - uv.x) * float(outward.x) > 0.0);
        // At an edge or a tear, the normal uses the corner itself.
        vec3 there = is_alive ? particle_position() : position;
        is_complete = is_complete && (is_alive || i >= 4);
        if (i == strip_vertex) {
            position = there;
            uv = particle_uv();
            tint = clamp_color(particle_color());
            pass_particle_values(1.0);
        }
        inner_in_row = i == (strip_vertex ^ 2) ? there : inner_in_row;
        inner_in_column = i == (strip_vertex ^ 1) ? there : inner_in_column;
        outer_in_row = i == 4 ? there : outer_in_row;
        outer_in_column = i == 5 ? there : outer_in_column;
    }

    vec3 across = cross(outer_in_column - inner_in_column, outer_in_row - inner_in_row) * float(outward.x * outward.y);
    normal = normalize_or(across, vec3(0.0, 1.0, 0.0));
    vertex_color = vec4(1.0);
    gl_Position = is_complete ? projection * vec4(to_view_space(position), 1.0) : clipped_vertex;
}
