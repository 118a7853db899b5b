#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote {

inline constexpr char32_t replacement_character = 0xFFFD;

// Appends a code point as UTF-8. Surrogates and values above U+10FFFF become U+FFFD.
void append_utf8(std::string& out, char32_t c);
// Decodes the code point at byte `at` and advances `at` past it. For malformed UTF-8, advances by one byte
// and returns nothing.
std::optional<char32_t> next_utf8(std::string_view text, size_t& at);

// Converts to Unicode Normalization Form C (UAX #15). Text from macOS is often in form D. Invalid UTF-8, and
// text with more than 64 consecutive combining marks, is returned unchanged.
std::string to_nfc(std::string_view text);
// Applies Unicode case folding and NFC, with the same exceptions as `to_nfc`.
std::string case_folded(std::string_view text);

// Returns the width in terminal columns: two for a wide character and zero for a combining one.
size_t display_width(std::string_view utf8);

} // namespace mote
