// A grid lays places out in a texture, row by row and round the end. It is the base-2 logarithm of the width,
// the number of texels, and the texel that place 0 is in.
ivec2 texel_of(ivec3 grid, int place) {
    int slot = grid.z + place;
    slot -= slot >= grid.y ? grid.y : 0;
    return ivec2(slot & ((1 << grid.x) - 1), slot >> grid.x);
}
