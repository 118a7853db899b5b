// Finds where a key belongs that was written at the wrong level.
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

// A table, and the JSON that leads to its keys from some table further out.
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

// The JSON that holds the key at the shallowest place below `from`, as a key or as a type.
std::optional<std::string> example_below(const Table& from, const std::string& key, KeyMatch match,
                                         int deepest) {
    std::vector<KeyRoute> routes{{&from, "", "", 0}};
    for (size_t next = 0; next < routes.size() && routes[next].depth < deepest; ++next) {
        const KeyRoute outer = routes[next];
        const size_t first_inner = routes.size();
        for (const Field& field : outer.table->fields)
            for (const Table* inner : field.type.tables)
                routes.push_back(outer.into(field, inner));
        for (size_t i = first_inner; i < routes.size(); ++i)
            if (!routes[i].table->family.empty() && match(key, {routes[i].table->name}))
                return routes[i].opening + "..." + routes[i].closing;
        for (size_t i = first_inner; i < routes.size(); ++i)
            if (const auto ours = match(key, routes[i].table->keys()); ours && *ours != "type")
                return fmt::format(R"({}"{}": ...{})", routes[i].opening, *ours, routes[i].closing);
    }
    return {};
}

std::optional<std::string> where_it_belongs(const std::string& key, const Surroundings& here, KeyMatch match,
                                            int deepest) {
    if (const auto example = example_below(*here.table, key, match, deepest))
        return fmt::format("It belongs further in: {}.", *example);
    for (const Surroundings* around = here.outer; around != nullptr; around = around->outer)
        if (const auto ours = match(key, around->table->keys()))
            return fmt::format("{} belongs further out, in the {}.", in_quotes(*ours),
                               around->table->title());
    // One of a family is more likely to have a key of its siblings than one of some other object.
    if (here.table->family.empty() && here.outer != nullptr)
        if (const auto example = example_below(*here.outer->table, key, match, 1))
            return fmt::format("It belongs in the {}, as {}.", here.outer->table->title(), *example);
    return {};
}

} // namespace

std::string remedy_for_key(const std::string& key, const Surroundings& surroundings) {
    const std::vector<std::string> keys = surroundings.table->keys();
    if (synonym_of(key, keys))
        return suggest(key, keys);
    if (closest_word(key, keys)) {
        const auto elsewhere = where_it_belongs(key, surroundings, same_word, 0);
        return suggest(key, keys) + (elsewhere ? " Otherwise: " + *elsewhere : "");
    }
    constexpr int deepest = 3;
    // The size or speed of a force or a shape is more likely one of its own fields than the emitter's.
    const bool has_own_words =
        !surroundings.table->family.empty() && surroundings.table->family != "renderer";
    for (const KeyMatch match : {same_word, synonym_of})
        if (const auto elsewhere = where_it_belongs(key, surroundings, match, deepest))
            return has_own_words ? suggest(key, keys) + " Otherwise: " + *elsewhere : *elsewhere;
    return suggest(key, keys);
}

} // namespace mote
