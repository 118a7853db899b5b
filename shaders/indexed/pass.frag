#version 330 core
// Runs `work` for the place that each texel holds, and writes the `words` that it leaves.
#include "outputs"
#include "work"

uniform ivec3 target; // Its grid.
uniform ivec2 wanted; // The first place, and the one after the last.

void main() {
    int place = (int(gl_FragCoord.y) << target.x) + int(gl_FragCoord.x) - target.z;
    place += place < 0 ? target.y : 0;
    if (place < wanted.x || place >= wanted.y)
        discard;
    work(place);
    write_outputs();
}
