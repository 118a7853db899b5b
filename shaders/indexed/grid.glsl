// A grid maps particle indices to texels, row by row, and wraps around at the end. Its components are the base-2
// logarithm of the width, the number of texels, and the texel of index 0.
ivec2 texel_of(ivec3 grid, int index) {
    int slot = grid.z + index;
    slot -= slot >= grid.y ? grid.y : 0;
    return ivec2(slot & ((1 << grid.x) - 1), slot >> grid.x);
}
