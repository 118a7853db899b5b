// Suggests the right object for a key that was written at the wrong nesting level.
#include "format/fields.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

using KeyMatch = std::optional<std::string> (*)(std::string_view, const std::vector<std::string>&);

std::optional<std::string> same_word(std::string_view word, const std::vector<std::string>& candidates) {
    const auto found = std::find(candidates.begin(), candidates.end(), word);
    return found != candidates.end() ? std::optional(*found) : std::nullopt;
}

// A nested table, with the JSON text that opens and closes the path to it from an outer table.
struct KeyRoute {
    const Table* table;
    std::string opening, closing;
    int depth;

    KeyRoute into(const Field& field, const Table* inner) const {
        using Count = FieldType::Count;
        const bool is_list = field.type.count == Count::list, is_named = field.type.count == Count::named;
        const bool needs_type = !inner->family.empty() && (field.type.default_type == nullptr ||
                                                           inner->name != field.type.default_type);
        return {inner,
                fmt::format(R"({}"{}": {}{{{})", opening, field.name,
                            is_list    ? "["
                            : is_named ? R"({"name": )"
                                       : "",
                            needs_type ? fmt::format(R"("type": "{}", )", inner->name) : ""),
                (is_list    ? "}]"
                 : is_named ? "}}"
                            : "}") +
                    closing,
                depth + 1};
    }
};

// Searches the tables nested in `from` breadth-first for `key`, as a key or a `type`, and returns example
// JSON.
std::optional<std::string> nested_example(const Table& from, const std::string& key, KeyMatch match,
                                          int max_depth) {
    std::vector<KeyRoute> routes{{&from, "", "", 0}};
    for (size_t next = 0; next < routes.size() && routes[next].depth < max_depth; ++next) {
        const KeyRoute outer = routes[next];
        const size_t first_inner = routes.size();
        for (const Field& field : outer.table->fields)
            for (const Table* inner : field.type.tables)
                routes.push_back(outer.into(field, inner));
        for (size_t i = first_inner; i < routes.size(); ++i)
            if (!routes[i].table->family.empty() && match(key, {routes[i].table->name}))
                return routes[i].opening + "..." + routes[i].closing;
        for (size_t i = first_inner; i < routes.size(); ++i)
            if (const auto canonical = match(key, routes[i].table->keys()); canonical && *canonical != "type")
                return fmt::format(R"({}"{}": ...{})", routes[i].opening, *canonical, routes[i].closing);
    }
    return {};
}

std::optional<std::string> suggest_other_object(const std::string& key, const EnclosingObject& here,
                                                KeyMatch match, int max_depth) {
    if (const auto example = nested_example(*here.table, key, match, max_depth))
        return fmt::format("This key belongs in a nested object: {}.", *example);
    for (const EnclosingObject* around = here.outer; around != nullptr; around = around->outer)
        if (const auto canonical = match(key, around->table->keys()))
            return fmt::format("{} belongs in the enclosing {}.", in_quotes(*canonical),
                               around->table->title());
    // Skip sibling objects for a polymorphic object: its stray key more likely comes from another type of the
    // same family.
    if (here.table->family.empty() && here.outer != nullptr)
        if (const auto example = nested_example(*here.outer->table, key, match, 1))
            return fmt::format("This key belongs in the {}, as {}.", here.outer->table->title(), *example);
    return {};
}

} // namespace

std::string suggest_for_unknown_key(const std::string& key, const EnclosingObject& enclosing) {
    const std::vector<std::string> keys = enclosing.table->keys();
    if (synonym_of(key, keys))
        return suggest(key, keys);
    if (closest_word(key, keys)) {
        const auto elsewhere = suggest_other_object(key, enclosing, same_word, 0);
        return suggest(key, keys) + (elsewhere ? " Otherwise: " + *elsewhere : "");
    }
    constexpr int max_depth = 3;
    // In a force or shape, a key such as "size" more likely means one of its own fields than the emitter's.
    const bool prefers_own_keys = !enclosing.table->family.empty() && enclosing.table->family != "renderer";
    for (const KeyMatch match : {same_word, synonym_of})
        if (const auto elsewhere = suggest_other_object(key, enclosing, match, max_depth))
            return prefers_own_keys ? suggest(key, keys) + " Otherwise: " + *elsewhere : *elsewhere;
    return suggest(key, keys);
}

} // namespace mote
