#pragma once

#include "format/diagnostics.hpp"

#include <optional>
#include <string>
#include <vector>

namespace mote {

// A JSON value that knows where it stands. An object keeps its members in order, repeats included.
struct Json {
    enum class Kind : uint8_t { null, boolean, number, string, array, object };

    Kind kind = Kind::null;
    uint32_t offset = 0;
    uint32_t key_offset = 0;
    double number = 0; // 0 or 1 for a boolean.
    std::string key;   // For a member of an object.
    std::string text;
    std::vector<Json> children;

    const Json* find(std::string_view member) const;
};

// Accepts comments and trailing commas. Stops at the first syntax error.
std::optional<Json> parse_json(const std::shared_ptr<const Source>& source, Diagnostics& diagnostics);

// The same, but it goes on past slips whose meaning is plain (a missing comma, a decimal comma, the wrong
// quotes), so that a value can come with errors.
std::optional<Json> parse_json_past_slips(const std::shared_ptr<const Source>& source,
                                          Diagnostics& diagnostics);

// A JSON string literal. Invalid UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

} // namespace mote
