#pragma once

#include <string>
#include <vector>

namespace mote::cpu {

// The instruction sets that this machine can run, best first, and a way for tests and benchmarks to pick one.
std::vector<std::string> simd_targets();
void use_simd_target(const std::string& name); // Empty for the best.

} // namespace mote::cpu
