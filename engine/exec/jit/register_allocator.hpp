#pragma once

#include "exec/jit/schedule.hpp"

namespace mote::cpu::jit {

struct Location {
    enum class Kind : uint8_t {
        none,
        in_register,
        slot,      // A vector of scratch memory.
        constant,  // The index holds its bits.
        array,     // The current vector of one of the caller's arrays.
        uniform,   // This and `broadcast` are single values, which only a move reads.
        broadcast, // The first element of one of the caller's arrays.
    };

    Kind kind = Kind::none;
    uint32_t index = 0;

    bool is_register() const { return kind == Kind::in_register; }
    bool operator==(const Location&) const = default;
};

// A step whose values have locations. Step::Kind::store stands for any move.
struct MachineStep {
    Step::Kind kind;
    ir::Op op = ir::Op::input;
    Location result = {}; // A register, except for a move.
    // At most one is in memory: any operand of a multiply-add or a commutative op, the second of a `select`,
    // and otherwise the last. The index of a lookup and the flag of a test are in registers.
    std::array<Location, 3> operands{};
    Location temporary = {}; // For a lookup, whose three registers all differ.
};

struct MachineProgram {
    std::vector<MachineStep> steps;
    size_t slots = 0;
};

// Assigns vector registers in one pass. When none is free, it spills the value whose next use is farthest
// away (Belady 1966, "A study of replacement algorithms for a virtual-storage computer").
MachineProgram allocate_registers(const NodeGraph& graph, std::span<const Step> steps, uint32_t registers);

} // namespace mote::cpu::jit
