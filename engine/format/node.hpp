#pragma once

#include "format/json.hpp"

#include <functional>
#include <string>
#include <vector>

namespace mote {

struct Table; // fields.hpp

// The objects that a value stands in, from the nearest outward.
struct Surroundings {
    const Table* table;
    const Surroundings* outer;
};

// A JSON value on its way to becoming checked data.
struct Node {
    const Json* json;
    SourceLocation location;
    Diagnostics* diagnostics;
    uint32_t salt = 0; // Names the random stream of whatever is read from here.
    const Surroundings* surroundings = nullptr;

    bool is(Json::Kind kind) const { return json->kind == kind; }
    size_t size() const { return json->children.size(); }
    Node operator[](size_t index) const;
    std::optional<Node> find(std::string_view key) const;
    SourceLocation key_location() const { return {location.source, json->key_offset, location.pointer}; }

    // These return false, so that a reader can `return node.fail(...)`.
    bool fail(Code code, std::string message, std::string help) const;
    bool fail_expecting(std::string_view expected, std::string help) const;

    // An object's members, after reporting and leaving out repeated keys.
    std::vector<Node> members() const;
    // The same, for an object that may have only the given keys. `owner` completes "unknown key in ...".
    // `remedy` is for an unknown key; by default, the likely one of `keys` is suggested.
    std::vector<Node> members(const std::vector<std::string>& keys, std::string_view owner,
                              const std::function<std::string(const std::string&)>& remedy = {}) const;

    // Whether this is a list that is spaced like [0, 1,5, 0].
    bool seems_to_have_decimal_comma() const;
};

} // namespace mote
