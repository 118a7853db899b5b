#version 330 core
// Runs `work` for the particle of each texel, and writes the `words` that it computes.
#include "outputs"
#include "work"

layout(std140, binding = 0) uniform Pass {
    ivec3 target; // The grid of the textures that are written.
    int begin_index, end_index;
};

void main() {
    int index = (int(gl_FragCoord.y) << target.x) + int(gl_FragCoord.x) - target.z;
    index += index < 0 ? target.y : 0;
    if (index < begin_index || index >= end_index)
        discard;
    work(index);
    write_outputs();
}
