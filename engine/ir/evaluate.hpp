#pragma once

#include "ir/graph.hpp"

#include <bit>

// The reference implementation of each op, which runs on the host. Reals are doubles here, so uniform values
// keep their precision however long the effect has run.
namespace mote::ir {

using Operands = std::array<double, max_operands>;

// Evaluates an op that has operands. `result` selects one of the three results of `curl`.
double evaluate(Op op, const Operands& operands, int result = 0);

// Evaluates code that reads only uniform inputs. `values` has one element per instruction, and the elements
// before `first` must already be filled in.
void evaluate(std::span<const Instruction> code, const LookupTable& table, std::span<const double> uniforms,
              std::span<double> values, size_t first = 0);

// Decodes one 16-bit half of the result of `pack_channels`.
inline float unpack_channel(uint32_t half) { return std::bit_cast<float>(half << 13U) * 0x1p80F; }

// Returns the 32-bit representation that the back ends use for a value. A true flag is all ones.
inline uint32_t to_bits(Type type, double value) {
    if (type == Type::real)
        return std::bit_cast<uint32_t>(static_cast<float>(value));
    if (type == Type::word)
        return static_cast<uint32_t>(value);
    return value != 0 ? ~0U : 0U;
}

} // namespace mote::ir
