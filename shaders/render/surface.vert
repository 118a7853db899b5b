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
bool load_neighbour(ivec4 from, ivec2 away) {
    int births = away.x + away.y * int(columns);
    // Records are in order of id, so it lies that many away unless some in between have been removed.
    int found = clamp(particle + births, 0, particle_count() - 1);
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

    // The cell's four corners, and then the four particles around this one of them. It is one loop, since a
    // back end may have a whole kernel inlined wherever a particle is loaded.
    const ivec2 around[4] = ivec2[4](ivec2(1, 0), ivec2(-1, 0), ivec2(0, 1), ivec2(0, -1));
    vec3 along_row = vec3(0.0), along_column = vec3(0.0);
    position = vec3(0.0);
    tint = vec4(0.0);
    for (int i = 0; i < 8; ++i) {
        ivec2 way = around[i & 3];
        bool is_alive = load_neighbour(from, i < 4 ? ivec2(i >> 1, i & 1) : corner + way);
        vec3 there = record_floats(position_quad).xyz;
        if (i == strip_vertex) {
            position = there;
            tint = clamped(record_floats(color_quad));
        }
        if (i < 4) {
            is_whole = is_whole && is_alive;
        } else if (is_alive) { // At an edge or a tear, the span starts from the corner itself.
            along_row += (there - position) * float(way.x);
            along_column += (there - position) * float(way.y);
        }
    }

    normal = unit_or(cross(along_column, along_row), vec3(0.0, 1.0, 0.0));
    vertex_color = vec4(1.0);
    uv = vec2(from.yz + corner) / (vec2(columns, rows) - 1.0);
    gl_Position = is_whole ? projection * vec4(seen_from_camera(position), 1.0) : nowhere;
}
