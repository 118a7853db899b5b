#pragma once

#include "format/json.hpp"

#include <string>
#include <vector>

namespace mote {

// A JSON value on its way to becoming checked data.
struct Node {
    const Json* json;
    Place place;
    Diagnostics* diagnostics;
    uint32_t salt = 0; // Names the random stream of whatever is read from here.

    bool is(Json::Kind kind) const { return json->kind == kind; }
    size_t size() const { return json->children.size(); }
    Node operator[](size_t index) const;
    std::optional<Node> find(std::string_view key) const;
    Place key_place() const { return {place.source, json->key_offset, place.pointer}; }

    // These return false, so that a reader can `return node.fail(...)`.
    bool fail(Code code, std::string message, std::string help) const;
    bool fail_expecting(std::string_view expected, std::string help) const;

    // An object's members, after reporting and leaving out repeated keys.
    std::vector<Node> members() const;
    // The same, for an object that may have only the given keys. `owner` completes "unknown key in ...".
    std::vector<Node> members(const std::vector<std::string>& keys, std::string_view owner) const;
};

} // namespace mote
