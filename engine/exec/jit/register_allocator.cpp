#include "exec/jit/register_allocator.hpp"

#include <algorithm>
#include <utility>

namespace mote::cpu::jit {
namespace {

using ir::Op;

constexpr NodeRef no_node = ~NodeRef{0};

bool may_be_in_memory(const Node& node, size_t operand) {
    switch (node.op) {
    case Op::mul_add:
    case Op::neg_mul_add:
        return true;
    case Op::select:
    case Op::min: // These two return their second operand for a NaN, so the order matters.
    case Op::max:
        return operand == 1;
    case Op::lookup:
        return false;
    default:
        return info(node.op).commutes || operand + 1 == node.arity;
    }
}

class RegisterAllocator {
public:
    RegisterAllocator(const NodeGraph& graph, std::span<const Step> steps, uint32_t registers)
        : graph_(graph), steps_(steps), values_(graph.nodes.size()), owners_(registers, no_node) {
        bool is_in_loop = true;
        for (size_t position = steps.size(); position-- > 0;) {
            const Step& step = steps[position];
            is_in_loop = is_in_loop && step.kind != Step::Kind::begin_loop;
            for (const NodeRef ref : reads_of(step)) {
                std::vector<size_t>& uses = values_[ref].uses;
                // The next iteration needs an invariant again.
                if (uses.empty() && is_in_loop && graph.nodes[ref].is_invariant)
                    uses.push_back(steps.size());
                uses.push_back(position);
            }
        }
        for (size_t ref = 0; ref < values_.size(); ++ref)
            if (const Node& node = graph.nodes[ref]; node.kind == Node::Kind::constant)
                values_[ref].home = {Location::Kind::constant, node.payload};
            else if (node.kind == Node::Kind::array)
                values_[ref].home = {Location::Kind::array, node.payload};
    }

    MachineProgram run() {
        for (const Step& step : steps_) {
            pinned_ = 0;
            if (step.kind == Step::Kind::compute) {
                compute(step.node);
            } else if (step.kind == Step::Kind::store) {
                store(graph_.stores[step.store]);
            } else if (step.kind == Step::Kind::begin_loop) {
                for (uint32_t index = 0; index < owners_.size(); ++index)
                    evict(index);
                program_.steps.push_back({step.kind});
            } else if (step.kind == Step::Kind::end_skip) {
                end_skip();
            } else {
                begin_skip(step);
            }
        }
        return std::move(program_);
    }

private:
    struct Value {
        Location in_register, home; // The home is a copy in memory.
        std::vector<size_t> uses;   // The positions of the steps that will read it, the nearest last.
    };
    // What a register held before a run that may be skipped.
    struct Saved {
        NodeRef owner;
        bool had_home;
    };
    struct OpenSkip {
        std::vector<Saved> registers;
        size_t first_defined; // An index into `defined_`.
    };

    std::span<const NodeRef> reads_of(const Step& step) const {
        if (step.kind == Step::Kind::compute)
            return graph_.nodes[step.node].operands();
        return {&step.node,
                step.kind == Step::Kind::begin_loop || step.kind == Step::Kind::end_skip ? 0U : 1U};
    }

    void move(Location to, Location from) {
        program_.steps.push_back({.kind = Step::Kind::store, .result = to, .operands = {from}});
    }

    void assign(NodeRef ref, Location to) {
        values_[ref].in_register = to;
        owners_[to.index] = ref;
    }
    void drop_register(Value& value) {
        if (value.in_register.is_register())
            owners_[std::exchange(value.in_register, {}).index] = no_node;
    }
    void drop_home(Value& value) {
        if (value.home.kind == Location::Kind::slot)
            free_slots_.push_back(value.home.index);
        value.home = {};
    }

    void evict(uint32_t index) {
        if (owners_[index] == no_node)
            return;
        Value& value = values_[owners_[index]];
        if (value.home.kind == Location::Kind::none) {
            if (free_slots_.empty())
                free_slots_.push_back(static_cast<uint32_t>(program_.slots++));
            value.home = {Location::Kind::slot, free_slots_.back()};
            free_slots_.pop_back();
            move(value.home, value.in_register);
        }
        drop_register(value);
    }

    // Returns a free register, and reserves it until the end of the step.
    Location take_register() {
        uint32_t best = 0;
        size_t best_distance = 0;
        for (uint32_t index = 0; index < owners_.size(); ++index) {
            const size_t distance = (pinned_ >> index & 1U) != 0 ? 0
                                    : owners_[index] == no_node  ? ~size_t{0}
                                                                 : values_[owners_[index]].uses.back() + 1;
            if (distance > best_distance)
                best = index, best_distance = distance;
        }
        assert(best_distance > 0);
        evict(best);
        pinned_ |= 1U << best;
        return {Location::Kind::in_register, best};
    }

