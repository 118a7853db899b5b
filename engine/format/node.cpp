#include "format/node.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <unordered_set>

namespace mote {
namespace {

// Keys are limited because the JSON Pointer of every nested value contains a copy of the key.
constexpr size_t max_key_bytes = 1024;

std::string describe(const Json& json) {
    switch (json.kind) {
    case Json::Kind::null:
        return "null";
    case Json::Kind::boolean:
        return json.number != 0 ? "true" : "false";
    case Json::Kind::number:
        return fmt::format("the number {}", json.number);
    case Json::Kind::string:
        return "the string " + in_quotes(json.text);
    case Json::Kind::array:
        return "a list of " + format_count(json.children.size(), "item");
    case Json::Kind::object:
        break;
    }
    return "an object";
}

} // namespace

Node Node::operator[](size_t index) const {
    assert(index < size());
    const Json& child = json->children[index];
    const std::string token = is(Json::Kind::object) ? pointer_token(child.key) : std::to_string(index);
    return {&child,
            {location.source, child.offset, location.pointer + '/' + token},
            diagnostics,
            hash_text(token, salt),
            enclosing};
}

std::optional<Node> Node::find(std::string_view key) const {
    const Json* member = json->find(key);
    if (member == nullptr)
        return {};
    return (*this)[static_cast<size_t>(member - json->children.data())];
}

bool Node::fail(Code code, std::string message, std::string help) const {
    if (seems_to_have_decimal_comma())
        help = "A decimal comma splits a number in two: write 1.5, not 1,5. " + help;
    diagnostics->report(code, location, std::move(message), std::move(help));
    return false;
}

bool Node::fail_expecting(std::string_view expected, std::string help) const {
    if (is(Json::Kind::null) && !json->key.empty())
        help += " To use the default, omit the key.";
    return fail(Code::wrong_type, fmt::format("expected {}, but found {}", expected, describe(*json)),
                std::move(help));
}

std::vector<Node> Node::members() const {
    std::vector<Node> result;
    std::unordered_set<std::string_view> seen;
    for (size_t i = 0; i < size() && !diagnostics->is_full(); ++i) {
        Node member = (*this)[i];
        if (member.json->key.size() > max_key_bytes)
            diagnostics->report(Code::limit_exceeded, member.key_location(),
                                fmt::format("this key is longer than the limit of {} bytes", max_key_bytes),
                                "Use a shorter key.");
        else if (seen.insert(member.json->key).second)
            result.push_back(std::move(member));
        else
            diagnostics->report(Code::repeated_key, member.key_location(),
                                "the key " + in_quotes(member.json->key) + " is repeated",
                                "Remove one of the duplicates.");
    }
    return result;
}

std::vector<Node> Node::members(const std::vector<std::string>& keys, std::string_view owner,
                                const std::function<std::string(const std::string&)>& suggest_key) const {
    std::vector<Node> result = members();
    std::erase_if(result, [&](const Node& member) {
        const std::string& key = member.json->key;
        if (std::find(keys.begin(), keys.end(), key) != keys.end())
            return false;
        if (!diagnostics->is_full())
            diagnostics->report(Code::unknown_key, member.key_location(),
                                fmt::format("unknown key {} in {}", in_quotes(key), owner),
                                suggest_key ? suggest_key(key) : suggest(key, keys));
        return true;
    });
    return result;
}

bool Node::seems_to_have_decimal_comma() const {
    if (!is(Json::Kind::array) || !location.source)
        return false;
    const std::string& text = location.source->text();
    bool has_tight_comma = false, has_spaced_comma = false, was_tight = false;
    for (size_t i = 0; i < size(); ++i) {
        const Json& item = json->children[i];
        const bool is_number = item.kind == Json::Kind::number, is_tight = text[item.offset - 1] == ',';
        // A decimal point elsewhere in the list, or two commas in one number, rules out a decimal comma.
        if ((is_number && item.number != std::floor(item.number)) || (is_tight && was_tight))
            return false;
        has_spaced_comma |= i > 0 && !is_tight;
        has_tight_comma |= i > 0 && is_tight && is_number && item.number >= 0 &&
                           json->children[i - 1].kind == Json::Kind::number;
        was_tight = is_tight;
    }
    return has_tight_comma && has_spaced_comma;
}

} // namespace mote
