#include "exec/jit/nodes.hpp"

#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

namespace mote::cpu::jit {
namespace {

using ir::Op;

struct NodeHash {
    size_t operator()(const Node& node) const {
        uint64_t hash = static_cast<uint64_t>(node.op) << 8U | static_cast<uint64_t>(node.kind);
        for (const uint32_t word : {node.args[0], node.args[1], node.args[2], node.payload})
            hash = (hash + word) * 0x9E3779B97F4A7C15U;
        return static_cast<size_t>(hash >> 32U);
    }
};

class NodeBuilder {
public:
    NodeRef leaf(Node::Kind kind, uint32_t payload) {
        return intern({.kind = kind, .is_invariant = kind != Node::Kind::array, .payload = payload});
    }
    NodeRef apply(Op op, std::span<const NodeRef> operands) {
        Node node{.op = op, .arity = static_cast<uint8_t>(operands.size())};
        std::ranges::copy(operands, node.args.begin());
        node.is_invariant =
            std::ranges::all_of(operands, [&](NodeRef operand) { return nodes[operand].is_invariant; });
        return intern(node);
    }

    std::vector<Node> nodes;

private:
    NodeRef intern(const Node& node) {
        const auto [entry, is_new] = known_.try_emplace(node, static_cast<NodeRef>(nodes.size()));
        if (is_new)
            nodes.push_back(node);
        return entry->second;
    }

