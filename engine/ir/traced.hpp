#pragma once

#include "ir/graph.hpp"

#include <optional>

// Traced values: ordinary C++ arithmetic on Float, Word and Flag records IR instructions in the current
// graph.
namespace mote::ir {

// Makes a graph the current one on this thread for the lifetime of this object. Scopes may nest.
class Tracing {
public:
    explicit Tracing(Graph& graph);
    ~Tracing();
    Tracing(const Tracing&) = delete;
    Tracing& operator=(const Tracing&) = delete;

private:
    Graph* previous_;
};

// Returns the current graph. A Tracing object must exist on this thread.
Graph& graph();

// An untyped reference to an instruction, which converts to any traced type.
struct Recorded {
    Ref ref;
};

struct Float {
    Ref ref;
    Float(double value = 0);
    Float(Recorded recorded) : ref(recorded.ref) {}
};

// A 32-bit unsigned integer with wrapping arithmetic.
struct Word {
    Ref ref;
    Word(uint32_t value = 0);
    Word(Recorded recorded) : ref(recorded.ref) {}
};

// A boolean. Both operands of &&, || and `select` are always evaluated.
struct Flag {
    Ref ref;
    Flag() : Flag(false) {}
    explicit Flag(bool value);
    Flag(Recorded recorded) : ref(recorded.ref) {}
};

Recorded record(Op op, std::initializer_list<Ref> operands);

// These inspect the IR at compile time, and record nothing.
std::optional<double> constant_value(Float x);
inline bool is_zero(Float x) { return constant_value(x) == 0.0; }
inline bool varies(Float x) { return graph()[x.ref].varying; }
inline bool is_never(Flag flag) { return graph().is_constant(flag.ref, 0); }

Float operator+(Float a, Float b);
Float operator-(Float a, Float b);
Float operator*(Float a, Float b);
Float operator/(Float a, Float b); // A GPU may be off by 2.5 ULP. See `exact_div`.
Float operator-(Float a);
inline Float& operator+=(Float& a, Float b) { return a = a + b; }
inline Float& operator-=(Float& a, Float b) { return a = a - b; }
inline Float& operator*=(Float& a, Float b) { return a = a * b; }
inline Float mul_add(Float a, Float b, Float c) { return a * b + c; }
inline Float neg_mul_add(Float a, Float b, Float c) { return c - a * b; }
Float abs(Float x);
Float min(Float a, Float b);
Float max(Float a, Float b);
Float floor(Float x); // floor(a / b) is recorded as floor(exact_div(a, b)).
Float sqrt(Float x);  // x must not be negative.

// Returns the correctly rounded quotient on every back end, so that 41 / 41 is exactly 1. It costs about
// thirty instructions on a GPU: use it where the result is rounded or compared, and `/` elsewhere.
Float exact_div(Float a, Float b);

Float inverse_sqrt(Float x); // x must be positive. The result is a fast approximation, within a few ULP.
// Reads the graph's table. The index must be valid for all inputs, even those of unused SIMD lanes.
Float lookup(Word index);

Flag operator<(Float a, Float b);
Flag operator<=(Float a, Float b);
inline Flag operator>(Float a, Float b) { return b < a; }
inline Flag operator>=(Float a, Float b) { return b <= a; }
Flag equal(Float a, Float b);
Flag operator&&(Flag a, Flag b);
Flag operator||(Flag a, Flag b);
Flag operator!(Flag a);
Float select(Flag flag, Float a, Float b);
Word select(Flag flag, Word a, Word b);
inline Flag select(Flag flag, Flag a, Flag b) { return (flag && a) || (!flag && b); }

Word operator+(Word a, Word b);
Word operator-(Word a, Word b);
Word operator*(Word a, Word b);
Word operator&(Word a, Word b);
Word operator^(Word a, Word b);
Word operator<<(Word a, int bits);
Word operator>>(Word a, int bits);
Float to_real(Word word); // Treats the word as signed.
Word to_word(Float x);    // Truncates to a signed integer.
Word real_bits(Float x);
Float from_bits(Word word);

} // namespace mote::ir
