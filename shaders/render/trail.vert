#version 330 core
// A strip with two vertices for each waypoint, turned about the path to face the eye.
#include "render/particle.glsl"

uniform float waypoints;

// In metres: from the middle of the ribbon, half its drawn width, half its true width, and a pixel. They are
// divided only in the fragment shader, since their ratios are not linear where the ribbon tapers.
out vec4 across;
out float along;
out vec4 tint;

vec4 waypoint(int index) { return record_floats(2 * clamp(index, 0, int(waypoints) - 1)); }

void main() {
    bool is_there = begin_particle();
    int index = strip_vertex >> 1;
    vec4 here = waypoint(index);
    vec3 seen = seen_from_camera(here.xyz);
    float pixel = metres_per_pixel(seen);

    // Where waypoints coincide, the outer ones have no direction. They fold onto the path and add no area.
    vec3 side = cross(mat3(view) * (waypoint(index + 1).xyz - waypoint(index - 1).xyz), ray_to(seen));
    side = length(side) > 0.01 * pixel ? normalize(side) : vec3(0.0);

    // A thinner ribbon is drawn one pixel wide, and fainter to match.
    float half_width = 0.5 * max(here.w, pixel);
    float reach = (half_width + pixel_margin * pixel) * float(2 * (strip_vertex & 1) - 1);
    across = vec4(reach, half_width, 0.5 * here.w, pixel);
    along = record_floats(2 * int(waypoints) + index / 4)[index % 4];
    tint = clamped(record_floats(2 * index + 1));
    gl_Position = is_there ? projection * vec4(seen + side * reach, 1.0) : nowhere;
}
