#pragma once

#include "ir/ops.hpp"

#include <array>
#include <span>
#include <string>
#include <utility>
#include <vector>

// SIMD loops over plain arrays. Each is compiled for several instruction sets, and Highway selects one at run
// time.
namespace mote::cpu {

// A loop may read and write up to the next multiple of this many elements, so every array is padded to it.
inline constexpr size_t padding = 16;
inline constexpr size_t cache_line_floats = 16; // The number of floats in a cache line.

// One bytecode instruction. The interpreter is an accumulator machine that works on tiles of several SIMD
// vectors. The accumulator stays in CPU registers: a primitive op reads one operand from it and leaves the
// result in it. Most fused ops read and write only arrays. All values are 32 bits wide and are stored in
// float arrays, whatever their type.
struct Statement {
    enum class Source : uint8_t { accumulator, array, uniform }; // The source of the first operand.

    uint16_t opcode = 0; // See `opcode_of`.
    Source source = Source::accumulator;
    bool stores = false;          // Whether to write the result to its array for later use.
    ir::Op op = ir::Op::input;    // Op::input copies its operand.
    uint8_t uniform_operands = 0; // Bit i is set if operand i is a single value rather than an array.
    // Indices into the array table. The accumulator operand comes first. The second operand of a lookup is
    // its table.
    std::array<uint32_t, ir::max_operands> operands{};
    std::array<uint32_t, 3> results{};
};

// Returns whether an op's code is too long to unroll over a tile, so that it loops over arrays instead.
inline bool works_on_arrays(ir::Op op) { return is_fused(op) && op != ir::Op::pack_channels; }

// Returns the opcode of one specialisation of an op. `accumulated` is the index of the op's operand that is
// in the accumulator, and `uniform_others` has one bit for each remaining operand.
constexpr uint16_t opcode_of(ir::Op op, unsigned accumulated, unsigned uniform_others) {
    return static_cast<uint16_t>(static_cast<unsigned>(op) * 12 + accumulated * 4 + uniform_others);
}

// Runs the statements on `count` elements. `prefetched` lists the table indices of arrays to prefetch one
// tile ahead.
void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             std::span<const uint32_t> prefetched);

// Prefetches `count` elements of each of `arrays` arrays that start `stride` floats apart.
void prefetch_arrays(const float* first, size_t arrays, size_t stride, size_t count);

// Sets a bit for each false flag, and returns whether there is any. If there is none, `bits` may be left
// unwritten. Bits past `count` are 0.
bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits);

// Writes the words first, first + stride, ... It writes exactly `count` elements.
void fill_sequence(uint32_t first, uint32_t stride, size_t count, float* words);

// Adds each term to its total. It changes exactly `count` totals.
void add_to(float* totals, const float* terms, size_t count);

// Returns the minimum and maximum, ignoring NaN. If no value remains, the minimum is above the maximum.
std::pair<float, float> min_and_max(const float* values, size_t count);

// Writes the weighted sum of three arrays to `sums`, and returns its minimum and maximum.
std::pair<float, float> weighted_sum(const std::array<const float*, 3>& terms,
                                     const std::array<float, 3>& weights, size_t count, float* sums);
// Replaces each value by the word floor((highest - value)·scale), or by 0 for NaN.
void quantise(float* values, size_t count, float highest, float scale);

// Sorts in ascending order with Highway's vqsort (Blacher et al. 2022, "Vectorized and performance-portable
// Quicksort").
void sort(std::span<uint64_t> keys);

// Returns the instruction sets that this machine supports, best first.
std::vector<std::string> simd_targets();
// Returns 8 if the selected instruction set is AVX2, 16 if it is AVX-512, and otherwise 0.
size_t x86_lanes();
// Selects an instruction set for the whole process, for tests and benchmarks. An empty name selects the best.
void use_simd_target(const std::string& name);

} // namespace mote::cpu
