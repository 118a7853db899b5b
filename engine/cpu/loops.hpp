#pragma once

#include "ir/ops.hpp"

#include <array>
#include <span>
#include <utility>

// The loops that are compiled for each instruction set and chosen at run time. Nothing here knows of
// particles.
namespace mote::cpu {

// A loop may read and write up to the next multiple of this many elements, so every array is padded to it.
inline constexpr size_t padding = 64;
inline constexpr size_t line_floats = 16; // In a line of the cache.

// The interpreter keeps one value in the processor's registers, for a tile of several vectors of particles. A
// primitive op takes that as one of its operands, and leaves its result there; a fused one works on arrays
// alone. All values are 32 bits wide and are held in arrays of float, whatever their type.
struct Statement {
    enum class Start : uint8_t { held, array, uniform }; // Where the first operand comes from.

    uint16_t form = 0; // See `form_of`.
    Start start = Start::held;
    bool stores = false;       // Whether the result is needed after the next statement.
    ir::Op op = ir::Op::input; // `input` passes its operand on.
    uint8_t uniform_operands =
        0; // A bit for each operand whose array is one value, and not one for each element.
    // Places in the table of arrays. The operand that is held comes first; a lookup's second is what it looks
    // in.
    std::array<uint32_t, ir::max_operands> operands{};
    std::array<uint32_t, 3> results{};
};

// Whether an op is too long to be worth compiling for a whole tile.
inline bool works_on_arrays(ir::Op op) { return is_fused(op) && op != ir::Op::pack_channels; }

// `held` is which of the op's own operands comes first, and `uniform_others` has a bit for each of the rest.
constexpr uint16_t form_of(ir::Op op, unsigned held, unsigned uniform_others) {
    return static_cast<uint16_t>(static_cast<unsigned>(op) * 12 + held * 4 + uniform_others);
}

// `uncached` are the places of arrays that are worth asking for a tile before they are needed.
void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             std::span<const uint32_t> uncached);

// Asks for `count` elements of each of the arrays, which are `stride` apart, to be brought into the cache.
void fetch_early(const float* first, size_t arrays, size_t stride, size_t count);

// Sets a bit for each flag that is false, unless there is none, which it tells by returning false. `count`
// may be any number; the bits past it come out 0.
bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits);

// Writes words that rise by `stride`, and unlike the other loops, not one more than `count`.
void count_up(uint32_t first, uint32_t stride, size_t count, float* words);

// Of the values that are numbers. If there is none, the first is above the second.
std::pair<float, float> lowest_and_highest(const float* values, size_t count);

// Returns the sums' lowest and highest too.
std::pair<float, float> weighted_sum(const std::array<const float*, 3>& terms,
                                     const std::array<float, 3>& weights, size_t count, float* sums);
// Replaces each value by a word: the whole part of (highest - value)·scale, or 0 for what is not a number.
void quantise(float* values, size_t count, float highest, float scale);

// Ascending.
void sort(std::span<uint64_t> keys);

} // namespace mote::cpu
