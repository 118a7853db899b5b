#include "ir/traced.hpp"

#include <cassert>
#include <utility>

namespace mote::ir {
namespace {

thread_local Graph* current_graph = nullptr;

} // namespace

Tracing::Tracing(Graph& graph) : previous_(std::exchange(current_graph, &graph)) {}
Tracing::~Tracing() { current_graph = previous_; }

Graph& graph() {
    assert(current_graph != nullptr);
    return *current_graph;
}

Float::Float(double value) : ref(graph().constant(Type::real, value)) {}
Word::Word(uint32_t value) : ref(graph().constant(Type::word, value)) {}
Flag::Flag(bool value) : ref(graph().constant(Type::flag, value ? 1 : 0)) {}

Recorded record(Op op, std::initializer_list<Ref> operands) { return {graph().apply(op, operands)}; }

std::optional<double> constant_value(Float x) {
    return graph().is_constant(x.ref) ? std::optional(graph()[x.ref].value) : std::nullopt;
}

Float operator+(Float a, Float b) { return record(Op::add, {a.ref, b.ref}); }
Float operator-(Float a, Float b) { return record(Op::sub, {a.ref, b.ref}); }
Float operator*(Float a, Float b) { return record(Op::mul, {a.ref, b.ref}); }
Float operator/(Float a, Float b) { return record(Op::div, {a.ref, b.ref}); }
Float exact_div(Float a, Float b) { return record(Op::exact_div, {a.ref, b.ref}); }
Float operator-(Float a) { return record(Op::neg, {a.ref}); }
Float abs(Float x) { return record(Op::abs, {x.ref}); }
Float min(Float a, Float b) { return record(Op::min, {a.ref, b.ref}); }
Float max(Float a, Float b) { return record(Op::max, {a.ref, b.ref}); }
Float floor(Float x) { return record(Op::floor, {x.ref}); }
Float sqrt(Float x) { return record(Op::sqrt, {x.ref}); }

Float inverse_sqrt(Float x) { return record(Op::inverse_sqrt, {x.ref}); }
Float lookup(Word index) { return record(Op::lookup, {index.ref}); }

Flag operator<(Float a, Float b) { return record(Op::less, {a.ref, b.ref}); }
Flag operator<=(Float a, Float b) { return record(Op::less_equal, {a.ref, b.ref}); }
Flag equal(Float a, Float b) { return record(Op::equal, {a.ref, b.ref}); }
Flag operator&&(Flag a, Flag b) { return record(Op::flag_and, {a.ref, b.ref}); }
Flag operator||(Flag a, Flag b) { return record(Op::flag_or, {a.ref, b.ref}); }
Flag operator!(Flag a) { return record(Op::flag_not, {a.ref}); }
Float select(Flag flag, Float a, Float b) { return record(Op::select, {flag.ref, a.ref, b.ref}); }
Word select(Flag flag, Word a, Word b) { return record(Op::select, {flag.ref, a.ref, b.ref}); }

Word operator+(Word a, Word b) { return record(Op::word_add, {a.ref, b.ref}); }
Word operator-(Word a, Word b) { return record(Op::word_sub, {a.ref, b.ref}); }
Word operator*(Word a, Word b) { return record(Op::word_mul, {a.ref, b.ref}); }
Word operator&(Word a, Word b) { return record(Op::word_and, {a.ref, b.ref}); }
Word operator^(Word a, Word b) { return record(Op::word_xor, {a.ref, b.ref}); }
Word operator<<(Word a, int bits) {
    assert(bits >= 0 && bits < 32);
    return record(Op::shift_left, {a.ref, Word(static_cast<uint32_t>(bits)).ref});
}
Word operator>>(Word a, int bits) {
    assert(bits >= 0 && bits < 32);
    return record(Op::shift_right, {a.ref, Word(static_cast<uint32_t>(bits)).ref});
}
Float to_real(Word word) { return record(Op::to_real, {word.ref}); }
Word to_word(Float x) { return record(Op::to_word, {x.ref}); }
Word real_bits(Float x) { return record(Op::real_bits, {x.ref}); }
Float from_bits(Word word) { return record(Op::from_bits, {word.ref}); }

} // namespace mote::ir
