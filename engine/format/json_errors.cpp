#include "format/json_errors.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cassert>

namespace mote {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::array<std::string_view, 3> literals{"true", "false", "null"};

// Returns the offset just past the closing quote of the string that starts at `at`.
size_t end_of_string(std::string_view text, size_t at) {
    assert(at < text.size() && text[at] == '"');
    for (++at; at < text.size() && text[at] != '"'; ++at)
        if (text[at] == '\\')
            ++at;
    return std::min(at + 1, text.size());
}

bool has_digit_at(std::string_view text, size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

bool follows_decimal_comma(std::string_view text, size_t at) {
    return at >= 2 && has_digit_at(text, at) && text[at - 1] == ',' && has_digit_at(text, at - 2);
}

void repair_decimal_comma(std::string& text, size_t at) {
    // Treat a comma before three digits as a thousands separator and drop the group, so that an integer stays
    // an integer.
    const size_t digits = std::min(text.find_first_not_of(decimal_digits, at), text.size()) - at;
    const bool follows_zero =
        text[at - 2] == '0' && (at < 3 || decimal_digits.find(text[at - 3]) == std::string_view::npos);
    if (digits == 3 && !follows_zero)
        text.replace(at - 1, 4, "    ");
    else
        text[at - 1] = '.';
}

bool repair_quotes(std::string& text, size_t at) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 5> pairs{
        {{"“", "”"}, {"„", "“"}, {"‘", "’"}, {"”", "”"}, {"'", "'"}}};
    const std::string_view line = std::string_view(text).substr(at, text.find('\n', at) - at);
    for (const auto& [opening, closing] : pairs) {
        const size_t length =
            line.starts_with(opening) ? line.find(closing, opening.size()) : std::string_view::npos;
        if (length == std::string_view::npos)
            continue;
        text.replace(at, opening.size(), std::string(opening.size() - 1, ' ') + '"');
        text.replace(at + length, closing.size(), '"' + std::string(closing.size() - 1, ' '));
        return true;
    }
    return false;
}

// Returns the offset just past the string that starts at `at`, or 0 if no string starts and ends on that
// line.
size_t end_of_closed_string(std::string_view text, size_t at) {
    if (text[at] != '"')
        return 0;
    const size_t end = end_of_string(text, at);
    return end < text.size() && end <= text.find('\n', at) ? end : 0;
}

} // namespace

size_t end_of_token(std::string_view text, size_t at) {
    assert(at < text.size());
    if (text[at] == '"')
        return end_of_string(text, at);
    for (const std::string_view literal : literals)
        if (text.substr(at).starts_with(literal))
            return at + literal.size();
    if (text[at] != '-' && !has_digit_at(text, at))
        return at + 1;

    // The number grammar of RFC 8259, section 6. A leading 0 is the whole integer part.
    const auto skip_one_of = [&](std::string_view characters) {
        const bool found = at < text.size() && characters.find(text[at]) != std::string_view::npos;
        at += found ? 1 : 0;
        return found;
    };
    const auto skip_digits = [&] { at = std::min(text.find_first_not_of(decimal_digits, at), text.size()); };
    skip_one_of("-");
    if (!skip_one_of("0"))
        skip_digits();
    if (skip_one_of("."))
        skip_digits();
    if (skip_one_of("eE")) {
        skip_one_of("+-");
        skip_digits();
    }
    return at;
}

bool starts_member(std::string_view text, size_t at) {
    if (at >= text.size())
        return false;
    constexpr std::string_view word = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$";
    const size_t end = text[at] == '"' ? end_of_closed_string(text, at) : text.find_first_not_of(word, at);
    const size_t next = text.find_first_not_of(" \t\n", end);
    return end > at && next != std::string_view::npos && text[next] == ':';
}

bool starts_list_item(std::string_view text, size_t at) {
    if (at >= text.size() || starts_member(text, at))
        return false;
    if (text[at] == '"')
        return end_of_closed_string(text, at) != 0;
    // In [007] and [1 000], the extra digits are part of one badly written number.
    if (has_digit_at(text, at))
        return !has_digit_at(text, at - 1) && !(text[at] == '0' && has_digit_at(text, at + 1));
    return text[at] == '{' || text[at] == '[' || (text[at] == '-' && has_digit_at(text, at + 1)) ||
           std::ranges::any_of(literals, [&](auto literal) { return text.substr(at).starts_with(literal); });
}

