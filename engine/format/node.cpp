#include "format/node.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace mote {
namespace {

std::string pointer_token(std::string_view key) {
    std::string token;
    for (const char c : key)
        token += c == '~' ? "~0" : c == '/' ? "~1" : std::string(1, c);
    return token;
}

std::string describe(const Json& json) {
    switch (json.kind) {
    case Json::Kind::null:
        return "null";
    case Json::Kind::boolean:
        return json.number != 0 ? "true" : "false";
    case Json::Kind::number:
        return fmt::format("the number {}", json.number);
    case Json::Kind::string:
        return "the text " + in_quotes(json.text);
    case Json::Kind::array:
        return fmt::format("a list of {}", json.children.size());
    case Json::Kind::object:
        break;
    }
    return "an object";
}

} // namespace

Node Node::operator[](size_t index) const {
    const Json& child = json->children[index];
    const std::string token = is(Json::Kind::object) ? pointer_token(child.key) : std::to_string(index);
    return {&child,
            {place.source, child.offset, place.pointer + '/' + token},
            diagnostics,
            hash_text(token, salt)};
}

std::optional<Node> Node::find(std::string_view key) const {
    const Json* member = json->find(key);
    if (member == nullptr)
        return {};
    return (*this)[static_cast<size_t>(member - json->children.data())];
}

bool Node::fail(Code code, std::string message, std::string help) const {
    diagnostics->report(code, place, std::move(message), std::move(help));
    return false;
}

bool Node::fail_expecting(std::string_view expected, std::string help) const {
    return fail(Code::wrong_type, fmt::format("expected {}, but found {}", expected, describe(*json)),
                std::move(help));
}

std::vector<Node> Node::members() const {
    std::vector<Node> result;
    std::unordered_set<std::string_view> seen;
    for (size_t i = 0; i < size(); ++i) {
        Node member = (*this)[i];
        if (seen.insert(member.json->key).second)
            result.push_back(std::move(member));
        else
            diagnostics->report(Code::repeated_key, member.key_place(),
                                "the key " + in_quotes(member.json->key) + " is repeated",
                                "Keep one of them.");
    }
    return result;
}

std::vector<Node> Node::members(const std::vector<std::string>& keys, std::string_view owner) const {
    std::vector<Node> result = members();
    std::erase_if(result, [&](const Node& member) {
        const std::string& key = member.json->key;
        if (std::find(keys.begin(), keys.end(), key) != keys.end())
            return false;
        diagnostics->report(Code::unknown_key, member.key_place(),
                            fmt::format("unknown key {} in {}", in_quotes(key), owner), suggest(key, keys));
        return true;
    });
    return result;
}

} // namespace mote
