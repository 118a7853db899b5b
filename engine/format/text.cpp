#include "format/text.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace mote {
namespace {

constexpr char32_t replacement = 0xFFFD;

void append_utf8(std::string& out, char32_t c) {
    if (c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF))
        c = replacement;
    const unsigned trailing = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
    out += static_cast<char>(lead[trailing] | (c >> (6 * trailing)));
    for (unsigned i = trailing; i-- > 0;)
        out += static_cast<char>(0x80U | ((c >> (6 * i)) & 0x3FU));
}

// Reads one character and moves past it; past one byte, returning nothing, if it is malformed.
std::optional<char32_t> next_utf8(std::string_view text, size_t& at) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    if (lead < 0x80)
        return lead;
    const size_t trailing = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC2 || lead > 0xF4 || at + trailing > text.size())
        return {};
    char32_t c = lead & (0x3FU >> trailing);
    for (size_t i = 0; i < trailing; ++i) {
        if (!is_continuation_byte(text[at + i]))
            return {};
        c = (c << 6U) | (static_cast<unsigned char>(text[at + i]) & 0x3FU);
    }
    constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
    if (c < smallest[trailing] || c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF))
        return {};
    at += trailing;
    return c;
}

bool is_utf8(std::string_view text) {
    for (size_t at = 0; at < text.size();)
        if (!next_utf8(text, at))
            return false;
    return true;
}

std::string from_windows_1252(std::string_view bytes) {
    // The code page equals Latin-1 but for 0x80 to 0x9F.
    constexpr std::u32string_view upper = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(upper.size() == 32);
    std::string out;
    for (const unsigned char byte : bytes)
        append_utf8(out, byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte);
    return out;
}

std::string from_wide(std::string_view bytes, size_t unit_size, bool big_endian) {
    const auto unit = [&](size_t at) { return unit_at(bytes, at, {unit_size, big_endian}); };
    std::string out;
    for (size_t at = 0; at + unit_size <= bytes.size(); at += unit_size) {
        char32_t c = unit(at);
        if (c >> 10U == 0x36 && at + 2 * unit_size <= bytes.size() && unit(at + unit_size) >> 10U == 0x37) {
            at += unit_size;
            c = 0x10000 + ((c & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
        }
        append_utf8(out, c);
    }
    return out;
}

std::string to_utf8(std::string_view bytes) {
    if (const Encoding encoding = encoding_of(bytes); encoding.unit_size > 1)
        return from_wide(bytes, encoding.unit_size, encoding.big_endian);
    if (bytes.starts_with("\xEF\xBB\xBF"))
        bytes.remove_prefix(3);
    return is_utf8(bytes) ? std::string(bytes) : from_windows_1252(bytes);
}

// Lower case without separators, so that `lifeTime` and `life-time` equal `lifetime`.
std::string fold(std::string_view word) {
    std::string folded = lower_case(std::string(word));
    std::erase_if(folded, [](char c) { return c == '_' || c == '-' || c == ' '; });
    return folded;
}

// Insertions, deletions, substitutions and swaps of neighbours.
size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(previous.begin(), previous.end(), 0);
    for (size_t i = 1; i <= a.size(); ++i) {
        row[0] = i;
        for (size_t j = 1; j <= b.size(); ++j) {
            row[j] =
                std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
        older.swap(previous);
        previous.swap(row);
    }
    return previous.back();
}

} // namespace

// Without a mark, the zero bytes of the first character, which is ASCII in any JSON, tell the encoding.
Encoding encoding_of(std::string_view bytes) {
    const auto zero = [&](size_t at) { return at < bytes.size() && bytes[at] == 0; };
    if ((zero(0) && zero(1)) || (zero(2) && zero(3)))
        return {4, zero(0) && zero(1)};
    if (zero(0) || bytes.starts_with("\xFE\xFF"))
        return {2, true};
    return {zero(1) || bytes.starts_with("\xFF\xFE") ? 2U : 1U, false};
}

char32_t unit_at(std::string_view bytes, size_t offset, Encoding encoding) {
    char32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_size; ++i)
        unit = (unit << 8U) | static_cast<unsigned char>(
                                  bytes[offset + (encoding.big_endian ? i : encoding.unit_size - 1 - i)]);
    return unit;
}

std::string decode_text(std::string_view bytes) {
    const std::string text = to_utf8(bytes);
    std::string out;
    out.reserve(text.size());
    for (size_t at = text.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < text.size(); ++at) {
        if (text[at] != '\r')
            out += text[at];
        else if (at + 1 == text.size() || text[at + 1] != '\n')
            out += '\n';
    }
    return out;
}

size_t count_characters(std::string_view utf8) {
    return utf8.size() - static_cast<size_t>(std::count_if(utf8.begin(), utf8.end(), is_continuation_byte));
}

std::string printable(std::string_view text) {
    std::string out;
    for (size_t at = 0; at < text.size();) {
        const char32_t c = next_utf8(text, at).value_or(replacement);
        const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0);
        const bool bidirectional = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
        append_utf8(out, c == '\t' ? U' ' : control || bidirectional ? replacement : c);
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

std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr size_t longest_compared = 64;
    if (word.size() > longest_compared)
        return {};
    const std::string folded = fold(word);
    std::optional<std::string> best;
    size_t best_distance = folded.size() / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > longest_compared)
            continue;
        const size_t distance = edit_distance(folded, fold(candidate));
        if (distance < best_distance) {
            best = candidate;
            best_distance = distance;
        }
    }
    return best;
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
    if (const auto likely = closest_word(word, candidates))
        return "Did you mean " + in_quotes(*likely) + "?";
    if (candidates.empty())
        return "There are none to choose from; remove it.";
    constexpr size_t most_listed = 48;
    std::vector<std::string> listed;
    for (size_t i = 0; i < std::min(candidates.size(), most_listed); ++i)
        listed.push_back(printable(candidates[i].substr(0, 64)));
    return "Use one of: " + join(listed) + (candidates.size() > most_listed ? ", ..." : ".");
}

uint32_t hash_text(std::string_view text, uint32_t seed) {
    uint32_t hash = 2166136261U ^ (seed * 0x9E3779B9U);
    for (const unsigned char byte : text)
        hash = (hash ^ byte) * 16777619U;
    return hash;
}

} // namespace mote