    void pin(NodeRef ref) {
        if (const Location location = values_[ref].in_register; location.is_register())
            pinned_ |= 1U << location.index;
    }

    Location load(NodeRef ref) {
        Value& value = values_[ref];
        if (!value.in_register.is_register()) {
            assert(value.home.kind != Location::Kind::none);
            assign(ref, take_register());
            move(value.in_register, value.home);
        }
        pin(ref);
        return value.in_register;
    }

    // Counts one use of a value, and frees its locations after the last.
    void consume(NodeRef ref) {
        Value& value = values_[ref];
        value.uses.pop_back();
        if (value.uses.empty()) {
            drop_register(value);
            drop_home(value);
        }
    }

    void compute(NodeRef ref) {
        const Node& node = graph_.nodes[ref];
        defined_.push_back(ref);
        if (node.kind != Node::Kind::computed) {
            assign(ref, take_register());
            move(values_[ref].in_register,
                 {node.kind == Node::Kind::uniform ? Location::Kind::uniform : Location::Kind::broadcast,
                  node.payload});
            return;
        }

        MachineStep step{.kind = Step::Kind::compute, .op = node.op};
        std::ranges::for_each(node.operands(), [&](NodeRef operand) { pin(operand); });
        bool reads_memory = false;
        for (size_t i = node.arity; i-- > 0;) {
            const Value& value = values_[node.args[i]];
            // Addressing an array takes an instruction, so one that is needed again is loaded.
            const bool stays_in_memory = !reads_memory && !value.in_register.is_register() &&
                                         may_be_in_memory(node, i) &&
                                         (value.home.kind != Location::Kind::array || value.uses.size() == 1);
            step.operands[i] = stays_in_memory ? value.home : load(node.args[i]);
            reads_memory = reads_memory || stays_in_memory;
        }

        // Overwriting an operand's register saves a move before a multiply-add.
        for (size_t i = 0; i < node.arity && node.op != Op::lookup; ++i)
            if (step.operands[i].is_register() &&
                values_[node.args[i]].uses.size() ==
                    static_cast<size_t>(std::ranges::count(node.operands(), node.args[i])))
                step.result = step.operands[i];
        // A spill here must not take the slot of an operand, so the operands are consumed afterwards.
        if (!step.result.is_register())
            step.result = take_register();
        if (node.op == Op::lookup)
            step.temporary = take_register();
        std::ranges::for_each(node.operands(), [&](NodeRef operand) { consume(operand); });
        assign(ref, step.result);
        program_.steps.push_back(step);
    }

    void store(const NodeGraph::Store& store) {
        const Location from = load(store.value);
        if (store.overwrites && !values_[*store.overwrites].uses.empty()) {
            load(*store.overwrites);
            drop_home(values_[*store.overwrites]);
        }
        move({Location::Kind::array, store.array}, from);
        consume(store.value);
    }

    void begin_skip(const Step& step) {
        const Location flag = load(step.node);
        program_.steps.push_back({.kind = step.kind, .operands = {flag}});
        consume(step.node);
        OpenSkip& skip = open_skips_.emplace_back(OpenSkip{{}, defined_.size()});
        for (const NodeRef owner : owners_)
            skip.registers.push_back({owner, owner != no_node && values_[owner].home != Location()});
    }

    // Leaves every older value where it also is if the run was skipped, so that skipping needs no moves.
    void end_skip() {
        const OpenSkip skip = std::move(open_skips_.back());
        open_skips_.pop_back();
        const auto defined = std::span(defined_).subspan(skip.first_defined);
        for (uint32_t index = 0; index < owners_.size(); ++index)
            if (const NodeRef owner = owners_[index];
                owner != skip.registers[index].owner && std::ranges::count(defined, owner) == 0)
                evict(index);
        for (uint32_t index = 0; index < owners_.size(); ++index) {
            const auto [owner, had_home] = skip.registers[index];
            if (owner == no_node || had_home || values_[owner].uses.empty())
                continue;
            if (owners_[index] != owner) {
                evict(index);
                assign(owner, {Location::Kind::in_register, index});
                move(values_[owner].in_register, values_[owner].home);
            }
            drop_home(values_[owner]); // Only the run has written it.
        }
        program_.steps.push_back({Step::Kind::end_skip});
    }

    const NodeGraph& graph_;
    std::span<const Step> steps_;
    std::vector<Value> values_;
    std::vector<NodeRef> owners_; // For each register.
    std::vector<NodeRef> defined_;
    std::vector<uint32_t> free_slots_;
    std::vector<OpenSkip> open_skips_;
    uint32_t pinned_ = 0; // A bit for each register that the current step uses.
    MachineProgram program_;
};

} // namespace

MachineProgram allocate_registers(const NodeGraph& graph, std::span<const Step> steps, uint32_t registers) {
    assert(registers <= 32);
    return RegisterAllocator(graph, steps, registers).run();
}

} // namespace mote::cpu::jit
