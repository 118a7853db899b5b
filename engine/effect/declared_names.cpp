#include "effect/declared_names.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

using NameKinds = std::map<std::string_view, const char*>;

template <class T>
void limit_count(Named<T>& entries, size_t limit, const char* key, Diagnostics& diagnostics) {
    if (entries.size() <= limit)
        return;
    diagnostics.report(Code::limit_exceeded, entries[limit].name_location,
                       fmt::format(R"("{}" has more than the limit of {} names)", key, limit),
                       "Declare fewer.");
    entries.erase(entries.begin() + static_cast<ptrdiff_t>(limit), entries.end());
}

// Checks one group of names against those in `taken`, and returns the group's own.
template <class T>
NameKinds check_names(const Named<T>& entries, const char* noun,
                      std::initializer_list<const NameKinds*> taken, Diagnostics& diagnostics) {
    NameKinds names;
    for (const Entry<T>& entry : entries) {
        if (diagnostics.is_full())
            break;
        const std::string& name = entry.name;
        if (!ir::is_identifier(name))
            diagnostics.report(Code::bad_name, entry.name_location,
                               in_quotes(name) + " cannot be used in an expression",
                               "Use ASCII letters, digits and _, and do not start with a digit.");
        else if (!std::is_same_v<T, Texture> && is_reserved_name(name))
            diagnostics.report(Code::bad_name, entry.name_location, in_quotes(name) + " is a built-in name",
                               fmt::format("Rename the {}.", noun));
        for (const NameKinds* others : taken)
            if (const auto other = others->find(name); other != others->end())
                diagnostics.report(
                    Code::repeated_name, entry.name_location,
                    fmt::format("there is already a {} named {}", other->second, in_quotes(name)),
                    "Rename one of them.");
        names.emplace(name, noun);
    }
    return names;
}

// Evaluates `values` without any variables, so that errors are found even in those that nothing uses.
void check_structure(const Named<AnyValue>& of_effect, const Named<AnyValue>& values,
                     Diagnostics& diagnostics) {
    if (values.empty())
        return;
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    Globals globals{.diagnostics = &diagnostics, .seed = 0U, .parameters = {}, .checks_structure_only = true};
    globals.declare(of_effect);
    globals.declare(values);
    const Scope scope(globals, 0U, "time");
    try {
        for (const Entry<AnyValue>& entry : values)
            scope.eval_named(entry.value);
    } catch (const ir::CodeLimitError& error) {
        diagnostics.report(Code::limit_exceeded, values.front().name_location, error.what(),
                           "Use fewer curve keys and choices.");
    }
}

} // namespace

void check_declared_names(EffectDefinition& effect, Diagnostics& diagnostics) {
    limit_count(effect.named_values, limits::declared_names, "let", diagnostics);
    limit_count(effect.textures, limits::declared_names, "textures", diagnostics);
    const NameKinds parameters = check_names(effect.parameters, "parameter", {}, diagnostics);
    check_names(effect.named_values, "value", {&parameters}, diagnostics);
    check_names(effect.textures, "texture", {}, diagnostics);
    check_structure({}, effect.named_values, diagnostics);
    // An emitter's names may hide the effect's named values, but not its parameters, which a host sets.
    for (Emitter& emitter : effect.emitters) {
        limit_count(emitter.named_values, limits::declared_names, "let", diagnostics);
        limit_count(emitter.attributes, limits::attributes, "attributes", diagnostics);
        const NameKinds values = check_names(emitter.named_values, "value", {&parameters}, diagnostics);
        check_names(emitter.attributes, "attribute", {&parameters, &values}, diagnostics);
        check_structure(effect.named_values, emitter.named_values, diagnostics);
    }
}

} // namespace mote
