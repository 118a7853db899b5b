// The values that each particle publishes to the others: one array of `slots` words for each value.
layout(std430, binding = 2) buffer Published { uint published[]; };

uint published_by(uint publisher, uint index) { return published[index * slots + publisher]; }
