#include "exec/bytecode.hpp"

#include <algorithm>
#include <cassert>

namespace mote::cpu {

using ir::Op, ir::Ref;

namespace {

// Reorders the varying instructions depth first: the inputs, then each value just before its first use. Most
// values are then consumed straight from the accumulator.
ir::Kernel schedule_depth_first(const ir::Kernel& kernel) {
    constexpr Ref unscheduled = ~Ref{0};
    ir::Kernel scheduled{.first_varying = kernel.first_varying, .hoisted = kernel.hoisted};
    std::vector<Ref> new_index(kernel.code.size(), unscheduled);
    std::vector<int> uses(kernel.code.size());
    std::vector<std::vector<Ref>> other_results(kernel.code.size());
    const auto schedule = [&](Ref ref) {
        new_index[ref] = static_cast<Ref>(scheduled.code.size());
        ir::Instruction& instruction = scheduled.code.emplace_back(kernel.code[ref]);
        for (size_t i = 0; i < instruction.operands().size(); ++i)
            instruction.args[i] = new_index[instruction.args[i]];
    };
    for (Ref ref = 0; ref < kernel.code.size(); ++ref) {
        const ir::Instruction& instruction = kernel.code[ref];
        for (const Ref operand : instruction.operands())
            ++uses[operand];
        if (ref < kernel.first_varying || instruction.op == Op::input)
            schedule(ref);
        else if (instruction.op == Op::second || instruction.op == Op::third)
            other_results[instruction.args[0]].push_back(ref);
    }

    for (const Ref output : kernel.outputs) {
        for (std::vector<Ref> path{output}; !path.empty();) {
            const Ref ref = path.back();
            // The operand with the most uses goes first, since it must be stored anyway.
            Ref next = unscheduled;
            for (const Ref operand : kernel.code[ref].operands())
                if (new_index[operand] == unscheduled && (next == unscheduled || uses[operand] > uses[next]))
                    next = operand;
            if (next != unscheduled) {
                path.push_back(next);
                continue;
            }
            path.pop_back();
            if (new_index[ref] == unscheduled) {
                schedule(ref);
                std::ranges::for_each(other_results[ref], schedule);
            }
        }
        scheduled.outputs.push_back(new_index[output]);
    }
    assert(scheduled.code.size() == kernel.code.size()); // A kernel has no dead code.
    return scheduled;
}

// Translates a kernel to statements and allocates registers in one linear scan, reusing a register after its
// value's last use.
class Lowering {
public:
    Lowering(const ir::Kernel& kernel, std::span<const Destination> destinations,
             std::optional<ir::Bank> broadcast)
        : kernel_(kernel), destinations_(destinations), values_(kernel.code.size()) {
        for (Ref ref = static_cast<Ref>(kernel.first_varying); ref < kernel.code.size(); ++ref) {
            const ir::Instruction& instruction = kernel.code[ref];
            if (instruction.op == Op::input) {
                values_[ref] = {static_cast<uint32_t>(input_refs_.size()),
                                instruction.input.bank == broadcast};
                input_refs_.push_back(ref);
            }
            for (const Ref operand : instruction.operands())
                if (instruction.op != Op::second && instruction.op != Op::third)
                    values_[operand].last_use = ref;
        }
        bytecode_.outputs.resize(kernel.outputs.size());
        first_uniform_ = input_refs_.size() + kernel.outputs.size();
        first_register_ = first_uniform_ + kernel.hoisted.size() + 1;

        for (size_t i = 0; i < kernel.hoisted.size(); ++i)
            values_[kernel.hoisted[i]] = {static_cast<uint32_t>(first_uniform_ + i), true};
    }

