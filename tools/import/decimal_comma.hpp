#pragma once

#include "format/json.hpp"

// Reads numbers such as 0,5, which an editor writes when it formats them for the user's locale.
namespace mote::importing {

struct CommaNumber {
    double value;
    bool is_ambiguous; // The comma could also be a thousands separator, as in 1,250.
};

// Parses a number that has one comma between two digits, and no point.
std::optional<CommaNumber> parse_decimal_comma(std::string_view text);

// Returns whether any string in the tree is a number with an unambiguous decimal comma.
bool has_decimal_comma(const Json& json);

// Like `parse_json`, but also accepts an object member such as "alpha": 0,5 and returns its value as the
// string "0,5". In a list, a comma always separates items.
std::optional<Json> parse_json_with_decimal_commas(const std::shared_ptr<const Source>& source,
                                                   Diagnostics& diagnostics);

} // namespace mote::importing
