layout(std140, binding = 0) uniform Pass { int face; };

// Returns the direction in the sky of a point on a face of its cube map (OpenGL 3.3, table 3.19, with Z negated).
vec3 direction_at(vec2 uv) {
    float s = 2.0 * uv.x - 1.0, t = 2.0 * uv.y - 1.0;
    vec3 on_face[6] = vec3[6](vec3(1.0, -t, s), vec3(-1.0, -t, -s), vec3(s, 1.0, -t), vec3(s, -1.0, t),
                              vec3(s, -t, -1.0), vec3(-s, -t, 1.0));
    return normalize(on_face[face]);
}