    Bytecode lower() {
        // Outputs that cannot be computed directly into their destination.
        std::vector<std::pair<size_t, Ref>> deferred;
        for (size_t output = 0; output < kernel_.outputs.size(); ++output) {
            Ref ref = kernel_.outputs[output];
            const ir::Instruction& instruction = kernel_.code[ref];
            const Destination destination =
                output < destinations_.size() ? destinations_[output] : Destination{};
            if (instruction.op == Op::input && instruction.input == destination.overwrites)
                continue; // The attribute is unchanged and already in its array.
            const bool is_computed = instruction.varying && instruction.op != Op::input;
            if (is_computed && destination.is_external && !values_[ref].is_in_output &&
                may_overwrite(destination, ref)) {
                values_[ref].slot = bytecode_.outputs[output] = external(output);
                values_[ref].is_in_output = true;
                continue;
            }
            // This output is a copy of an input, which another output may overwrite first.
            if (instruction.varying && !is_computed && is_overwritten(instruction.input))
                ref = copy_to_register(ref);
            values_[ref].last_use = never;
            deferred.emplace_back(output, ref);
        }

        for (Ref ref = static_cast<Ref>(kernel_.first_varying); ref < kernel_.code.size(); ++ref)
            emit(ref);

        for (const auto& [output, ref] : deferred) {
            const bool is_external = output < destinations_.size() && destinations_[output].is_external;
            uint32_t& slot = bytecode_.outputs[output] = values_[ref].slot;
            if (is_external || values_[ref].is_uniform)
                copy(ref, slot = is_external ? external(output) : allocate_register());
            if (!is_external)
                values_[ref] = {slot}; // Further outputs with this value share the register.
        }
        return std::move(bytecode_);
    }

private:
    static constexpr Ref never = ~Ref{0};
    struct Value {
        uint32_t slot = 0;
        bool is_uniform = false;
        bool is_in_output = false; // The value is computed directly into an output array.
        Ref last_use = 0;
    };

    uint32_t external(size_t output) const { return static_cast<uint32_t>(input_refs_.size() + output); }

    bool is_overwritten(ir::Input input) const {
        return std::any_of(destinations_.begin(), destinations_.end(),
                           [&](const Destination& d) { return d.overwrites == input; });
    }

    // Returns whether instruction `by` can write to the destination without clobbering an input that is still
    // needed.
    bool may_overwrite(const Destination& destination, Ref by) const {
        const ir::Instruction& writer = kernel_.code[by];
        const Ref written_at = writer.op == Op::second || writer.op == Op::third ? writer.args[0] : by;
        return std::none_of(input_refs_.begin(), input_refs_.end(), [&](Ref input) {
            return kernel_.code[input].input == destination.overwrites &&
                   values_[input].last_use > written_at;
        });
    }

    uint32_t allocate_register() {
        if (free_registers_.empty())
            return static_cast<uint32_t>(first_register_ + bytecode_.registers++);
        const uint32_t slot = free_registers_.back();
        free_registers_.pop_back();
        return slot;
    }

    void release(Ref ref) {
        if (values_[ref].slot >= first_register_)
            free_registers_.push_back(values_[ref].slot);
    }

    void copy(Ref from, uint32_t to) {
        bytecode_.statements.push_back({.opcode = opcode_of(Op::input, 0, 0),
                                        .source = load_mode(from),
                                        .stores = true,
                                        .operands = {values_[from].slot},
                                        .results = {to}});
        in_accumulator_ = from;
    }

    Ref copy_to_register(Ref ref) {
        values_.push_back({allocate_register()});
        copy(ref, values_.back().slot);
        return static_cast<Ref>(values_.size() - 1);
    }

    uint32_t allocate_result(Ref ref) {
        if (!values_[ref].is_in_output)
            values_[ref].slot = allocate_register();
        return values_[ref].slot;
    }

