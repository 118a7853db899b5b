#include "format/codecs.hpp"

#include "format/text.hpp"
#include "format/unicode.hpp"

#include <fmt/core.h>

#include <cassert>
#include <unordered_map>

namespace mote {

std::optional<size_t> choose_variant(Node& node, const std::vector<const Table*>& tables,
                                     const char* default_type, Json& expanded) {
    assert(!tables.empty());
    std::vector<std::string> types;
    types.reserve(tables.size());
    for (const Table* table : tables)
        types.push_back(table->name);
    const std::string& family = tables.front()->family;

    size_t index = 0;
    if (node.is(Json::Kind::string)) {
        if (!read_choice(node, types, index))
            return {};
        expanded.kind = Json::Kind::object;
        node.json = &expanded;
        return index;
    }
    if (!node.is(Json::Kind::object)) {
        node.fail_expecting("a " + family, fmt::format(R"(Write it like {{"type": "{}"}}.)", types.front()));
        return {};
    }
    if (const auto type = node.find("type"))
        return read_choice(*type, types, index) ? std::optional(index) : std::nullopt;
    // Report only a misspelt "type" key: the other keys cannot be checked until the type is known.
    for (size_t i = 0; i < node.size(); ++i) {
        if (const Node member = node[i]; best_match(member.json->key, {"type"})) {
            node.diagnostics->report(
                Code::unknown_key, member.key_location(),
                fmt::format("unknown key {} in the {}", in_quotes(member.json->key), family),
                suggest(member.json->key, {"type"}));
            return {};
        }
    }
    for (; default_type != nullptr && index < types.size(); ++index)
        if (types[index] == default_type)
            return index;
    node.fail(Code::missing_key, fmt::format(R"(this {} has no "type")", family), suggest("", types));
    return {};
}

std::optional<std::vector<Node>> list_items(const Node& node, const Field& field) {
    std::vector<Node> items;
    if (node.is(Json::Kind::array)) {
        for (size_t i = 0; i < node.size(); ++i)
            items.push_back(node[i]);
    } else if (field.type.count == FieldType::Count::one_or_list) {
        items.push_back(node);
    } else {
        node.fail_expecting("a list", "Put the value in square brackets: [...].");
        return {};
    }

    std::unordered_map<std::string, uint32_t> seen;
    for (Node& item : items) {
        const Json* label = item.json->find("name");
        label = label != nullptr ? label : item.json->find("type");
        const std::string text = to_nfc(label != nullptr ? label->text : item.json->text);
        item.salt = hash_text(text, node.salt + seen[text]++);
    }
    return items;
}

} // namespace mote
