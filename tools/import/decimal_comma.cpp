#include "import/decimal_comma.hpp"

#include "format/json_errors.hpp"
#include "import/source_field.hpp"

#include <algorithm>

namespace mote::importing {
namespace {

// Returns the characters from `at` that can be part of a number with one decimal comma.
std::string_view comma_number_at(std::string_view text, size_t at) {
    const size_t comma = text.find_first_not_of("-0123456789", at);
    if (comma == std::string_view::npos || text[comma] != ',')
        return {};
    return text.substr(at, text.find_first_not_of("+-0123456789eE", comma + 1) - at);
}

// Replaces the decimal comma in the value of each object member with a point, and returns the values'
// offsets.
std::vector<size_t> replace_decimal_commas(std::string& text) {
    std::vector<size_t> offsets;
    bool follows_colon = false;
    for (size_t at = 0; (at = text.find_first_not_of(" \t\n", at)) != std::string::npos;) {
        if (text.compare(at, 2, "//") == 0) {
            at = text.find('\n', at);
        } else if (text.compare(at, 2, "/*") == 0) {
            at = std::min(text.find("*/", at + 2), text.size()) + 2;
        } else {
            if (follows_colon && parse_decimal_comma(comma_number_at(text, at))) {
                text[text.find(',', at)] = '.';
                offsets.push_back(at);
            }
            follows_colon = text[at] == ':';
            at = text[at] == '"' ? end_of_token(text, at) : at + 1;
        }
    }
    return offsets;
}

// Turns the numbers at the ascending `offsets` into strings that hold their original text.
void restore_decimal_commas(Json& json, std::string_view text, const std::vector<size_t>& offsets) {
    if (std::ranges::binary_search(offsets, size_t{json.offset})) {
        json.kind = Json::Kind::string;
        json.text = comma_number_at(text, json.offset);
    }
    for (Json& child : json.children)
        restore_decimal_commas(child, text, offsets);
}

} // namespace

std::optional<CommaNumber> parse_decimal_comma(std::string_view text) {
    text = trimmed(text);
    const size_t comma = text.find(',');
    const auto has_digit_at = [&](size_t at) {
        return at < text.size() && text[at] >= '0' && text[at] <= '9';
    };
    if (comma == std::string_view::npos || !has_digit_at(comma - 1) || !has_digit_at(comma + 1))
        return {};
    const std::optional<double> value = parse_number(std::string(text).replace(comma, 1, "."));
    if (!value)
        return {};
    // A thousands separator follows one to three digits, of which the first is not 0, and precedes three.
    const size_t first_digit = text.find_first_not_of("+-");
    return CommaNumber{*value, comma - first_digit <= 3 && text[first_digit] != '0' &&
                                   text.size() == comma + 4 && has_digit_at(comma + 2)};
}

bool has_decimal_comma(const Json& json) {
    const std::optional<CommaNumber> number = parse_decimal_comma(json.text);
    return (number && !number->is_ambiguous) || std::ranges::any_of(json.children, has_decimal_comma);
}

std::optional<Json> parse_json_with_decimal_commas(const std::shared_ptr<const Source>& source,
                                                   Diagnostics& diagnostics) {
    std::string text = source->text();
    const std::vector<size_t> offsets = replace_decimal_commas(text);
    std::optional<Json> json = parse_json(
        offsets.empty() ? source : std::make_shared<const Source>(source->path(), text), diagnostics);
    if (json)
        restore_decimal_commas(*json, source->text(), offsets);
    return json;
}

} // namespace mote::importing
