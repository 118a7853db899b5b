// A WordBuffer is an array of 32-bit words, bound with Device::set_words.
#ifndef WORDS_GLSL
#define WORDS_GLSL

#if defined(GL_ES) || defined(WORDS_IN_TEXTURE)
// OpenGL ES 3.0 has no texture buffers. The words fill a texture, in rows of 2048 (gl::words_per_row).
#define WordBuffer usampler2D
uint fetch_word(WordBuffer words, int index) { return texelFetch(words, ivec2(index & 2047, index >> 11), 0).x; }
#else
#define WordBuffer usamplerBuffer
uint fetch_word(WordBuffer words, int index) { return texelFetch(words, index).x; }
#endif

#endif
