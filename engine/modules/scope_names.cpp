// Resolves the names in expressions: variables, attributes, named values, parameters and textures.
#include "format/limits.hpp"
#include "format/text.hpp"
#include "modules/scope.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// Reports a cycle at its first name in the file, so that it is one error wherever it is entered.
void report_name_cycle(std::span<const Globals::NameUse> cycle, Diagnostics& diagnostics) {
    const auto first = std::ranges::min_element(
        cycle, {}, [](const Globals::NameUse& use) { return use.entry->name_location.offset; });
    std::vector<std::string> names;
    for (size_t i = 0; i <= cycle.size(); ++i)
        names.push_back(cycle[(static_cast<size_t>(first - cycle.begin()) + i) % cycle.size()].entry->name);
    diagnostics.report(
        Code::name_cycle, first->entry->name_location,
        fmt::format("{} depends on itself: {}", in_quotes(names.front()), printable(join(names, " -> "))),
        R"(Break the cycle. A value that depends on its previous value belongs in "attributes".)");
}

} // namespace

void Globals::declare(const Named<AnyValue>& values) {
    for (const Entry<AnyValue>& entry : values)
        named_values[entry.name] = &entry;
}

bool Globals::declares(std::string_view name) const {
    return !is_reserved_name(name) &&
           (attributes.contains(name) || named_values.contains(name) || parameters.contains(name));
}

void Scope::define(std::string name, const Tuple& value) {
    variables_[std::move(name)] = std::make_shared<Variable>(Variable{{}, value});
    named_values_.clear();
}

void Scope::define_lazily(std::string name, std::function<Tuple()> compute) {
    variables_[std::move(name)] = std::make_shared<Variable>(Variable{std::move(compute), {}});
    named_values_.clear();
}

void Scope::define_group(VariableGroup find) {
    groups_.push_back(std::move(find));
    named_values_.clear();
}

Tuple Scope::variable(std::string_view name) const {
    const auto found = variables_.find(name);
    return (found != variables_.end() ? compute(*found->second, name, [] { return SourceLocation{}; })
                                      : find_in_groups(name))
        .value_or(Tuple());
}

std::optional<Tuple> Scope::compute(Variable& variable, std::string_view name,
                                    const ir::Locate& locate) const {
    if (variable.computing) {
        diagnostics().report(Code::misplaced_name, locate(),
                             in_quotes(name) + " depends on this field, which forms a cycle",
                             "Break the cycle: use a constant or a parameter in one of the fields.");
        return {};
    }
    if (!variable.value) {
        variable.computing = true;
        variable.value = variable.compute();
        variable.computing = false;
    }
    return variable.value;
}

std::optional<Tuple> Scope::find_in_groups(std::string_view name) const {
    for (size_t i = groups_.size(); i-- > 0;)
        if (const auto value = groups_[i](name))
            return value;
    return {};
}

std::optional<Tuple> Scope::look_up(std::string_view name, const ir::Locate& locate) const {
    const bool is_declared = globals_->declares(name),
               is_attribute = is_declared && globals_->attributes.contains(name);
    if (is_declared && !is_attribute) {
        if (const auto named = globals_->named_values.find(name); named != globals_->named_values.end())
            return look_up_named(*named->second, locate);
        return globals_->parameters.find(*globals_->used_parameters.emplace(name).first)->second;
    }
    if (globals_->checks_structure_only)
        return {};
    const std::string key = is_attribute ? attribute_key(name) : std::string(name);
    if (const auto found = variables_.find(key); found != variables_.end())
        return compute(*found->second, name, locate);
    if (const auto value = find_in_groups(key))
        return value;
    report_unavailable(name, locate);
    return {};
}

std::optional<Tuple> Scope::look_up_named(const Entry<AnyValue>& entry, const ir::Locate& locate) const {
    std::vector<Globals::NameUse>& open = globals_->open_names;
    globals_->used_entries.insert(&entry);
    if (const auto known = named_values_.find(&entry); known != named_values_.end())
        return known->second;
    if (const auto earlier = std::ranges::find(open, &entry, &Globals::NameUse::entry);
        earlier != open.end()) {
        report_name_cycle({earlier, open.end()}, diagnostics());
        return {};
    }
    if (open.size() + globals_->value_depth >= limits::name_depth) {
        diagnostics().report(
            Code::limit_exceeded, locate(),
            fmt::format("named values nest deeper than the limit of {} levels", limits::name_depth),
            "Merge some of the names.");
        return {};
    }
    const size_t errors_before = diagnostics().error_count();
    open.push_back({&entry, &locate});
    const Tuple value = eval_named(entry.value);
    open.pop_back();
    const bool is_usable =
        entry.valid && diagnostics().error_count() == errors_before && !globals_->checks_structure_only;
    return named_values_[&entry] = is_usable ? std::optional(value) : std::nullopt;
}

