// For a vertex shader that looks records up itself. They are read as words, since some are not floats.
uniform usamplerBuffer records;
uniform int record_quads;

uvec4 record_words(int particle, int quad) { return texelFetch(records, particle * record_quads + quad); }
vec4 record_floats(int particle, int quad) { return uintBitsToFloat(record_words(particle, quad)); }
