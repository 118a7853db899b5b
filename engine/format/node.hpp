#pragma once

#include "format/json.hpp"

#include <functional>
#include <string>
#include <vector>

namespace mote {

struct Table; // Defined in fields.hpp.

// A linked list of the field tables of the objects that contain a value, innermost first.
struct EnclosingObject {
    const Table* table;
    const EnclosingObject* outer;
};

// A JSON value that is being read, with the context needed to report errors in it.
struct Node {
    const Json* json;
    SourceLocation location;
    Diagnostics* diagnostics;
    uint32_t salt = 0; // Seeds the random stream of the value. It is a hash of the path to the value.
    const EnclosingObject* enclosing = nullptr;

    bool is(Json::Kind kind) const { return json->kind == kind; }
    size_t size() const { return json->children.size(); }
    Node operator[](size_t index) const;
    std::optional<Node> find(std::string_view key) const;
    SourceLocation key_location() const { return {location.source, json->key_offset, location.pointer}; }

    // Reports a diagnostic at this value. Always returns false, so that a reader can `return node.fail(...)`.
    bool fail(Code code, std::string message, std::string help) const;
    // Reports a `wrong_type` error, "expected <expected>, but found ...". Always returns false.
    bool fail_expecting(std::string_view expected, std::string help) const;

    // Returns an object's members. Duplicate and overlong keys are reported and omitted.
    std::vector<Node> members() const;
    // Also reports and omits members whose key is not in `keys`. `owner` completes "unknown key in ...".
    // `suggest_key` returns the help for an unknown key; the default suggests the best match in `keys`.
    std::vector<Node> members(const std::vector<std::string>& keys, std::string_view owner,
                              const std::function<std::string(const std::string&)>& suggest_key = {}) const;

    // Returns whether this is an array whose spacing suggests a decimal comma, such as [0, 1,5, 0].
    bool seems_to_have_decimal_comma() const;
};

} // namespace mote
