#include "format/fields.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <stdexcept>

namespace mote {

Field& Field::unit(const char* text) {
    unit_text = text;
    return *this;
}

Field& Field::help(const char* text) {
    help_text = text;
    return *this;
}

Field& Field::at_least(double min) {
    allowed.min = min;
    return *this;
}

Field& Field::above(double min) {
    allowed.excludes_min = true;
    return at_least(min);
}

Field& Field::at_most(double max) {
    assert(max >= allowed.min);
    allowed.max = max;
    return *this;
}

Field& Field::required() {
    assert(default_json.empty());
    is_required = true;
    return *this;
}

Field& Field::as_name() {
    assert(type.kind == FieldType::Kind::text);
    is_name = true;
    return *this;
}

std::vector<std::string> Table::keys() const {
    std::vector<std::string> names;
    names.reserve(fields.size() + 1);
    for (const Field& field : fields)
        names.push_back(field.name);
    if (!family.empty())
        names.emplace_back("type");
    return names;
}

std::vector<const Table*> nested_tables(const Table& root) {
    std::vector<const Table*> tables{&root};
    for (size_t i = 0; i < tables.size(); ++i)
        for (const Field& field : tables[i]->fields)
            for (const Table* inner : field.type.tables)
                if (std::find(tables.begin(), tables.end(), inner) == tables.end())
                    tables.push_back(inner);
    return tables;
}

bool Object::has(std::string_view key) const {
    return std::any_of(present_keys.begin(), present_keys.end(),
                       [&](const auto& entry) { return entry.first == key; });
}

SourceLocation Object::location_of(std::string_view key) const {
    for (const auto& [name, offset] : present_keys)
        if (name == key)
            return {location.source, offset, location.pointer + '/' + name};
    return location;
}

void read_defaults(const Table& table, void* object) {
    for (const Field& field : table.fields) {
        if (field.default_json.empty())
            continue;
        Diagnostics errors;
        const auto json = parse_json(std::make_shared<Source>("", field.default_json), errors);
        if (!json || !field.read({&*json, {}, &errors, hash_text(field.name)}, field, object))
            throw std::logic_error("the default of " + table.title() + "." + field.name + " is invalid");
    }
}

bool read_fields(const Node& node, const Table& table, void* object, Object& base) {
    base.location = node.location;
    base.salt = node.salt;
    if (table.accepts_string && !node.is(Json::Kind::object))
        return table.fields.front().read(node, table.fields.front(), object);
    if (!node.is(Json::Kind::object))
        return node.fail_expecting("an object", fmt::format(R"(Write the {} as {{"{}": ...}}.)",
                                                            table.title(), table.keys().front()));

    const EnclosingObject enclosing{&table, node.enclosing};
    Node inside = node;
    inside.enclosing = &enclosing;
    const std::vector<Node> members =
        inside.members(table.keys(), "the " + table.title(),
                       [&](const std::string& key) { return suggest_for_unknown_key(key, enclosing); });
    base.has_errors = members.size() < node.size();
    const auto find_misspelt_key = [&](const Field& field) -> std::optional<Node> {
        constexpr size_t max_compared_keys = 64;
        const std::vector<std::string> keys = table.keys();
        for (size_t i = 0; members.size() < node.size() && i < std::min(node.size(), max_compared_keys); ++i)
            if (best_match(node.json->children[i].key, keys) == field.name)
                return inside[i];
        return {};
    };
    for (const Node& member : members) {
        const auto field =
            std::find_if(table.fields.begin(), table.fields.end(),
                         [&](const Field& candidate) { return candidate.name == member.json->key; });
        if (field == table.fields.end())
            continue;
        base.present_keys.emplace_back(field->name, member.location.offset);
        base.has_errors |= !field->read(member, *field, object);
    }

    // Read a field that declares names even if its key is misspelt. Otherwise every use of those names would
    // be reported as well.
    for (const Field& field : table.fields) {
        const bool declares_names = field.name == "name" || field.type.count == FieldType::Count::named;
        if (!base.has_errors || !declares_names || base.has(field.name))
            continue;
        if (auto member = find_misspelt_key(field)) {
            Diagnostics unreported;
            member->diagnostics = &unreported;
            if (member->is(field.name == "name" ? Json::Kind::string : Json::Kind::object))
                field.read(*member, field, object);
        }
    }

    for (const Field& field : table.fields) {
        if (!field.is_required || base.has(field.name))
            continue;
        base.has_errors = true;
        if (!find_misspelt_key(field))
            node.fail(Code::missing_key, fmt::format("the {} has no \"{}\"", table.title(), field.name),
                      fmt::format("Add \"{}\". {}", field.name, field.help_text));
    }
    return true;
}

} // namespace mote
