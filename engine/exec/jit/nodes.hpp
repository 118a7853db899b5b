#pragma once

#include "exec/jit/native_code.hpp"

namespace mote::cpu::jit {

using NodeRef = uint32_t; // The index of a node in its graph.

// One vector of values. A computed node is one machine instruction, or nearly so.
struct Node {
    enum class Kind : uint8_t { computed, constant, uniform, broadcast, array };

    Kind kind = Kind::computed;
    // A primitive op. `inverse_sqrt` is the hardware's estimate, and `flag_not` has all ones as a second
    // operand. `neg`, `abs`, `exact_div` and the bit casts do not occur.
    ir::Op op = ir::Op::input;
    uint8_t arity = 0;
    bool is_invariant = true; // It is the same for every vector of one call.
    std::array<NodeRef, 3> args{};
    uint32_t payload = 0; // The bits of a constant, or the index of a uniform or an array.

    std::span<const NodeRef> operands() const { return {args.data(), arity}; }
    bool operator==(const Node&) const = default;
};

struct NodeGraph {
    struct Store {
        NodeRef value;
        uint32_t array;
        std::optional<NodeRef> overwrites; // The array node whose memory the store changes.
    };

    std::vector<Node> nodes; // Each follows its operands. Some may be unused.
    std::vector<Store> stores;
};

// Translates a kernel's varying instructions, and expands its fused ops. It merges equal nodes but applies no
// algebra, which could change a rounding.
NodeGraph to_nodes(const ir::Kernel& kernel, const ArrayLayout& layout);

} // namespace mote::cpu::jit