    void emit(Ref ref) {
        const ir::Instruction& instruction = kernel_.code[ref];
        if (instruction.op == Op::input || instruction.op == Op::second || instruction.op == Op::third)
            return;
        const bool on_arrays = works_on_arrays(instruction.op);
        std::array<Ref, ir::max_operands> operands = instruction.args;
        const size_t arity = instruction.operands().size();

        // The accumulator operand goes first. Prefer the value that is already in the accumulator, then a
        // varying one.
        unsigned accumulated = 0;
        for (unsigned i = 1; !on_arrays && i < arity; ++i)
            if (operands[accumulated] != in_accumulator_ &&
                (operands[i] == in_accumulator_ ||
                 (values_[operands[accumulated]].is_uniform && !values_[operands[i]].is_uniform)))
                accumulated = i;
        std::rotate(operands.begin(), operands.begin() + accumulated, operands.begin() + accumulated + 1);
        // On x86, `min` and `max` return their second operand for a NaN, so their order is kept.
        if (accumulated == 1 && info(instruction.op).commutes && instruction.op != Op::min &&
            instruction.op != Op::max)
            accumulated = 0;

        Statement statement{.op = instruction.op};
        for (size_t i = 0; i < arity; ++i) {
            Value& operand = values_[operands[i]];
            statement.operands[i] = operand.slot;
            statement.uniform_operands |= static_cast<uint8_t>(operand.is_uniform ? 1U << i : 0);
            // Ops are element-wise, so the result may reuse an operand's register.
            if (operand.last_use == ref) {
                release(operands[i]);
                operand.last_use = never;
            }
        }
        // The CPU's division is always correctly rounded.
        const Op op = instruction.op == Op::exact_div ? Op::div : instruction.op;
        statement.opcode = opcode_of(op, accumulated, on_arrays ? 0 : statement.uniform_operands >> 1U);
        statement.source = on_arrays ? Statement::Source::accumulator : load_mode(operands[0]);
        if (instruction.op == Op::lookup)
            statement.operands[1] = static_cast<uint32_t>(first_register_ - 1);

        statement.stores = !on_arrays && !stays_in_accumulator(ref);
        if (on_arrays || statement.stores)
            statement.results[0] = allocate_result(ref);
        if (instruction.op == Op::curl)
            allocate_extra_results(ref, statement);
        if (values_[ref].last_use == 0)
            release(ref);
        bytecode_.statements.push_back(statement);
        in_accumulator_ = on_arrays ? never : ref;
    }

    Statement::Source load_mode(Ref ref) const {
        return ref == in_accumulator_    ? Statement::Source::accumulator
               : values_[ref].is_uniform ? Statement::Source::uniform
                                         : Statement::Source::array;
    }

    // Returns whether a value's only use is by the next statement, which can read it from the accumulator.
    bool stays_in_accumulator(Ref ref) const {
        const Value& value = values_[ref];
        if (value.is_in_output || value.last_use != ref + 1)
            return false;
        const ir::Instruction& next = kernel_.code[ref + 1];
        return !works_on_arrays(next.op) && std::ranges::count(next.operands(), ref) == 1;
    }

    // Allocates the y and z results of `curl`. Dead code elimination may have removed either one.
    void allocate_extra_results(Ref source, Statement& statement) {
        std::vector<uint32_t> unused;
        for (const size_t result : {1, 2}) {
            const Op wanted = result == 1 ? Op::second : Op::third;
            Ref ref = source + 1;
            const auto is_wanted = [&] {
                return kernel_.code[ref].op == wanted && kernel_.code[ref].args[0] == source;
            };
            while (ref < kernel_.code.size() && !is_wanted())
                ++ref;
            statement.results[result] =
                ref < kernel_.code.size() ? allocate_result(ref) : unused.emplace_back(allocate_register());
        }
        free_registers_.insert(free_registers_.end(), unused.begin(), unused.end());
    }

    const ir::Kernel& kernel_;
    std::span<const Destination> destinations_;
    Bytecode bytecode_;
    size_t first_uniform_ = 0, first_register_ = 0; // Indices into the array table.
    std::vector<Value> values_;
    std::vector<Ref> input_refs_;
    std::vector<uint32_t> free_registers_;
    Ref in_accumulator_ = never;
};

} // namespace

Bytecode to_bytecode(const ir::Kernel& kernel, std::span<const Destination> destinations,
                     std::optional<ir::Bank> broadcast) {
    return Lowering(schedule_depth_first(kernel), destinations, broadcast).lower();
}

} // namespace mote::cpu
