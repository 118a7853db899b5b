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

using Ref = uint32_t; // The index of an instruction in its code.

// The source of an input. All banks but `uniform` vary between particles.
enum class Bank : uint8_t {
    uniform,   // Set by the runtime for a whole step or frame.
    attribute, // Stored per particle.
    spawn,     // Supplied to the spawn kernel for each new particle.
    copy,      // Set by the runtime for each copy of the emitter.
    sum,       // The result of an interaction: a sum over other particles.
    self,      // In a pair kernel: a probe output of this particle.
    other,     // In a pair kernel: a probe output of the other particle.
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
    bool time_dependent = false; // Depends on the effect's time, which grows without bound.
    std::array<Ref, max_operands> args{};
    double value = 0; // The value of a constant. A double holds any word exactly; a flag is 0 or 1.
    Input input;

    std::span<const Ref> operands() const { return {args.data(), info(op).operands}; }
    bool operator==(const Instruction&) const = default;
};

using Instructions = std::vector<Instruction>;

// Thrown when a graph exceeds its instruction limit or its compile budget.
struct CodeLimitError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Straight-line SSA code under construction. Adding an instruction applies constant folding, algebraic
// simplification and common subexpression elimination (value numbering; Cocke and Schwartz 1970).
class Graph {
public:
    // `operations` is the compile budget. Adding instructions and traversing the graph both consume it, and
    // throw CodeLimitError when it runs out.
    explicit Graph(int64_t operations = std::numeric_limits<int64_t>::max()) : operations_left_(operations) {}
    int64_t operations_left() const { return operations_left_; }

    Ref constant(Type type, double value);
    Ref input(Type type, Input input, bool is_time = false);
    Ref apply(Op op, std::initializer_list<Ref> operands) {
        return apply(op, {operands.begin(), operands.size()});
    }
    Ref apply(Op op, std::span<const Ref> operands);

    // Appends values to the table that `lookup` reads, and returns the index of the first.
    uint32_t add_table(std::span<const float> values);
    const std::vector<float>& table() const { return table_; }

    // Returns a copy, because adding to the graph invalidates references to its instructions.
    Instruction operator[](Ref ref) const { return code_[ref]; }
    const Instructions& code() const { return code_; }
    bool is_constant(Ref ref) const { return code_[ref].op == Op::constant; }
    bool is_constant(Ref ref, double value) const { return is_constant(ref) && code_[ref].value == value; }

    // Returns `roots` and everything that they depend on, in topological order.
    std::vector<Ref> reachable(std::span<const Ref> roots) const;

private:
    static constexpr Ref none = ~Ref{0};
    // Returns a simpler equivalent of the instruction, or `none`.
    Ref simplify(const Instruction& instruction);
    // Returns whether a shallow search proves value <= bound (for Op::min) or value >= bound (for Op::max).
    bool is_bounded_by(Op limit, Ref value, double bound, int depth = 6) const;
    // Returns the instruction's hash table slot, or the empty slot where it belongs.
    Ref& find_slot(const Instruction& instruction);
    Ref intern(const Instruction& instruction);
    void charge(size_t operations) const;

    Instructions code_;
    std::vector<float> table_;
    // A hash table with linear probing, at most half full. A node-based map would double the tracing time.
    std::vector<Ref> hash_table_;
    mutable std::vector<uint8_t> visited_; // All 0, except during `reachable`.
    mutable int64_t operations_left_;
};

} // namespace mote::ir
