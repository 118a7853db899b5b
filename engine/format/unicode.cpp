#include "format/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <memory>

namespace mote {
namespace {

const utf8proc_uint8_t* code_units_of(std::string_view text) {
    return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

// utf8proc sorts a run of combining marks in quadratic time, so the run's length is checked first. No
// language needs this many: the Stream-Safe Text Format (UAX #15, section 13) allows 30.
bool has_too_many_marks(std::string_view text) {
    constexpr size_t max_marks = 64;
    size_t marks = 0;
    for (size_t at = 0; at < text.size() && marks <= max_marks;) {
        const utf8proc_category_t category = utf8proc_category(
            static_cast<utf8proc_int32_t>(next_utf8(text, at).value_or(replacement_character)));
        marks = category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ? marks + 1 : 0;
    }
    return marks > max_marks;
}

std::string normalize_utf8(std::string_view text, int options) {
    if (has_too_many_marks(text))
        return std::string(text);
    utf8proc_uint8_t* result = nullptr;
    const utf8proc_ssize_t size =
        utf8proc_map(code_units_of(text), static_cast<utf8proc_ssize_t>(text.size()), &result,
                     static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(result, std::free);
    return size < 0 ? std::string(text)
                    : std::string(reinterpret_cast<const char*>(result), static_cast<size_t>(size));
}

} // namespace

void append_utf8(std::string& out, char32_t c) {
    if (c < 0x80) {
        out += static_cast<char>(c);
        return;
    }
    const bool is_scalar_value = c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF);
    std::array<utf8proc_uint8_t, 4> units{};
    const utf8proc_ssize_t size = utf8proc_encode_char(
        static_cast<utf8proc_int32_t>(is_scalar_value ? c : replacement_character), units.data());
    out.append(reinterpret_cast<const char*>(units.data()), static_cast<size_t>(size));
}

std::optional<char32_t> next_utf8(std::string_view text, size_t& at) {
    assert(at < text.size());
    utf8proc_int32_t c = code_units_of(text)[at];
    const utf8proc_ssize_t size =
        c < 0x80
            ? 1
            : utf8proc_iterate(code_units_of(text) + at, static_cast<utf8proc_ssize_t>(text.size() - at), &c);
    at += size > 0 ? static_cast<size_t>(size) : 1;
    return size > 0 ? std::optional(static_cast<char32_t>(c)) : std::nullopt;
}

std::string to_nfc(std::string_view text) {
    const bool is_ascii = std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
    return is_ascii ? std::string(text) : normalize_utf8(text, 0);
}

std::string case_folded(std::string_view text) { return normalize_utf8(text, UTF8PROC_CASEFOLD); }

size_t display_width(std::string_view utf8) {
    size_t width = 0;
    for (size_t at = 0; at < utf8.size();)
        width += static_cast<size_t>(utf8proc_charwidth(
            static_cast<utf8proc_int32_t>(next_utf8(utf8, at).value_or(replacement_character))));
    return width;
}

} // namespace mote
