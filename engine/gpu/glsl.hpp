#pragma once

#include "compiler/program.hpp"

namespace mote::gpu {

// A kernel in GLSL 3.30. No text from an effect file reaches it: only numbers do. It defines
//
//     uniform uvec4 hoisted[];    // the values of `uploaded_values`, in order
//     const uint result_count;
//     uint results[result_count]; // the outputs' bits
//     void run_kernel();
//
// and calls `uint read_attribute(uint index)`, and the like for each other bank that the kernel reads, and
// `float read_table(uint place)` for a lookup.
//
// So that a shader can hold several, `prefix` goes before each name, or in that of the function, before
// "kernel". With `reads_hoisted`, it calls `uint read_hoisted(uint index)` in place of reading the uniform.
std::string to_glsl(const ir::Kernel& kernel, std::string_view prefix = "", bool reads_hoisted = false);

std::string glsl_constant(const char* name, size_t value);
std::string glsl_constants(const char* type, const char* name, const std::vector<int64_t>& values);
// The constants that shaders know an emitter's attributes and births by, and a draw's order.
std::string emitter_constants(const EmitterProgram& program);
std::string draw_constants(const Draw& draw);

// The places in `kernel.hoisted` of the values that are not written into the source as constants.
std::vector<size_t> uploaded_values(const ir::Kernel& kernel);

} // namespace mote::gpu
