// A word that falls as a particle's weighted sum rises: see Draw::sort_weights.
uniform vec3 sort_weights;

uint sort_key(uvec3 terms) {
    float sum = dot(uintBitsToFloat(terms), sort_weights);
    // A float's bits rise with its magnitude. Both zeros get one key, so a flat effect keeps its birth order.
    uint magnitude = floatBitsToUint(abs(sum));
    return sum < 0.0 ? 0x80000000u + magnitude : 0x80000000u - magnitude;
}
