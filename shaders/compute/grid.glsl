// Boxes as wide as the reach, hashed so that the three of a row along X have consecutive keys. The particles are
// sorted by key rather than put in a table, so the keys can be many and a box can hold any number.
uniform uint reach_bits;

float reach() { return uintBitsToFloat(reach_bits); }

vec3 published_position(uint publisher) {
    return uintBitsToFloat(uvec3(published_by(publisher, 0u), published_by(publisher, 1u), published_by(publisher, 2u)));
}

// Rounding keeps this in order, so whatever lies between two points is in a box between theirs.
ivec3 box_of(vec3 point) { return ivec3(floor(clamp(point * (1.0 / reach()), -1e9, 1e9))); }

// The multipliers are 2^32 over the plastic number and its square.
uint key_of(ivec3 box) { return uint(box.x) + uint(box.y) * 0xC13FA9A9u + uint(box.z) * 0x91E10DA5u; }
