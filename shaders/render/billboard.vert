#version 330 core
// One quad for each instance, in the plane of the screen and sized in metres.
layout(location = 0) in vec4 position_and_rotation;
layout(location = 1) in vec4 color;
layout(location = 2) in vec4 size;

uniform mat4 view, projection;

out vec2 uv;
flat out vec4 tint;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    vec2 offset = (corner - 0.5) * size.xy;
    float c = cos(position_and_rotation.w), s = sin(position_and_rotation.w);
    vec4 seen = view * vec4(position_and_rotation.xyz, 1.0);
    seen.xy += vec2(c * offset.x - s * offset.y, s * offset.x + c * offset.y);
    gl_Position = projection * seen;
    uv = vec2(corner.x, 1.0 - corner.y);
    tint = vec4(clamp(color.rgb, 0.0, 60000.0), clamp(color.a, 0.0, 1.0));
}
