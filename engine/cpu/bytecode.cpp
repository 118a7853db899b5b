#include "cpu/bytecode.hpp"
#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>

#if defined(__SSE__) || defined(_M_X64)
#include <utility>
#include <xmmintrin.h>
#define MOTE_HAS_MXCSR
#endif

namespace mote::cpu {

using ir::Op, ir::Ref;

namespace {

// The same kernel with its varying part in another order: the inputs, and then each value just before its
// first use, so that most are used while they are held.
ir::Kernel in_chains(const ir::Kernel& kernel) {
    constexpr Ref unplaced = ~Ref{0};
    ir::Kernel chained{.first_varying = kernel.first_varying, .hoisted = kernel.hoisted};
    std::vector<Ref> moved_to(kernel.code.size(), unplaced);
    std::vector<int> uses(kernel.code.size());
    std::vector<std::vector<Ref>> other_results(kernel.code.size());
    const auto place = [&](Ref ref) {
        moved_to[ref] = static_cast<Ref>(chained.code.size());
        ir::Instruction& instruction = chained.code.emplace_back(kernel.code[ref]);
        for (size_t i = 0; i < instruction.operands().size(); ++i)
            instruction.args[i] = moved_to[instruction.args[i]];
    };
    for (Ref ref = 0; ref < kernel.code.size(); ++ref) {
        const ir::Instruction& instruction = kernel.code[ref];
        for (const Ref operand : instruction.operands())
            ++uses[operand];
        if (ref < kernel.first_varying || instruction.op == Op::input)
            place(ref);
        else if (instruction.op == Op::second || instruction.op == Op::third)
            other_results[instruction.args[0]].push_back(ref);
    }

    for (const Ref output : kernel.outputs) {
        for (std::vector<Ref> path{output}; !path.empty();) {
            const Ref ref = path.back();
            // A shared operand goes first, since it is stored in any case.
            Ref next = unplaced;
            for (const Ref operand : kernel.code[ref].operands())
                if (moved_to[operand] == unplaced && (next == unplaced || uses[operand] > uses[next]))
                    next = operand;
            if (next != unplaced) {
                path.push_back(next);
                continue;
            }
            path.pop_back();
            if (moved_to[ref] == unplaced) {
                place(ref);
                std::ranges::for_each(other_results[ref], place);
            }
        }
        chained.outputs.push_back(moved_to[output]);
    }
    return chained;
}

} // namespace

// Gives each value a place in the table, reusing a register as soon as its value has had its last use.
class Lowering {
public:
    Lowering(const ir::Kernel& kernel, std::span<const Destination> destinations,
             std::optional<ir::Bank> broadcast, Bytecode& routine)
        : kernel_(kernel), destinations_(destinations), routine_(routine), values_(kernel.code.size()) {
        for (Ref ref = static_cast<Ref>(kernel.first_varying); ref < kernel.code.size(); ++ref) {
            const ir::Instruction& instruction = kernel.code[ref];
            if (instruction.op == Op::input) {
                values_[ref] = {static_cast<uint32_t>(routine.inputs_.size()),
                                instruction.input.bank == broadcast};
                routine.inputs_.push_back(instruction.input);
                input_refs_.push_back(ref);
            }
            for (const Ref operand : instruction.operands())
                if (instruction.op != Op::second && instruction.op != Op::third)
                    values_[operand].last_use = ref;
        }
        routine.outputs_.resize(kernel.outputs.size());

        for (size_t i = 0; i < kernel.hoisted.size(); ++i)
            values_[kernel.hoisted[i]] = {static_cast<uint32_t>(routine.first_uniform() + i), true};
    }

