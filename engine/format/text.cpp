#include "format/text.hpp"

#include "format/unicode.hpp"

#include <algorithm>

namespace mote {

size_t count_characters(std::string_view utf8) {
    return utf8.size() - static_cast<size_t>(std::count_if(utf8.begin(), utf8.end(), is_continuation_byte));
}

std::string printable(std::string_view text) {
    std::string out;
    for (size_t at = 0; at < text.size();) {
        const char32_t c = next_utf8(text, at).value_or(replacement_character);
        const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0);
        const bool bidirectional = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
        const bool ends_line = c == 0x2028 || c == 0x2029, not_in_xml = c == 0xFFFE || c == 0xFFFF;
        const bool is_unsafe = control || bidirectional || ends_line || not_in_xml;
        append_utf8(out, c == '\t' ? U' ' : is_unsafe ? replacement_character : c);
    }
    return out;
}

std::string in_quotes(std::string_view text) {
    size_t end = std::min<size_t>(text.size(), 160);
    while (end > 0 && end < text.size() && is_continuation_byte(text[end]))
        --end;
    return '"' + printable(text.substr(0, end)) + (end < text.size() ? "...\"" : "\"");
}

std::string lower_case(std::string text) {
    for (char& c : text)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return text;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
    std::string out;
    for (size_t i = 0; i < words.size(); ++i)
        out.append(i > 0 ? separator : "").append(words[i]);
    return out;
}

std::string format_count(uint64_t count, std::string_view noun) {
    return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

uint32_t hash_text(std::string_view text, uint32_t seed) {
    uint32_t hash = 2166136261U ^ (seed * 0x9E3779B9U);
    for (const unsigned char byte : text)
        hash = (hash ^ byte) * 16777619U;
    return hash;
}

} // namespace mote