void Scope::report_unavailable(std::string_view name, const ir::Locate& locate) const {
    const std::string_view owner = name.substr(0, name.find('.'));
    const VariableInfo* const builtin = find_variable(owner);
    const bool is_attribute = globals_->attributes.contains(name);
    if (owner == "parent" && !is_attribute && find_in_groups("parent.id")) {
        diagnostics().report(
            Code::unknown_name, locate(),
            owner == name ? std::string(R"("parent" needs a member)")
                          : "the parent has no member " + in_quotes(name.substr(owner.size() + 1)),
            "Use parent.id, .age, .life, .position, .velocity, .color, or one of the parent's attributes.");
    } else if (builtin != nullptr || is_attribute) {
        // The mistake is where the outermost named value is used, since that value may be valid elsewhere.
        const Globals::NameUse* const use =
            globals_->open_names.empty() ? nullptr : &globals_->open_names.front();
        diagnostics().report(
            Code::misplaced_name, use != nullptr ? (*use->locate)() : locate(),
            (use != nullptr ? fmt::format("{} uses {}, which", in_quotes(use->entry->name), in_quotes(owner))
                            : in_quotes(owner)) +
                " is not available in this field",
            is_attribute ? "An attribute can be used in the fields of a shape or a particle."
                         : fmt::format("It can be used in {}.", builtin->where));
    } else if (globals_->textures.contains(name)) {
        diagnostics().report(Code::expression_type, locate(), in_quotes(name) + " is a texture, not a value",
                             fmt::format("Read it with sample({}, uv).", name));
    } else {
        std::vector<std::string> names{"pi"};
        for (const auto& entry : variables_)
            if (!entry.first.starts_with('@'))
                names.push_back(entry.first);
        for (const VariableInfo& variable : builtin_variables())
            if (!variables_.contains(variable.name) && find_in_groups(variable.name))
                names.emplace_back(variable.name);
        names.insert(names.end(), globals_->attributes.begin(), globals_->attributes.end());
        for (const auto& entry : globals_->named_values)
            names.emplace_back(entry.first);
        for (std::string& parameter : nearby_keys(globals_->parameters, std::string(name)))
            names.push_back(std::move(parameter));
        diagnostics().report(Code::unknown_name, locate(), "unknown name " + in_quotes(name),
                             suggest(name, names) + R"( Or declare it under "parameters" or "let".)");
    }
}

const Texture& Scope::resolve(const Texture& texture) const {
    const auto named = globals_->textures.find(texture.file);
    if (named == globals_->textures.end())
        return texture;
    globals_->used_entries.insert(named->second);
    if (texture.present_keys.size() > 1)
        diagnostics().report(Code::conflicting_keys, texture.location,
                             in_quotes(texture.file) + " is declared with its own settings",
                             R"(Write only its name here, and move the other keys to "textures".)");
    return named->second->value;
}

Tuple Scope::sample(const Texture& texture, Float u, Float v) const {
    return globals_->texture_reader->sample(texture, u, v, texture.location)
        .value_or(Tuple::of(4, [](size_t /*channel*/) { return 1; }));
}

std::optional<Tuple> Scope::sample_named(std::string_view name, const ir::Locate& locate, Float u,
                                         Float v) const {
    if (globals_->checks_structure_only)
        return {};
    if (const auto named = globals_->textures.find(name); named != globals_->textures.end()) {
        globals_->used_entries.insert(named->second);
        return globals_->texture_reader->sample(named->second->value, u, v, locate());
    }
    std::vector<std::string> names;
    for (const auto& entry : globals_->textures)
        names.emplace_back(entry.first);
    diagnostics().report(Code::unknown_name, locate(), "unknown texture " + in_quotes(name),
                         names.empty() ? fmt::format(R"(Declare it: "textures": {{"{}": "FILE.png"}}.)", name)
                                       : suggest(name, names));
    return {};
}

} // namespace mote
