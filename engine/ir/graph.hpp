#pragma once

#include "ir/ops.hpp"

#include <array>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <span>
#include <stdexcept>
#include <vector>

namespace mote::ir {

using Ref = uint32_t; // An instruction's place in its code.

// Where an input comes from. All but `uniform` differ between particles.
enum class Bank : uint8_t {
    uniform,   // Set by the runtime for a whole step or frame.
    attribute, // Stored with the particle.
    birth,     // Given to a particle that is being born.
    copy,      // Set by the runtime for each copy of the emitter.
    sum,       // What the other particles add up to for this one.
    self,      // In the law of a pair: published by this particle,
    other,     // and by the other one.
};

struct Input {
    Bank bank = Bank::uniform;
    uint32_t index = 0;
    bool operator==(const Input&) const = default;
};

struct Instruction {
    Op op = Op::constant;
    Type type = Type::real;
    bool varying = false;        // Differs between particles.
    bool time_dependent = false; // Depends on the clock, which grows without bound.
    std::array<Ref, max_operands> args{};
    double value = 0; // Of a constant. A double holds any word exactly; a flag is 0 or 1.
    Input input;

    std::span<const Ref> operands() const { return {args.data(), info(op).operands}; }
    bool operator==(const Instruction&) const = default;
};

using Instructions = std::vector<Instruction>;

// A graph has outgrown the limit on its size, or on the work that goes into it.
struct CodeLimitError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Flat SSA code under construction. Constants are folded and equal instructions merged as they are added.
class Graph {
public:
    // Adding to it and walking it both use up operations, and throw CodeLimitError when none are left.
    explicit Graph(int64_t operations = std::numeric_limits<int64_t>::max()) : operations_left_(operations) {}
    int64_t operations_left() const { return operations_left_; }

    Ref constant(Type type, double value);
    Ref input(Type type, Input input, bool is_clock = false);
    Ref apply(Op op, std::initializer_list<Ref> operands) {
        return apply(op, {operands.begin(), operands.size()});
    }
    Ref apply(Op op, std::span<const Ref> operands);

    // Appends to the table that `lookup` reads, and returns where the values start.
    uint32_t add_table(std::span<const float> values);
    const std::vector<float>& table() const { return table_; }

    // A copy, since adding to the graph moves its instructions.
    Instruction operator[](Ref ref) const { return code_[ref]; }
    const Instructions& code() const { return code_; }
    bool is_constant(Ref ref) const { return code_[ref].op == Op::constant; }
    bool is_constant(Ref ref, double value) const { return is_constant(ref) && code_[ref].value == value; }

    // All that `roots` are computed from, themselves included, in order.
    std::vector<Ref> reachable(std::span<const Ref> roots) const;

private:
    static constexpr Ref none = ~Ref{0};
    Ref simplified(const Instruction& instruction);
    // Whether a value is plainly never above the constant `bound`, or with Op::max, never below it.
    bool is_within(Op limit, Ref value, double bound, int depth = 6) const;
    Ref& slot_of(const Instruction& instruction); // In `known_`: its own, or the free one that it would take.
    Ref intern(const Instruction& instruction);
    void spend(size_t operations) const;

    Instructions code_;
    std::vector<float> table_;
    std::vector<Ref>
        known_; // A hash table with linear probing, at most half full. Nodes would double the time to trace.
    mutable std::vector<uint8_t> is_seen_; // All 0, except during `reachable`.
    mutable int64_t operations_left_;
};

} // namespace mote::ir
