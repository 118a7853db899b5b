#pragma once

#include "ir/ops.hpp"

#include <array>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <memory>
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
    parent,    // 0 is 1 if the particle's parent exists, and i + 1 is that parent's attribute i.
    strip,     // In a ribbon's draw kernel: a StripInput.
    hit,       // On the CPU: 4·i + c is channel c of the kernel's sweep number i.
    // These three are the inputs of a material's kernels.
    pixel,    // A PixelInput, which varies within one particle.
    particle, // A value that the draw kernel computed.
    material, // A value that the host computed.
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
    bool per_pixel = false;      // Differs between the pixels or vertices of one particle.
    uint16_t loop = 0;           // The loop whose iterations it differs between, or 0.
    std::array<Ref, max_operands> args{};
    // The value of a constant, or the iteration count of a `carry`. A double holds any word exactly; a flag
    // is 0 or 1.
    double value = 0;
    Input input;

    std::span<const Ref> operands() const { return {args.data(), info(op).operands}; }
    // For a `carry`: its value in the next iteration, which is the only reference that may point forward.
    Ref next() const { return args[1]; }
    bool operator==(const Instruction&) const = default;
};

using Instructions = std::vector<Instruction>;
// The numbers that `lookup` reads. All kernels of a graph share them.
using LookupTable = std::shared_ptr<const std::vector<float>>;

// Thrown when a graph exceeds its instruction limit or its compile budget.
struct CodeLimitError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// SSA code under construction. Adding an instruction applies constant folding, algebraic
// simplification and common subexpression elimination (value numbering; Cocke and Schwartz 1970).
class Graph {
public:
    // `operations` is the compile budget. Adding instructions and traversing the graph both consume it, and
    // throw CodeLimitError when it runs out.
    explicit Graph(int64_t operations = std::numeric_limits<int64_t>::max()) : operations_left_(operations) {}
    // Makes a graph whose lookups read another's table.
    explicit Graph(LookupTable table) : Graph() { table_ = std::move(table); }
    int64_t operations_left() const { return operations_left_; }
    void charge(size_t operations) const;

    Ref constant(Type type, double value);
    Ref input(Type type, Input input, bool is_time = false);
    Ref apply(Op op, std::initializer_list<Ref> operands) {
        return apply(op, {operands.begin(), operands.size()});
    }
    Ref apply(Op op, std::span<const Ref> operands);

    // Appends values to the table that `lookup` reads, and returns the index of the first.
    uint32_t add_table(std::span<const float> values);
    // Does the same, but only once for each array.
    uint32_t add_table(const std::shared_ptr<const std::vector<float>>& values);
    const LookupTable& table() const { return table_; }

    // The implementation of Loop.
    uint16_t add_loop();
    Ref carry(uint16_t loop, uint32_t iterations, Ref initial);
    void set_next(Ref carry, Ref next);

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

    Instructions code_;
    std::shared_ptr<std::vector<float>> own_table_ = std::make_shared<std::vector<float>>();
    LookupTable table_ = own_table_;
    std::vector<std::pair<LookupTable, uint32_t>> shared_tables_;
    uint16_t loops_ = 0;
    // A hash table with linear probing, at most half full. A node-based map would double the tracing time.
    std::vector<Ref> hash_table_;
    mutable std::vector<uint8_t> visited_; // All 0, except during `reachable`.
    mutable int64_t operations_left_;
};

} // namespace mote::ir