ErrorText explain_syntax_error(std::string_view text, size_t at, std::string_view parser_message) {
    const std::string_view rest = text.substr(at);
    const auto starts_with = [&](std::initializer_list<std::string_view> starts) {
        return std::any_of(starts.begin(), starts.end(), [&](auto start) { return rest.starts_with(start); });
    };
    const auto parser_says = [&](std::string_view words) {
        return parser_message.find(words) != std::string_view::npos;
    };

    if (text.find_first_not_of(" \t\n") == std::string_view::npos)
        return {"the file is empty", R"(The smallest effect is {"emitters": [{"rate": 50}]}.)"};
    if (rest.empty())
        return {"the file ends in the middle of the JSON", "Close every { and [, or save the file again."};
    if (starts_with({"/*"}))
        return {"this comment is never closed", "End it with */."};
    if (starts_with({"<<<<<<<", "|||||||", "=======", ">>>>>>>"}))
        return {"a merge conflict marker is left in the file", "Resolve the conflict."};
    if (starts_with({"“", "”", "„", "‘", "’", "«", "»", "'"}))
        return {"JSON does not allow single or typographic quotes", "Use straight double quotes: \"."};
    if (starts_with({"−", "–", "—"}))
        return {"this is a typographic dash", "Write a minus sign as an ASCII hyphen: -."};
    if (starts_with({"，", "：", "｛", "｝", "［", "］"}))
        return {"this is full-width punctuation", "Type it again with a Latin keyboard layout."};
    if (starts_with({"\u200B", "\u200E", "\u200F", "\u2060", "\uFEFF"}))
        return {"there is an invisible character here", "Delete it, or type this part again."};
    if (starts_with({"```"}))
        return {"a Markdown code fence is left in the file", "Remove the lines of backticks."};
    if (starts_with({"NaN", "nan", "Infinity", "-Infinity", "inf"}))
        return {"JSON has no infinity and no NaN",
                R"(Write a number; for a lifetime, write "infinite" in quotes.)"};
    if (text.starts_with("version https://git-lfs"))
        return {"this is a Git LFS pointer, not the file itself", "Fetch the file with: git lfs pull"};
    if (starts_with({"\u00A0", "\u202F", "\u3000"}))
        return {"this is a non-breaking or wide space", "Replace it with an ordinary space."};
    if (follows_decimal_comma(text, at))
        return {"this number has a comma in it", "Write decimals with a point and no separators: 1500.5."};
    if (has_digit_at(text, at) && at > 0 && text[at - 1] == '0')
        return {"this number has a leading zero", "Write 7, not 007."};
    if (parser_says("number overflow"))
        return {"this number is too large", "Use a smaller number."};
    if (parser_says("invalid string")) {
        if (parser_says("backslash") || parser_says("\\u'") || parser_says("surrogate"))
            return {"this string has an invalid escape", R"(Write a backslash as \\, or use / in paths.)"};
        if (rest.substr(0, rest.find('\n')).find("”") != std::string_view::npos)
            return {"this string is closed by a typographic quote", "Use straight double quotes: \"."};
        return {"this string is not closed on its line, or contains a control character",
                R"(End it with ", and write a tab as \t.)"};
    }
    if (starts_with({".", "+"}) || parser_says("invalid number"))
        return {"this is not a JSON number", "Write numbers like 0.5, -2 or 1e3."};

    const std::string unexpected =
        "unexpected " + in_quotes(rest.substr(0, rest.find_first_of(" \t\n,:]}", 1)));
    if (parser_says("expected end of input"))
        return {unexpected + " after the end of the JSON", "Remove it, or look for an extra } above."};
    if (starts_with({";"}))
        return {unexpected, "JSON separates items with commas. Replace the semicolon with a comma."};
    if (parser_says("; expected string literal"))
        return {unexpected, "Write a key in double quotes here."};
    if (parser_says("expected ':'"))
        return {unexpected, "Add a colon after the key."};
    if (parser_says("expected ']'") || parser_says("expected '}'"))
        return {unexpected,
                fmt::format("Put a comma or a {} before it.", parser_says("expected ']'") ? ']' : '}')};
    return {unexpected, "Write a value here. Strings, colours and expressions need double quotes."};
}

bool repair_syntax_error(std::string& text, size_t at, bool is_in_object) {
    if (at == 0 || at >= text.size())
        return false;
    if (is_in_object && follows_decimal_comma(text, at)) {
        repair_decimal_comma(text, at);
        return true;
    }
    return repair_quotes(text, at);
}

} // namespace mote