    void lower() {
        std::vector<std::pair<size_t, Ref>> deferred; // Outputs that cannot be computed in their place.
        for (size_t output = 0; output < kernel_.outputs.size(); ++output) {
            Ref ref = kernel_.outputs[output];
            const ir::Instruction& instruction = kernel_.code[ref];
            const Destination destination =
                output < destinations_.size() ? destinations_[output] : Destination{};
            if (instruction.op == Op::input && instruction.input == destination.overwrites)
                continue; // It is there already.
            const bool is_computed = instruction.varying && instruction.op != Op::input;
            if (is_computed && destination.is_external && !values_[ref].is_placed &&
                may_overwrite(destination, ref)) {
                values_[ref].place = routine_.outputs_[output] = external(output);
                values_[ref].is_placed = true;
                continue;
            }
            // Another output may overwrite the input that this one merely passes on.
            if (instruction.varying && !is_computed && is_overwritten(instruction.input))
                ref = copy_to_register(ref);
            values_[ref].last_use = never;
            deferred.emplace_back(output, ref);
        }

        for (Ref ref = static_cast<Ref>(kernel_.first_varying); ref < kernel_.code.size(); ++ref)
            emit(ref);

        for (const auto& [output, ref] : deferred) {
            const bool is_external = output < destinations_.size() && destinations_[output].is_external;
            uint32_t& place = routine_.outputs_[output] = values_[ref].place;
            if (is_external || values_[ref].is_uniform)
                copy(ref, place = is_external ? external(output) : take_register());
            if (!is_external)
                values_[ref] = {place}; // Further outputs with this value share the register.
        }
    }

private:
    static constexpr Ref never = ~Ref{0};
    struct Value {
        uint32_t place = 0;
        bool is_uniform = false;
        bool is_placed = false; // It is computed straight into an output's array.
        Ref last_use = 0;
    };

    uint32_t external(size_t output) const {
        return static_cast<uint32_t>(routine_.first_external() + output);
    }

    bool is_overwritten(ir::Input input) const {
        return std::any_of(destinations_.begin(), destinations_.end(),
                           [&](const Destination& d) { return d.overwrites == input; });
    }

    bool may_overwrite(const Destination& destination, Ref by) const {
        const ir::Instruction& writer = kernel_.code[by];
        const Ref written_at = writer.op == Op::second || writer.op == Op::third ? writer.args[0] : by;
        return std::none_of(input_refs_.begin(), input_refs_.end(), [&](Ref input) {
            return kernel_.code[input].input == destination.overwrites &&
                   values_[input].last_use > written_at;
        });
    }

    uint32_t take_register() {
        if (free_.empty())
            return static_cast<uint32_t>(routine_.first_register() + routine_.registers_++);
        const uint32_t place = free_.back();
        free_.pop_back();
        return place;
    }

    void release(Ref ref) {
        if (values_[ref].place >= routine_.first_register())
            free_.push_back(values_[ref].place);
    }

    void copy(Ref from, uint32_t to) {
        routine_.statements_.push_back({.form = form_of(Op::input, 0, 0),
                                        .start = start_from(from),
                                        .stores = true,
                                        .operands = {values_[from].place},
                                        .results = {to}});
        held_ = from;
    }

    Ref copy_to_register(Ref ref) {
        values_.push_back({take_register()});
        copy(ref, values_.back().place);
        return static_cast<Ref>(values_.size() - 1);
    }

    uint32_t place_result(Ref ref) {
        if (!values_[ref].is_placed)
            values_[ref].place = take_register();
        return values_[ref].place;
    }

    void emit(Ref ref) {
        const ir::Instruction& instruction = kernel_.code[ref];
        if (instruction.op == Op::input || instruction.op == Op::second || instruction.op == Op::third)
            return;
        const bool on_arrays = works_on_arrays(instruction.op);
        std::array<Ref, ir::max_operands> operands = instruction.args;
        const size_t arity = instruction.operands().size();

        // The operand to hold goes first: the one that is held already, or else one that varies.
        unsigned held = 0;
        for (unsigned i = 1; !on_arrays && i < arity; ++i)
            if (operands[held] != held_ && (operands[i] == held_ || (values_[operands[held]].is_uniform &&
                                                                     !values_[operands[i]].is_uniform)))
                held = i;
        std::rotate(operands.begin(), operands.begin() + held, operands.begin() + held + 1);
        held = held == 1 && info(instruction.op).commutes ? 0 : held;

        Statement statement{.op = instruction.op};
        for (size_t i = 0; i < arity; ++i) {
            Value& operand = values_[operands[i]];
            statement.operands[i] = operand.place;
            statement.uniform_operands |= static_cast<uint8_t>(operand.is_uniform ? 1U << i : 0);
            // Loops go element by element, so a result may take its operand's register.
            if (operand.last_use == ref) {
                release(operands[i]);
                operand.last_use = never;
            }
        }
        statement.form = form_of(instruction.op, held, on_arrays ? 0 : statement.uniform_operands >> 1U);
        statement.start = on_arrays ? Statement::Start::held : start_from(operands[0]);
        if (instruction.op == Op::lookup)
            statement.operands[1] = static_cast<uint32_t>(routine_.lookup_table());

        statement.stores = !on_arrays && !is_only_held(ref);
        if (on_arrays || statement.stores)
            statement.results[0] = place_result(ref);
        if (instruction.op == Op::curl)
            place_other_results(ref, statement);
        if (values_[ref].last_use == 0)
            release(ref);
        routine_.statements_.push_back(statement);
        held_ = on_arrays ? never : ref;
    }

