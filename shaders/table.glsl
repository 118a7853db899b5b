// The numbers that the op `lookup` reads.
#ifndef TABLE_GLSL
#define TABLE_GLSL
#include "words.glsl"

layout(binding = 12) uniform WordBuffer table;
float read_table(uint index) { return uintBitsToFloat(fetch_word(table, int(index))); }

#endif
