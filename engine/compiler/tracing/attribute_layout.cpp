#include "compiler/tracing/attribute_layout.hpp"

#include <cassert>
#include <utility>

namespace mote {
namespace {

using ir::Bank, ir::graph, ir::Op, ir::Ref;

constexpr ir::Input stored_id{Bank::attribute, 0};
constexpr std::array<const char*, 3> axis_suffix{".x", ".y", ".z"};

// A random range costs two instructions, about as much as loading its result from memory.
constexpr int max_recomputed_instructions = 4;

bool is_cheap_function_of_id(Ref value) {
    int cost = 0;
    for (const Ref ref : graph().reachable({&value, 1})) {
        const ir::Instruction instruction = graph()[ref];
        if (instruction.op == Op::input) {
            if (instruction.input != stored_id &&
                instruction.input != ir::Input{Bank::uniform, static_cast<uint32_t>(Uniform::seed)})
                return false;
        } else if (instruction.varying) {
            cost +=
                is_fused(instruction.op) && instruction.op != Op::random ? max_recomputed_instructions : 1;
        }
    }
    return cost <= max_recomputed_instructions;
}

} // namespace

AttributeLayout::AttributeLayout() : id_(ir::Recorded{add("id", ir::Type::word)}) {}

Ref AttributeLayout::add(std::string name, ir::Type type) {
    assert((candidates_.empty() || !candidates_.front().stored_at) && "the layout is already fixed");
    const Ref load = graph().input(type, {Bank::attribute, static_cast<uint32_t>(candidates_.size())});
    candidates_.push_back({{std::move(name), type}, load, load, load, {}});
    return load;
}

Ref AttributeLayout::add_constant(std::string name, Ref at_spawn) {
    if (is_cheap_function_of_id(at_spawn))
        return at_spawn;
    const Ref load = add(std::move(name), graph()[at_spawn].type);
    candidates_.back().after_spawn = at_spawn;
    return load;
}

Float AttributeLayout::add_constant(std::string name, Float at_spawn) {
    return ir::Recorded{add_constant(std::move(name), at_spawn.ref)};
}
Word AttributeLayout::add_constant(std::string name, Word at_spawn) {
    return ir::Recorded{add_constant(std::move(name), at_spawn.ref)};
}

Vec3 AttributeLayout::add_constant(const std::string& name, Vec3 at_spawn) {
    for (size_t axis = 0; axis < 3; ++axis)
        at_spawn[axis] = add_constant(name + axis_suffix[axis], at_spawn[axis]);
    return at_spawn;
}

Rotation AttributeLayout::add_constant(const std::string& name, const Rotation& at_spawn) {
    return {add_constant(name + "_x_axis", at_spawn.x), add_constant(name + "_y_axis", at_spawn.y),
            add_constant(name + "_z_axis", at_spawn.z), at_spawn.is_orthonormal};
}

Float AttributeLayout::add_array(const std::vector<std::string>& names, Attribute::Start start) {
    const size_t first = candidates_.size();
    for (const std::string& name : names)
        add_variable(name, start);
    candidates_.at(first).array_size = names.size();
    return ir::Recorded{candidates_[first].load};
}

void AttributeLayout::update_array(Float first, Float first_after_spawn, Float rest_after_spawn,
                                   Float after_step) {
    assert(graph()[after_step.ref].loop != 0);
    Candidate& head = candidate_of(first);
    for (Candidate& element : std::span(&head, head.array_size)) {
        element.after_spawn = (&element == &head ? first_after_spawn : rest_after_spawn).ref;
        element.after_step = after_step.ref;
    }
}

bool AttributeLayout::is_unchanging_attribute(Float value) const {
    const ir::Instruction load = graph()[value.ref];
    return load.op == Op::input && load.input.bank == Bank::attribute && is_constant_over_life(load.input);
}

Float AttributeLayout::add_variable(std::string name, Attribute::Start start) {
    const Ref load = add(std::move(name), ir::Type::real);
    candidates_.back().attribute.start = start;
    return ir::Recorded{load};
}

Vec3 AttributeLayout::add_vector(const std::string& name, Attribute::Start start) {
    Vec3 attribute;
    for (size_t axis = 0; axis < 3; ++axis)
        attribute[axis] = add_variable(name + axis_suffix[axis], start);
    return attribute;
}

AttributeLayout::Candidate& AttributeLayout::candidate_of(Float attribute) {
    const ir::Instruction load = graph()[attribute.ref];
    assert(load.op == Op::input && load.input.bank == Bank::attribute);
    return candidates_[load.input.index];
}

void AttributeLayout::update(Float attribute, Float after_spawn, Float after_step) {
    Candidate& candidate = candidate_of(attribute);
    candidate.after_spawn = after_spawn.ref;
    candidate.after_step = after_step.ref;
}

void AttributeLayout::set_closed_form(Float attribute, Float now) {
    Candidate& candidate = candidate_of(attribute);
    candidate.closed_form = now.ref;
    candidate.has_closed_form = true;
}

bool AttributeLayout::is_constant_over_life(ir::Input input) const {
    if (input.bank == Bank::attribute)
        return candidates_[input.index].after_step == candidates_[input.index].load;
    const auto which = static_cast<Uniform>(input.index);
    return input.bank == Bank::uniform && (which == Uniform::seed || which >= Uniform::count ||
                                           (which >= Uniform::axes && which < Uniform::quaternion));
}

void AttributeLayout::update(Vec3 attribute, Vec3 after_spawn, Vec3 after_step) {
    for (size_t axis = 0; axis < 3; ++axis)
        update(attribute[axis], after_spawn[axis], after_step[axis]);
}

std::vector<Attribute> AttributeLayout::finish(std::vector<Ref> outputs, Float copy) {
    // Liveness analysis: a live attribute needs its update, which may read further attributes.
    std::vector<bool> needed(candidates_.size());
    outputs.push_back(id_.ref);
    while (!outputs.empty()) {
        for (const Ref ref : graph().reachable(std::exchange(outputs, {}))) {
            const ir::Instruction instruction = graph()[ref];
            if (instruction.op == Op::input && instruction.input.bank == Bank::copy)
                outputs.push_back(copy.ref);
            if (instruction.op == Op::input && instruction.input.bank == Bank::attribute &&
                !needed[instruction.input.index]) {
                std::fill_n(needed.begin() + instruction.input.index,
                            candidates_[instruction.input.index].array_size, true);
                outputs.push_back(candidates_[instruction.input.index].after_step);
            }
        }
    }
    std::vector<Attribute> attributes;
    for (size_t i = 0; i < candidates_.size(); ++i) {
        if (needed[i]) {
            candidates_[i].stored_at = static_cast<uint32_t>(attributes.size());
            attributes.push_back(candidates_[i].attribute);
        }
    }
    return attributes;
}

std::optional<uint32_t> AttributeLayout::stored_at(Ref value) const {
    for (const Candidate& candidate : candidates_)
        if (candidate.load == value)
            return candidate.stored_at;
    return {};
}

std::vector<Ref> AttributeLayout::with_attributes(Ref Candidate::*value, std::span<const Ref> outputs) const {
    std::vector<Ref> all;
    for (const Candidate& candidate : candidates_)
        if (candidate.stored_at)
            all.push_back(candidate.*value);
    all.insert(all.end(), outputs.begin(), outputs.end());
    return all;
}

ir::Kernel AttributeLayout::spawn_kernel(std::span<const Ref> outputs) const {
    return spawn_input_kernel(with_attributes(&Candidate::after_spawn, outputs));
}

ir::Kernel AttributeLayout::spawn_input_kernel(std::span<const Ref> outputs) const {
    return make_kernel(graph(), outputs, [](ir::Input input) {
        return input == stored_id ? ir::Input{Bank::spawn, static_cast<uint32_t>(SpawnInput::id)} : input;
    });
}

std::optional<std::string> AttributeLayout::first_without_closed_form() const {
    for (const Candidate& candidate : candidates_)
        if (candidate.stored_at && candidate.after_step != candidate.load && !candidate.has_closed_form)
            return candidate.attribute.name;
    return {};
}

ir::Kernel AttributeLayout::flight_kernel() const {
    return kernel(with_attributes(&Candidate::closed_form, {}));
}

ir::Kernel AttributeLayout::step_kernel(std::span<const Ref> outputs) const {
    return kernel(with_attributes(&Candidate::after_step, outputs));
}

ir::Kernel AttributeLayout::kernel(std::span<const Ref> outputs) const {
    assert(candidates_.front().stored_at == 0U && "finish() must run first");
    return make_kernel(graph(), outputs, [&](ir::Input input) {
        return input.bank == Bank::attribute
                   ? ir::Input{input.bank, candidates_[input.index].stored_at.value()}
                   : input;
    });
}

} // namespace mote
