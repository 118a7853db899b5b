#pragma once

#include "compiler/program.hpp"

namespace mote::gpu {

// Translates a kernel to GLSL 3.30. Only numbers from an effect file reach the source, never text. The result
// defines
//
//     uvec4 hoisted[];            // A uniform block with the `uploaded_values`, in order.
//     const uint result_count;
//     uint results[result_count]; // The bits of the outputs.
//     void run_kernel();
//
// It calls `uint read_attribute(uint index)`, a similar function for each other bank that the kernel reads,
// and `vec4 sampleN(vec2)` for the op `sample`. The including shader defines these. Expand the result with
// shader_source.
//
// `prefix` lets one shader contain several kernels: it is prepended to each name, and the function becomes
// run_<prefix>kernel. The block then has the slot `flight_hoisted` instead of `hoisted`. With
// `reads_hoisted`, the code calls `uint read_hoisted(uint index)` instead of reading the uniform.
std::string to_glsl(const ir::Kernel& kernel, std::string_view prefix = "", bool reads_hoisted = false);

// These return the GLSL declaration of a constant, and of a constant array.
std::string glsl_constant(const char* name, size_t value);
std::string glsl_constants(const char* type, const char* name, const std::vector<int64_t>& values);
// Returns the constants that describe an emitter's attributes and spawn inputs to the fixed shaders.
std::string emitter_constants(const EmitterProgram& program);
// Returns the constants that describe how a draw is sorted.
std::string draw_constants(const Draw& draw);

// Returns the indices in `kernel.hoisted` of the values that must be uploaded, which are all but the
// constants.
std::vector<size_t> uploaded_values(const ir::Kernel& kernel);

} // namespace mote::gpu
