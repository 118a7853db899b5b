#pragma once

#include "ir/expression.hpp"
#include "modules/texture.hpp"
#include "modules/variables.hpp"

#include <map>

namespace mote {

using ir::Flag, ir::Float, ir::Pose, ir::Rotation, ir::Tuple, ir::Vec3, ir::Word;

// The state that all expressions of one effect file share within one graph.
struct Globals {
    Diagnostics* diagnostics;
    Word seed;
    // A value is nullopt if its declaration has errors.
    std::map<std::string, std::optional<Tuple>, std::less<>> parameters;
    std::map<std::string_view, const Entry<AnyValue>*> named_values = {}; // From `let`.
    std::map<std::string_view, const Entry<Texture>*> textures = {};
    std::set<std::string_view> attributes = {};
    TextureReader* texture_reader = nullptr;
    // If set, every name is unknown and that is no error. This checks only syntax and cycles.
    bool checks_structure_only = false;

    mutable std::set<std::string, std::less<>> used_parameters = {};
    mutable std::set<const void*> used_entries = {}; // Of `named_values` and `textures`.
    struct NameUse {
        const Entry<AnyValue>* entry;
        const ir::Locate* locate;
    };
    // The named values that are being evaluated, outermost first.
    mutable std::vector<NameUse> open_names = {};
    mutable int expression_depth = 0;
    mutable size_t value_depth = 0;

    // Adds named values, which hide any of the same names.
    void declare(const Named<AnyValue>& values);
    bool declares(std::string_view name) const;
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

    // Built-in variables have their own names, and an attribute has its `attribute_key`.
    void define(std::string name, const Tuple& value);
    static std::string attribute_key(std::string_view name) { return '@' + std::string(name); }
    // Defines a variable that is computed at its first use, so that fields can refer to each other in any
    // order. A cycle is reported as an error.
    void define_lazily(std::string name, std::function<Tuple()> compute);
    // Defines a group of variables that are rarely used. `find` returns one, or nothing for any other name.
    using VariableGroup = std::function<std::optional<Tuple>(std::string_view name)>;
    void define_group(VariableGroup find);
    // Returns a variable that is defined in this scope, even if a declared name hides it.
    Tuple variable(std::string_view name) const;
    // Changes the default variable of curves in this scope.
    Scope& with_curves_over(const char* curve_variable) {
        curve_variable_ = curve_variable;
        named_values_.clear();
        return *this;
    }
    Scope& with_curves_over_life() { return with_curves_over("life"); }

    Float eval(const NumberValue& value) const;
    std::array<Float, 2> eval(const PairValue& value) const;
    Vec3 eval(const VectorValue& value) const;
    std::array<Float, 4> eval(const ColorValue& value) const;
    Flag eval(const ConditionValue& value) const;
    Tuple eval(const AnyValue& value) const { return eval(*value.form, ValueType::any); }
    // Evaluates a value of `let` or of an attribute, which is a colour if it contains a hex colour.
    Tuple eval_named(const AnyValue& value) const;
    // Returns the effect's texture that `texture` names, or else `texture` itself.
    const Texture& resolve(const Texture& texture) const;
    // Returns a texture's straight RGBA, or white after reporting an error.
    Tuple sample(const Texture& texture, Float u, Float v) const;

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
    std::optional<Tuple> look_up_named(const Entry<AnyValue>& entry, const ir::Locate& locate) const;
    std::optional<Tuple> compute(Variable& variable, std::string_view name, const ir::Locate& locate) const;
    std::optional<Tuple> find_in_groups(std::string_view name) const;
    void report_unavailable(std::string_view name, const ir::Locate& locate) const;
    std::optional<Tuple> sample_named(std::string_view name, const ir::Locate& locate, Float u,
                                      Float v) const;
    Tuple eval(const ValueForm& form, ValueType type) const;
    Tuple eval_expression(const ValueForm& form, ValueType type) const;
    Tuple eval_curve(const ValueForm& form, const std::vector<Tuple>& keys) const;

    const Globals* globals_;
    Word key_;
    const char* curve_variable_;
    std::map<std::string, std::shared_ptr<Variable>, std::less<>> variables_;
    std::vector<VariableGroup> groups_;
    // Evaluating each name once keeps a chain of names from taking exponential time.
    mutable std::map<const Entry<AnyValue>*, std::optional<Tuple>> named_values_;
};

} // namespace mote
