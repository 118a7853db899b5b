#version 330 core
// Each particle draws the cell that it is the first corner of, if the other three are alive.
#include "render/particle.glsl"
#include "render/records.glsl"

uniform usamplerBuffer command; // Its second word is the number of records.
uniform float columns, rows;

out vec3 position, normal;
out vec4 vertex_color, tint;
out vec2 uv;

const int position_quad = 0, color_quad = 1, place_quad = 2; // A place is id, column, row and visibility.
const int missing = -1;

// The record of the particle that was born so many columns and rows from this one.
int neighbour(int particle, ivec2 away) {
    ivec4 from = ivec4(record_words(particle, place_quad));
    int births = away.x + away.y * int(columns), last = int(texelFetch(command, 1).x) - 1;

    // Records are in order of id, so it lies that many away unless some in between have died.
    int found = clamp(particle + births, 0, last);
    ivec4 place = ivec4(record_words(found, place_quad));
    int low = min(particle, found), high = max(particle, found);
    while (place.x - from.x != births && low <= high) {
        found = (low + high) / 2;
        place = ivec4(record_words(found, place_quad));
        if (place.x - from.x < births)
            low = found + 1;
        else
            high = found - 1;
    }
    return place.x - from.x == births && place.yz == from.yz + away && place.w != 0 ? found : missing;
}

// Across the particle along a row or column; at an edge or a tear, from the particle itself.
vec3 span(int particle, ivec2 away) {
    int ahead = neighbour(particle, away), behind = neighbour(particle, -away);
    return record_floats(ahead == missing ? particle : ahead, position_quad).xyz -
           record_floats(behind == missing ? particle : behind, position_quad).xyz;
}

void main() {
    ivec4 corners = ivec4(neighbour(gl_InstanceID, ivec2(0, 0)), neighbour(gl_InstanceID, ivec2(0, 1)),
                          neighbour(gl_InstanceID, ivec2(1, 0)), neighbour(gl_InstanceID, ivec2(1, 1)));
    bool is_whole = all(notEqual(corners, ivec4(missing)));
    int particle = is_whole ? corners[gl_VertexID] : gl_InstanceID;

    position = record_floats(particle, position_quad).xyz;
    normal = unit_or(cross(span(particle, ivec2(0, 1)), span(particle, ivec2(1, 0))), vec3(0.0, 1.0, 0.0));
    vertex_color = vec4(1.0);
    tint = clamped(record_floats(particle, color_quad));
    uv = vec2(record_words(particle, place_quad).yz) / (vec2(columns, rows) - 1.0);
    gl_Position = is_whole ? projection * vec4(seen_from_camera(position), 1.0) : nowhere;
}
