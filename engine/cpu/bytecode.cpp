#include "cpu/bytecode.hpp"
#include "ir/evaluate.hpp"
#include "ir/loop.hpp"

#include <algorithm>
#include <bit>
#include <cassert>

#if defined(__SSE__) || defined(_M_X64)
#include <utility>
#include <xmmintrin.h>
#define MOTE_HAS_MXCSR
#endif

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

} // namespace

// Translates a kernel to statements and allocates registers in one linear scan, reusing a register after its
// value's last use.
class Lowering {
public:
    Lowering(const ir::Kernel& kernel, std::span<const Destination> destinations,
             std::optional<ir::Bank> broadcast, Bytecode& bytecode)
        : kernel_(kernel), destinations_(destinations), bytecode_(bytecode), values_(kernel.code.size()) {
        for (Ref ref = static_cast<Ref>(kernel.first_varying); ref < kernel.code.size(); ++ref) {
            const ir::Instruction& instruction = kernel.code[ref];
            if (instruction.op == Op::input) {
                values_[ref] = {static_cast<uint32_t>(bytecode.inputs_.size()),
                                instruction.input.bank == broadcast};
                bytecode.inputs_.push_back(instruction.input);
                input_refs_.push_back(ref);
            }
            for (const Ref operand : instruction.operands())
                if (instruction.op != Op::second && instruction.op != Op::third)
                    values_[operand].last_use = ref;
        }
        bytecode.outputs_.resize(kernel.outputs.size());

        for (size_t i = 0; i < kernel.hoisted.size(); ++i)
            values_[kernel.hoisted[i]] = {static_cast<uint32_t>(bytecode.first_uniform() + i), true};
    }

    void lower() {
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
                values_[ref].slot = bytecode_.outputs_[output] = external(output);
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
            uint32_t& slot = bytecode_.outputs_[output] = values_[ref].slot;
            if (is_external || values_[ref].is_uniform)
                copy(ref, slot = is_external ? external(output) : allocate_register());
            if (!is_external)
                values_[ref] = {slot}; // Further outputs with this value share the register.
        }
    }

