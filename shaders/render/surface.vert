#version 330 core
// Each particle draws the cell that it is the first corner of, if the other three are alive.
#include "render/particle.glsl"

uniform float columns, rows;

out vec3 position, normal;
out vec4 vertex_color, tint;
out vec2 uv;

const int position_quad = 0, color_quad = 1, seat_quad = 2; // A seat is id, column, row and visibility.

ivec4 load_seat(int place) { return load(place) ? ivec4(record_words(seat_quad)) : ivec4(0); }

// Loads the particle that was born so many columns and rows from this one, if it is alive.
bool load_neighbour(ivec4 from, ivec2 away, out int found) {
    int births = away.x + away.y * int(columns);
    // Records are in order of id, so it lies that many away unless some in between have been removed.
    found = clamp(particle + births, 0, particle_count() - 1);
    ivec4 seat = load_seat(found);
#ifndef IDS_ARE_CONSECUTIVE
    int low = min(particle, found), high = max(particle, found);
    while (seat.x - from.x != births && low <= high) {
        found = (low + high) / 2;
        seat = load_seat(found);
        if (seat.x - from.x < births)
            low = found + 1;
        else
            high = found - 1;
    }
#endif
    return seat.x - from.x == births && seat.yz == from.yz + away && seat.w != 0;
}

void main() {
    bool is_whole = begin_particle();
    ivec4 from = ivec4(record_words(seat_quad));
    ivec2 corner = ivec2(strip_vertex >> 1, strip_vertex & 1);

    // The cell's four corners, and then the two particles beyond this one of them. It is one loop, since a back
    // end may have a whole kernel inlined wherever a particle is loaded.
    ivec2 outward = 2 * corner - 1;
    vec3 inner_in_row, inner_in_column, outer_in_row, outer_in_column;
    position = inner_in_row = inner_in_column = outer_in_row = outer_in_column = vec3(0.0);
    int own_place = particle;
    for (int i = 0; i < 6; ++i) {
        int place;
        ivec2 away = i < 4 ? ivec2(i >> 1, i & 1) : corner + outward * ivec2(5 - i, i - 4);
        bool is_alive = load_neighbour(from, away, place);
        // At an edge or a tear, the span ends at the corner itself.
        vec3 there = is_alive ? record_floats(position_quad).xyz : position;
        is_whole = is_whole && (is_alive || i >= 4);
        own_place = i == strip_vertex ? place : own_place;
        position = i == strip_vertex ? there : position;
        inner_in_row = i == (strip_vertex ^ 2) ? there : inner_in_row;
        inner_in_column = i == (strip_vertex ^ 1) ? there : inner_in_column;
        outer_in_row = i == 4 ? there : outer_in_row;
        outer_in_column = i == 5 ? there : outer_in_column;
    }
    load(own_place);
    tint = clamped(record_floats(color_quad));

    vec3 across = cross(outer_in_column - inner_in_column, outer_in_row - inner_in_row) * float(outward.x * outward.y);
    normal = unit_or(across, vec3(0.0, 1.0, 0.0));
    vertex_color = vec4(1.0);
    uv = vec2(from.yz + corner) / (vec2(columns, rows) - 1.0);
    gl_Position = is_whole ? projection * vec4(seen_from_camera(position), 1.0) : nowhere;
}
