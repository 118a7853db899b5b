#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote {

inline constexpr char32_t replacement_character = 0xFFFD;

void append_utf8(std::string& out, char32_t c); // What is no character becomes U+FFFD.
// Reads one character and moves past it; past one byte, returning nothing, if it is malformed.
std::optional<char32_t> next_utf8(std::string_view text, size_t& at);

// These give text that is not UTF-8 back as it is.
std::string to_nfc(std::string_view text);      // Normal form C: macOS writes file names in form D.
std::string case_folded(std::string_view text); // Composed too.

// In a terminal's columns: two for a wide character, and none for a combining one.
size_t display_width(std::string_view utf8);

} // namespace mote