private:
    static constexpr Ref never = ~Ref{0};
    struct Value {
        uint32_t slot = 0;
        bool is_uniform = false;
        bool is_in_output = false; // The value is computed directly into an output array.
        Ref last_use = 0;
    };

    uint32_t external(size_t output) const {
        return static_cast<uint32_t>(bytecode_.first_external() + output);
    }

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
            return static_cast<uint32_t>(bytecode_.first_register() + bytecode_.registers_++);
        const uint32_t slot = free_registers_.back();
        free_registers_.pop_back();
        return slot;
    }

    void release(Ref ref) {
        if (values_[ref].slot >= bytecode_.first_register())
            free_registers_.push_back(values_[ref].slot);
    }

    void copy(Ref from, uint32_t to) {
        bytecode_.statements_.push_back({.opcode = opcode_of(Op::input, 0, 0),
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
        accumulated = accumulated == 1 && info(instruction.op).commutes ? 0 : accumulated;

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
            statement.operands[1] = static_cast<uint32_t>(bytecode_.lookup_table());

        statement.stores = !on_arrays && !stays_in_accumulator(ref);
        if (on_arrays || statement.stores)
            statement.results[0] = allocate_result(ref);
        if (instruction.op == Op::curl)
            allocate_extra_results(ref, statement);
        if (values_[ref].last_use == 0)
            release(ref);
        bytecode_.statements_.push_back(statement);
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
    Bytecode& bytecode_;
    std::vector<Value> values_;
    std::vector<Ref> input_refs_;
    std::vector<uint32_t> free_registers_;
    Ref in_accumulator_ = never;
};

Bytecode::Bytecode(const ir::Kernel& source, std::span<const Destination> destinations,
                   std::optional<ir::Bank> broadcast)
    : unrolled_(source.has_loops() ? std::make_shared<const ir::Kernel>(ir::unroll(source)) : nullptr),
      kernel_(unrolled_ ? unrolled_.get() : &source) {
    const ir::Kernel& kernel = *kernel_;
    assert(destinations.size() <= kernel.outputs.size());
    Lowering(schedule_depth_first(kernel), destinations, broadcast, *this).lower();
    for (const Ref ref : kernel.hoisted)
        if (ref < kernel.constants.size())
            constants_.push_back(std::bit_cast<float>(to_bits(kernel.code[ref].type, kernel.constants[ref])));
    for (uint32_t input = 0; input < inputs_.size(); ++input)
        bound_.push_back(input);
    for (size_t output = 0; output < destinations.size(); ++output)
        if (destinations[output].is_external && !destinations[output].overwrites)
            bound_.push_back(outputs_[output]);

    constexpr size_t cache_floats = 28 * size_t{1024} / sizeof(float);
    const auto arrays =
        registers_ + static_cast<size_t>(std::count_if(inputs_.begin(), inputs_.end(), [&](ir::Input input) {
            return input.bank != broadcast;
        }));
    block_size_ = arrays * max_block_size <= cache_floats ? max_block_size : max_block_size / 2;
    while (block_size_ > 64 && (registers_ + inputs_.size()) * block_size_ > Workspace::register_floats)
        block_size_ /= 2;
    assert(block_size_ % padding == 0);
}

Workspace::Workspace() {
#ifdef MOTE_HAS_MXCSR
    constexpr unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x0040;
    saved_float_mode_ = _mm_getcsr();
    _mm_setcsr(saved_float_mode_ | flush_to_zero | denormals_are_zero);
#endif
}

Workspace::~Workspace() {
#ifdef MOTE_HAS_MXCSR
    _mm_setcsr(saved_float_mode_);
#endif
}

BlockRunner::BlockRunner(const Bytecode& bytecode, std::span<const double> uniforms, Workspace& workspace)
    : bytecode_(bytecode) {
    const ir::Kernel& kernel = *bytecode.kernel_;
    // Takes `count` elements from a workspace array, or from the heap if they do not fit.
    const auto take = [](size_t count, auto& shared, size_t& used, auto& fallback) {
        if (used + count <= shared.size())
            return shared.data() + std::exchange(used, used + count);
        fallback.resize(count);
        return fallback.data();
    };
    size_t from_start = 0;
    float* const registers = take((bytecode.registers_ + bytecode.inputs_.size()) * bytecode.block_size_,
                                  workspace.registers_, from_start, heap_registers_);
    table_ = take(bytecode.first_register() + bytecode.registers_, workspace.table_, workspace.table_used_,
                  heap_table_);
    for (size_t i = 0; i < bytecode.registers_; ++i)
        table_[bytecode.first_register() + i] = registers + i * bytecode.block_size_;
    input_scratch_ = registers + bytecode.registers_ * bytecode.block_size_;
    table_[bytecode.lookup_table()] = kernel.table ? const_cast<float*>(kernel.table->data()) : nullptr;

    float** const hoisted = table_ + bytecode.first_uniform();
    const size_t constants = bytecode.constants_.size();
    for (size_t i = 0; i < constants; ++i)
        hoisted[i] = const_cast<float*>(&bytecode.constants_[i]);
    if (constants == kernel.hoisted.size())
        return;
    std::vector<double> heap_values;
    from_start = 0;
    double* const values = take(kernel.first_varying, workspace.host_values_, from_start, heap_values);
    kernel.run_on_host(uniforms, {values, kernel.first_varying});
    float* value = take(kernel.hoisted.size() - constants, workspace.uniforms_, workspace.uniforms_used_,
                        heap_uniforms_);
    for (size_t i = constants; i < kernel.hoisted.size(); ++i, ++value) {
        const Ref ref = kernel.hoisted[i];
        *value = std::bit_cast<float>(to_bits(kernel.code[ref].type, values[ref]));
        hoisted[i] = value;
    }
}

} // namespace mote::cpu
