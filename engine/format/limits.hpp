#pragma once

#include <cstddef>
#include <cstdint>

// Hard limits on an effect. Exceeding one is an error that names it, reported before the memory is allocated.
namespace mote::limits {

inline constexpr size_t mebibyte = size_t{1} << 20;

inline constexpr size_t effect_file_bytes = 16 * mebibyte;
inline constexpr size_t json_depth = 64;
inline constexpr size_t json_values = 1'048'576;
inline constexpr size_t expression_length = 4096;
inline constexpr int expression_depth = 64;
inline constexpr size_t emitters = 1024;
inline constexpr size_t placements = 4096;     // Including those of placed effects.
inline constexpr size_t effect_depth = 16;     // Nesting levels of placed effects.
inline constexpr size_t parent_depth = 16;     // Ancestors of one emitter.
inline constexpr size_t declared_names = 256;  // In one `let` or `textures`.
inline constexpr size_t name_depth = 64;       // Values and names inside each other, through `let`.
inline constexpr size_t attributes = 64;       // In one emitter's `attributes`.
inline constexpr size_t material_textures = 5; // Sampled by one material, besides the renderer's own.
inline constexpr size_t material_values = 28;  // Per-particle numbers that one material reads per pixel.
inline constexpr size_t particle_sample_texels = 4'194'304; // In a texture that is sampled per particle.
inline constexpr int particle_lights = 64;                  // From one renderer, and in one picture.
inline constexpr size_t collider_triangles = 4'194'304;     // In one mesh.
inline constexpr uint32_t emitter_particles = 16'777'216;
inline constexpr uint32_t effect_particles = 67'108'864;
inline constexpr int copies = 65'536;
inline constexpr int steps_per_second = 10'000;
inline constexpr double prewarm_seconds = 600;
inline constexpr int image_side = 16'384; // Pixels.
inline constexpr size_t asset_file_bytes = 256 * mebibyte;
inline constexpr uint64_t effect_asset_bytes = uint64_t{4096} * mebibyte; // After decoding.

// A small file can generate a lot of code, because each effect-level force is compiled into every emitter.
inline constexpr size_t emitter_instructions = 4'194'304;
inline constexpr int64_t compile_operations = 250'000'000;

// Forces and colliders, counted once for each emitter that they act on.
inline constexpr size_t applied_modules = 131'072;

inline constexpr int substeps = 1024;

// The shortest loop or interval, in seconds. The spawn schedule iterates over every repetition.
inline constexpr double min_period = 1e-4;
// The largest absolute value of a number in a file. The back ends store numbers as 32-bit floats.
inline constexpr double max_magnitude = 1e30;

} // namespace mote::limits
