#pragma once

#include "format/fields.hpp"
#include "ir/expression.hpp"

#include <map>

namespace mote {

using ir::Flag, ir::Float, ir::Pose, ir::Rotation, ir::Tuple, ir::Vec3, ir::Word;

// A built-in variable of the expression language, for the reference and for diagnostics.
struct VariableInfo {
    const char* name;
    const char* where; // Completes "it can be used in ...".
    const char* help;
};
std::span<const VariableInfo> builtin_variables();

// The state that all expressions of one effect file share within one graph.
struct Globals {
    Diagnostics* diagnostics;
    Word seed;
    std::map<std::string, std::optional<Tuple>, std::less<>>
        parameters; // A value is nullopt if its declaration has errors.
    mutable std::set<std::string, std::less<>> used_parameters = {};
};

enum class Space { world, local };
inline std::vector<std::string> choices(Space /*tag*/) { return {"world", "local"}; }

// Compiles field values to IR, using a set of variables and a random key. An invalid value is reported and
// evaluates to 1, so that tracing continues and finds further errors.
class Scope {
public:
    // `key` selects the random numbers: it identifies a particle, or a copy of the emitter. A curve without
    // "over" is evaluated over the variable `curve_variable`.
    Scope(const Globals& globals, Word key, const char* curve_variable);

    void define(const char* name, const Tuple& value);
    // Defines a variable that is computed at its first use, so that fields can refer to each other in any
    // order. A cycle is reported as an error.
    void define_lazily(const char* name, std::function<Tuple()> compute);
    Tuple variable(const char* name) const;
    // Changes the default variable of curves in this scope.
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

    // Evaluates a field that must be the same for all particles, and reports an error if it varies.
    Float eval_uniform(const NumberValue& value) const;
    Diagnostics& diagnostics() const { return *globals_->diagnostics; }

    // Returns a uniform random number in [0, 1) that depends only on the seed, the key, `owner` and `draw`.
    Float random(const Object& owner, uint32_t draw) const { return random(owner.salt, draw); }
    // Returns a seed that is specific to `owner`, and the same for all particles.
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
