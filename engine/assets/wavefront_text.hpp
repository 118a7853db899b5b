#pragma once

#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

// The lexical rules that Wavefront OBJ and MTL files share.
namespace mote::wavefront {

using Words = std::vector<std::string_view>;

inline constexpr const char* number_help =
    "Write numbers like -1.5, with a decimal point and only spaces between them.";

// Splits a line at white space, up to any comment. The words point into the line.
inline Words split_words(std::string_view line) {
    Words words;
    for (size_t start = line.find_first_not_of(" \t"); start != std::string_view::npos;) {
        const size_t end = std::min(line.find_first_of(" \t", start), line.size());
        if (line[start] == '#')
            break;
        words.push_back(line.substr(start, end - start));
        start = line.find_first_not_of(" \t", end);
    }
    return words;
}

inline std::string_view trim_blanks(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

// Returns the rest of a line after one of its words. Names are read this way, as they may contain spaces and
// '#'.
inline std::string_view text_after(std::string_view line, std::string_view word) {
    return trim_blanks(line.substr(static_cast<size_t>(word.data() - line.data()) + word.size()));
}

// Returns whether the whole word is a number.
template <class Number>
bool parse_number(std::string_view word, Number& number) {
    word.remove_prefix(word.starts_with('+') ? 1 : 0);
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    return error == std::errc() && end == word.data() + word.size();
}

} // namespace mote::wavefront
