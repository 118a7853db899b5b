layout(std140, binding = 9) uniform SortWeights { vec3 sort_weights; }; // See Draw::sort_weights.

// Returns a key that is smaller for a particle that is drawn earlier. `terms` holds the bits of three floats.
uint sort_key(uvec3 terms) {
    float sum = dot(uintBitsToFloat(terms), sort_weights);
    // A float's bits rise with its magnitude. Both zeros get one key, so a flat effect stays in spawn order.
    uint magnitude = floatBitsToUint(abs(sum));
    return sum < 0.0 ? 0x80000000u + magnitude : 0x80000000u - magnitude;
}
