// A spatial hash (Teschner et al. 2003) with cells as wide as the search radius. Neighbouring cells along X have
// consecutive keys. The particles are sorted by key instead of being put in a table, so there can be any number
// of keys, and a cell can hold any number of particles.
layout(std140, binding = 0) uniform Pass { float cell_size; };

vec3 published_position(uint publisher) {
    return uintBitsToFloat(uvec3(published_by(publisher, 0u), published_by(publisher, 1u), published_by(publisher, 2u)));
}

// This is monotonic despite rounding, so a point between two others is in a cell between theirs.
ivec3 cell_of(vec3 point) { return ivec3(floor(clamp(point * (1.0 / cell_size), -1e9, 1e9))); }

// The multipliers are 2^32 divided by the plastic number and by its square.
uint key_of(ivec3 cell) { return uint(cell.x) + uint(cell.y) * 0xC13FA9A9u + uint(cell.z) * 0x91E10DA5u; }
