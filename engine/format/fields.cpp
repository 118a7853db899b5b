#include "format/fields.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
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
    allowed.max = max;
    return *this;
}

Field& Field::required() {
    is_required = true;
    return *this;
}

bool Object::has(std::string_view key) const {
    return std::any_of(given.begin(), given.end(), [&](const auto& entry) { return entry.first == key; });
}

Place Object::place_of(std::string_view key) const {
    for (const auto& [name, offset] : given)
        if (name == key)
            return {place.source, offset, place.pointer + '/' + name};
    return place;
}

void read_defaults(const Table& table, void* object) {
    for (const Field& field : table.fields) {
        if (field.default_json.empty())
            continue;
        Diagnostics faults;
        const auto json = parse_json(std::make_shared<Source>("", field.default_json), faults);
        if (!json || !field.read({&*json, {}, &faults, hash_text(field.name)}, field, object))
            throw std::logic_error("the default of " + table.title() + "." + field.name + " is invalid");
    }
}

bool read_fields(const Node& node, const Table& table, void* object, Object& base) {
    base.place = node.place;
    base.salt = node.salt;
    if (!node.is(Json::Kind::object))
        return node.fail_expecting("an object",
                                   fmt::format("Write the {} as {{\"key\": value, ...}}.", table.title()));

    std::vector<std::string> keys;
    for (const Field& field : table.fields)
        keys.push_back(field.name);
    if (!table.family.empty())
        keys.emplace_back("type");

    const std::vector<Node> members = node.members(keys, "the " + table.title());
    base.faulty = members.size() < node.size();
    for (const Node& member : members) {
        const auto field =
            std::find_if(table.fields.begin(), table.fields.end(),
                         [&](const Field& candidate) { return candidate.name == member.json->key; });
        if (field == table.fields.end())
            continue;
        base.given.emplace_back(field->name, member.place.offset);
        base.faulty |= !field->read(member, *field, object);
    }

    for (const Field& field : table.fields) {
        if (!field.is_required || base.has(field.name))
            continue;
        base.faulty = true;
        const auto misspells_it = [&](const Json& member) {
            return closest_word(member.key, keys) == field.name;
        };
        if (std::none_of(node.json->children.begin(), node.json->children.end(), misspells_it))
            node.fail(Code::missing_key, fmt::format("the {} has no \"{}\"", table.title(), field.name),
                      "Add it. " + field.help_text);
    }
    return true;
}

} // namespace mote
