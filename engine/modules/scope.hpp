#pragma once

#include "format/fields.hpp"
#include "ir/expression.hpp"

#include <map>

namespace mote {

using ir::Flag, ir::Float, ir::Pose, ir::Rotation, ir::Tuple, ir::Vec3, ir::Word;

struct VariableInfo {
    const char* name;
    const char* where; // Completes "it can be used in ...".
    const char* help;
};
std::span<const VariableInfo> builtin_variables();

// What every expression of one effect file shares, within one graph.
struct Globals {
    Diagnostics* diagnostics;
    Word seed;
    std::map<std::string, std::optional<Tuple>, std::less<>>
        parameters; // Empty where the declaration is faulty.
    mutable std::set<std::string, std::less<>> used_parameters = {};
};

enum class Space { world, local };
inline std::vector<std::string> choices(Space /*tag*/) { return {"world", "local"}; }

// Turns a field's value into IR, given what its names mean and whose random numbers it draws.
// A faulty value is reported and comes out as 1, so that tracing goes on and finds the other faults.
class Scope {
public:
    // `key` tells apart those who draw (particles, or copies of the emitter).
    // A curve runs over the variable `curve_variable` unless it says otherwise.
    Scope(const Globals& globals, Word key, const char* curve_variable);

    void define(const char* name, const Tuple& value);
    // Computed at first use, so that fields may refer to each other in any order that is not a circle.
    void define_lazily(const char* name, std::function<Tuple()> compute);
    Tuple variable(const char* name) const;
    Scope& with_curves_over(const char* curve_variable) {
        curve_variable_ = curve_variable;
        return *this;
    }
    Scope& with_curves_over_life() { return with_curves_over("life"); }

    Float eval(const NumberValue& value) const;
    std::array<Float, 2> eval(const PairValue& value) const;
    Vec3 eval(const VectorValue& value) const;
    std::array<Float, 4> eval(const ColorValue& value) const;
    Flag eval(const ConditionValue& value) const;
    Tuple eval(const Value<ValueType::any>& value) const { return eval(*value.form, ValueType::any); }

    // For a field that must be the same for all particles.
    Float eval_uniform(const NumberValue& value) const;
    Diagnostics& diagnostics() const { return *globals_->diagnostics; }

    // Uniform in [0, 1), and always the same for one key, owner and draw.
    Float random(const Object& owner, uint32_t draw) const { return random(owner.salt, draw); }
    // The same for every key.
    Word seed_of(const Object& owner) const { return ir::hash(owner.salt, globals_->seed); }

private:
    struct Variable {
        std::function<Tuple()> compute;
        std::optional<Tuple> value;
        bool computing = false;
    };

    Float random(uint32_t salt, uint32_t draw) const;
    std::optional<Tuple> look_up(std::string_view name, const ir::Locate& locate) const;
    Tuple eval(const ValueForm& form, ValueType type) const;
    Tuple eval_expression(const ValueForm& form, ValueType type) const;
    Tuple eval_curve(const ValueForm& form, const std::vector<Tuple>& keys) const;

    const Globals* globals_;
    Word key_;
    const char* curve_variable_;
    std::map<std::string, std::shared_ptr<Variable>, std::less<>> variables_;
};

} // namespace mote
