#pragma once

#include "exec/simd.hpp"
#include "ir/kernel.hpp"

#include <optional>

namespace mote::cpu {

// Where a kernel output is written.
struct Destination {
    bool is_external = false;            // True for an array that the caller binds, false for a register.
    std::optional<ir::Input> overwrites; // The input that is bound to the same array, for an in-place update.
};

// A kernel lowered for the interpreter. Statements address a table of arrays, which holds in turn the varying
// inputs in the kernel's order, the outputs, the hoisted values, the lookup table and the registers. A
// register is a temporary array with one element per particle of a block.
struct Bytecode {
    std::vector<Statement> statements;
    std::vector<uint32_t> outputs; // The table index at which each output ends up.
    size_t registers = 0;
};

// Lowers a kernel without loops. Outputs without a destination go to registers. Each input in the bank
// `broadcast` has a single value.
Bytecode to_bytecode(const ir::Kernel& kernel, std::span<const Destination> destinations,
                     std::optional<ir::Bank> broadcast);

} // namespace mote::cpu
