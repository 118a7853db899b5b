// An emitter's particles have the places from 0 up to `place_count`, in order of id and with no gaps. A back end
// defines `bool fetch(int place)`, which fills `attributes`, and is false where the particle is gone.
#include "constants"
#include "indexed/grid.glsl"

uniform uint first_id;
uniform int place_count;
uniform usamplerBuffer copies;

uint attributes[attribute_count];
uint read_attribute(uint index) { return attributes[index]; }
uint read_copy(uint unused) { return texelFetch(copies, int(uintBitsToFloat(attributes[copy_attribute]))).x; }
