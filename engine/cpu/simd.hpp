#pragma once

#include "ir/ops.hpp"

#include <array>
#include <span>
#include <string>
#include <vector>

// The loops that are compiled for each instruction set and chosen at run time. Nothing here knows of
// particles.
namespace mote::cpu {

// A loop may read and write up to the next multiple of this many elements, so every array is padded to it.
inline constexpr size_t widest_vector = 16;

// All values are 32 bits wide and are held in arrays of float, whatever their type.
struct Statement {
    ir::Op op = ir::Op::input; // `input` copies its operand.
    uint8_t uniform_operands =
        0; // A bit for each operand whose array is one value, and not one for each element.
    std::array<uint32_t, ir::most_operands>
        operands{}; // Places in the table of arrays. A lookup's second is what it looks in.
    std::array<uint32_t, 3> results{};
};

void execute(std::span<const Statement> statements, float* const* arrays, size_t count);

// Sets a bit for each flag that is false. `count` may be any number; the bits past it come out 0.
void false_flags_to_bits(const float* flags, size_t count, uint64_t* bits);

// Writes element i of each of the arrays to records[i·width ...]. The width is a multiple of 4.
void interleave(const float* const* arrays, size_t width, size_t count, float* records);

// Ascending.
void sort(std::span<uint64_t> keys);

// The instruction sets that this machine can run, best first, and a way for tests and benchmarks to pick one.
std::vector<std::string> simd_targets();
void use_simd_target(const std::string& name); // Empty for the best.

} // namespace mote::cpu
