#pragma once

#include "ir/graph.hpp"

#include <bit>

// The reference meaning of each op, on the host. Reals are doubles here, so whatever is the same for all
// particles stays exact however long the clock has run.
namespace mote::ir {

using Operands = std::array<double, max_operands>;

// For an op with operands. `result` picks among those of `curl`.
double evaluate(Op op, const Operands& operands, int result = 0);

// Runs code that reads only uniform inputs. `values` has a place for each instruction, and holds those
// before `first` already.
void evaluate(std::span<const Instruction> code, std::span<const double> uniforms, std::span<double> values,
              size_t first = 0);

// One half of the result of `pack_channels`.
float unpack_channel(uint32_t half);

// The 32 bits that a back end holds for a value; a true flag is all ones.
inline uint32_t to_bits(Type type, double value) {
    if (type == Type::real)
        return std::bit_cast<uint32_t>(static_cast<float>(value));
    if (type == Type::word)
        return static_cast<uint32_t>(value);
    return value != 0 ? ~0U : 0U;
}

} // namespace mote::ir