    std::unordered_map<Node, NodeRef, NodeHash> known_;
};

thread_local NodeBuilder* current_builder = nullptr; // Set during `to_nodes`.

// The fused functions, compiled for values whose arithmetic adds nodes.
namespace expansion {

struct Value {
    NodeRef ref;
};
struct Float : Value {
    Float(Value value) : Value(value) {}
    Float(float value) : Value{current_builder->leaf(Node::Kind::constant, std::bit_cast<uint32_t>(value))} {}
};
struct Word : Value {
    Word(Value value) : Value(value) {}
    Word(uint32_t value) : Value{current_builder->leaf(Node::Kind::constant, value)} {}
};
struct Flag : Value {
    Flag(Value value) : Value(value) {}
};

template <class... Operands>
Value apply(Op op, Operands... operands) {
    return {current_builder->apply(op, std::array{operands.ref...})};
}

Word operator+(Word a, Word b) { return apply(Op::word_add, a, b); }
Word operator-(Word a, Word b) { return apply(Op::word_sub, a, b); }
Word operator*(Word a, Word b) { return apply(Op::word_mul, a, b); }
Word operator&(Word a, Word b) { return apply(Op::word_and, a, b); }
Word operator^(Word a, Word b) { return apply(Op::word_xor, a, b); }
Word operator<<(Word a, Word bits) { return apply(Op::shift_left, a, bits); }
Word operator>>(Word a, Word bits) { return apply(Op::shift_right, a, bits); }
Float to_real(Word a) { return apply(Op::to_real, a); }
Word to_word(Float a) { return apply(Op::to_word, a); }
Word real_bits(Float a) { return Value{a.ref}; }
Float from_bits(Word a) { return Value{a.ref}; }

Float operator+(Float a, Float b) { return apply(Op::add, a, b); }
Float operator-(Float a, Float b) { return apply(Op::sub, a, b); }
Float operator*(Float a, Float b) { return apply(Op::mul, a, b); }
Float operator/(Float a, Float b) { return apply(Op::div, a, b); }
Float operator-(Float a) { return from_bits(real_bits(a) ^ 0x80000000U); }
Float mul_add(Float a, Float b, Float c) { return apply(Op::mul_add, a, b, c); }
Float neg_mul_add(Float a, Float b, Float c) { return apply(Op::neg_mul_add, a, b, c); }
Float abs(Float a) { return from_bits(real_bits(a) & 0x7FFFFFFFU); }
Float min(Float a, Float b) { return apply(Op::min, a, b); }
Float max(Float a, Float b) { return apply(Op::max, a, b); }
Float floor(Float a) { return apply(Op::floor, a); }
Float sqrt(Float a) { return apply(Op::sqrt, a); }

Flag operator<(Float a, Float b) { return apply(Op::less, a, b); }
Flag operator<=(Float a, Float b) { return apply(Op::less_equal, a, b); }
Flag operator&&(Flag a, Flag b) { return apply(Op::flag_and, a, b); }
Flag operator||(Flag a, Flag b) { return apply(Op::flag_or, a, b); }
Flag operator!(Flag a) { return apply(Op::flag_not, a, Word(~0U)); }
Float select(Flag flag, Float a, Float b) { return apply(Op::select, flag, a, b); }
Word select(Flag flag, Word a, Word b) { return apply(Op::select, flag, a, b); }

#include "ir/fused_math.inl"

// Returns the results of an op. Only `curl` has more than one.
std::array<Value, 3> expand(Op op, const std::array<Value, ir::max_operands>& operands) {
    const auto [a, b, c, d, e] = operands;
    // clang-format off
    switch (op) {
    case Op::real_bits: case Op::from_bits: return {a};
    case Op::neg: return {-Float(a)};
    case Op::abs: return {abs(a)};
    case Op::flag_not: return {!Flag(a)};
    case Op::exact_div: return {apply(Op::div, a, b)};
    case Op::inverse_sqrt: return {refine_inverse_sqrt(a, apply(op, a))};
    case Op::sin: return {fused_sin(a)};
    case Op::cos: return {fused_cos(a)};
    case Op::exp2: return {fused_exp2(a)};
    case Op::log2: return {fused_log2(a)};
    case Op::atan2: return {fused_atan2(a, b)};
    case Op::hash: return {fused_hash(a, b)};
    case Op::random: return {fused_random(a, b)};
    case Op::pack_channels: return {fused_pack_channels(a, b)};
    case Op::noise: return {fused_noise(a, b, c, d)};
    // clang-format on
    case Op::curl: {
        const Triple curl = fused_curl(a, b, c, d, e);
        return {curl.x, curl.y, curl.z};
    }
    default:
        assert(!is_fused(op));
        const std::array refs{a.ref, b.ref, c.ref};
        return {Value{current_builder->apply(op, std::span(refs).first(info(op).operands))}};
    }
}

} // namespace expansion
} // namespace

NodeGraph to_nodes(const ir::Kernel& kernel, const ArrayLayout& layout) {
    using Kind = Node::Kind;
    NodeBuilder builder;
    current_builder = &builder;
    std::vector<std::array<expansion::Value, 3>> results(kernel.code.size());

    uint32_t uniforms = 0;
    for (const ir::Ref ref : kernel.hoisted)
        results[ref][0].ref =
            ref < kernel.constants.size()
                ? builder.leaf(Kind::constant, to_bits(kernel.code[ref].type, kernel.constants[ref]))
                : builder.leaf(Kind::uniform, uniforms++);
    for (size_t ref = kernel.first_varying; ref < kernel.code.size(); ++ref) {
        const ir::Instruction& instruction = kernel.code[ref];
        if (instruction.op == Op::input) {
            const auto array = std::ranges::find(layout.inputs, instruction.input) - layout.inputs.begin();
            results[ref][0].ref =
                builder.leaf(instruction.input.bank == layout.broadcast ? Kind::broadcast : Kind::array,
                             static_cast<uint32_t>(array));
        } else if (instruction.op == Op::second || instruction.op == Op::third) {
            results[ref][0] = results[instruction.args[0]][instruction.op == Op::second ? 1 : 2];
        } else {
            std::array<expansion::Value, ir::max_operands> operands{};
            std::ranges::transform(instruction.operands(), operands.begin(),
                                   [&](ir::Ref operand) { return results[operand][0]; });
            results[ref] = expansion::expand(instruction.op, operands);
        }
    }

    NodeGraph graph;
    for (const auto& [value, array, overwrites] : layout.stores)
        graph.stores.push_back(
            {results[value][0].ref, array,
             overwrites ? std::optional(builder.leaf(Kind::array, *overwrites)) : std::nullopt});
    graph.nodes = std::move(builder.nodes);
    current_builder = nullptr;
    return graph;
}

} // namespace mote::cpu::jit
