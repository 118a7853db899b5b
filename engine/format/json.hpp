#pragma once

#include "format/diagnostics.hpp"

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace mote {

// A JSON value with its position in the source. An object keeps its members in order, including duplicates.
struct Json {
    enum class Kind : uint8_t { null, boolean, number, string, array, object };

    Kind kind = Kind::null;
    uint32_t offset = 0;     // Byte offset of the value in the decoded text.
    uint32_t key_offset = 0; // Byte offset of the key, for an object member.
    double number = 0;       // 0 or 1 for a boolean.
    std::string key;         // Empty unless the value is an object member.
    std::string text;
    std::vector<Json> children;

    // Returns the first member with this key, or null if there is none or this is not an object.
    const Json* find(std::string_view member) const;
    Json* find(std::string_view member) { return const_cast<Json*>(std::as_const(*this).find(member)); }
};

// Parses JSON with comments and trailing commas. Reports the first syntax error and returns nothing.
std::optional<Json> parse_json(const std::shared_ptr<const Source>& source, Diagnostics& diagnostics);

// Like `parse_json`, but recovers from unambiguous typos (a missing comma, a decimal comma, the wrong
// quotes), so it can both report errors and return a value.
std::optional<Json> parse_json_with_recovery(const std::shared_ptr<const Source>& source,
                                             Diagnostics& diagnostics);

// Returns `text` as a JSON string literal. Invalid UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

} // namespace mote
