#pragma once

#include "ir/ops.hpp"

#include <array>
#include <span>
#include <utility>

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

// Memory to have on its way into the cache while a block is worked on: the same stretch of several arrays.
struct Lookahead {
    static constexpr size_t most_arrays = 32;
    std::array<const float*, most_arrays> arrays;
    size_t count = 0;  // Of arrays.
    size_t length = 0; // Of the stretch.
    size_t next = 0;   // The arrays before this have been asked for.
};

void execute(std::span<const Statement> statements, float* const* arrays, size_t count, Lookahead* lookahead);

// Sets a bit for each flag that is false, and tells whether there is any. `count` may be any number; the
// bits past it come out 0.
bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits);

// Writes words that rise by `stride`, and unlike the other loops, not one more than `count`.
void count_up(uint32_t first, uint32_t stride, size_t count, float* words);

// Of the values that are numbers. If there is none, the first is above the second.
std::pair<float, float> lowest_and_highest(const float* values, size_t count);

void weighted_sum(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights, size_t count,
                  float* sums);
// The whole part of (highest - value)·scale, and 0 for what is not a number.
void quantise(const float* values, size_t count, float highest, float scale, uint32_t* levels);

// Ascending.
void sort(std::span<uint64_t> keys);
void sort(std::span<uint32_t> keys);

} // namespace mote::cpu