    Statement::Start start_from(Ref ref) const {
        return ref == held_              ? Statement::Start::held
               : values_[ref].is_uniform ? Statement::Start::uniform
                                         : Statement::Start::array;
    }

    // Whether its one use is by the next statement, which can take it as it is held.
    bool is_only_held(Ref ref) const {
        const Value& value = values_[ref];
        if (value.is_placed || value.last_use != ref + 1)
            return false;
        const ir::Instruction& next = kernel_.code[ref + 1];
        return !works_on_arrays(next.op) && std::ranges::count(next.operands(), ref) == 1;
    }

    // Either the `second` or the `third` may have been removed as dead code.
    void place_other_results(Ref source, Statement& statement) {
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
                ref < kernel_.code.size() ? place_result(ref) : unused.emplace_back(take_register());
        }
        free_.insert(free_.end(), unused.begin(), unused.end());
    }

    const ir::Kernel& kernel_;
    std::span<const Destination> destinations_;
    Bytecode& routine_;
    std::vector<Value> values_;
    std::vector<Ref> input_refs_;
    std::vector<uint32_t> free_;
    Ref held_ = never;
};

Bytecode::Bytecode(const ir::Kernel& kernel, std::span<const Destination> destinations,
                   std::optional<ir::Bank> broadcast)
    : kernel_(&kernel) {
    Lowering(in_chains(kernel), destinations, broadcast, *this).lower();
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
    block_size_ = arrays * largest_block <= cache_floats ? largest_block : largest_block / 2;
    while (block_size_ > 64 && (registers_ + inputs_.size()) * block_size_ > Workspace::register_floats)
        block_size_ /= 2;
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

BlockRunner::BlockRunner(const Bytecode& routine, std::span<const double> uniforms, Workspace& workspace)
    : routine_(routine) {
    const ir::Kernel& kernel = *routine.kernel_;
    const auto take = [](size_t count, auto& shared, size_t& used, auto& own) {
        if (used + count <= shared.size())
            return shared.data() + std::exchange(used, used + count);
        own.resize(count);
        return own.data();
    };
    size_t from_start = 0;
    float* const registers = take((routine.registers_ + routine.inputs_.size()) * routine.block_size_,
                                  workspace.registers_, from_start, own_registers_);
    table_ = take(routine.first_register() + routine.registers_, workspace.places_, workspace.places_used_,
                  own_table_);
    for (size_t i = 0; i < routine.registers_; ++i)
        table_[routine.first_register() + i] = registers + i * routine.block_size_;
    spare_ = registers + routine.registers_ * routine.block_size_;
    table_[routine.lookup_table()] = const_cast<float*>(kernel.table.data());

    float** const hoisted = table_ + routine.first_uniform();
    const size_t constants = routine.constants_.size();
    for (size_t i = 0; i < constants; ++i)
        hoisted[i] = const_cast<float*>(&routine.constants_[i]);
    if (constants == kernel.hoisted.size())
        return;
    std::vector<double> own_values;
    from_start = 0;
    double* const values = take(kernel.first_varying, workspace.host_values_, from_start, own_values);
    kernel.run_on_host(uniforms, {values, kernel.first_varying});
    float* value =
        take(kernel.hoisted.size() - constants, workspace.uniforms_, workspace.uniforms_used_, own_uniforms_);
    for (size_t i = constants; i < kernel.hoisted.size(); ++i, ++value) {
        const Ref ref = kernel.hoisted[i];
        *value = std::bit_cast<float>(to_bits(kernel.code[ref].type, values[ref]));
        hoisted[i] = value;
    }
}

} // namespace mote::cpu
