#pragma once

#include "ir/kernel.hpp"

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
std::string to_glsl(const ir::Kernel& kernel);

// The places in `kernel.hoisted` of the values that are not written into the source as constants.
std::vector<size_t> uploaded_values(const ir::Kernel& kernel);

} // namespace mote::gpu
