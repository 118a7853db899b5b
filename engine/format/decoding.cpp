// Decodes a file's bytes to UTF-8. A legacy file does not declare its code page, so heuristics decide whether
// Windows-1252 is plausible.
#include "format/text.hpp"
#include "format/unicode.hpp"

#include <algorithm>
#include <cassert>

namespace mote {
namespace {

constexpr std::string_view utf8_bom = "\xEF\xBB\xBF";

// Windows-1252 bytes that can precede or follow a word: quotes, dashes, ellipsis, non-breaking space and so
// on.
constexpr std::string_view opening_punctuation = "\x82\x84\x8B\x91\x93\x95\x96\x97\xA0\xA1\xAB\xBF";
constexpr std::string_view closing_punctuation = "\x85\x91\x92\x93\x94\x96\x97\x99\x9B\xA0\xAB\xAE\xBB";

bool is_high(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

bool has_ascii_letter_at(std::string_view bytes, size_t at) {
    return at < bytes.size() &&
           ((bytes[at] >= 'a' && bytes[at] <= 'z') || (bytes[at] >= 'A' && bytes[at] <= 'Z'));
}

char32_t from_windows_1252(char byte) {
    // Windows-1252 equals Latin-1 except from 0x80 to 0x9F.
    constexpr std::u32string_view upper = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(upper.size() == 32);
    const auto code = static_cast<unsigned char>(byte);
    return code >= 0x80 && code < 0xA0 ? upper[code - 0x80] : code;
}

bool is_western_letter(char byte) {
    const char32_t c = from_windows_1252(byte);
    return (c >= U'À' && c <= U'ž' && c != U'×' && c != U'÷');
}

// Returns whether the non-ASCII bytes in [begin, end) are plausible in a Western European language. Such
// languages have one or two accented letters among ASCII ones, while other scripts have whole non-ASCII
// words.
bool looks_western(std::string_view bytes, size_t begin, size_t end) {
    std::string_view run = bytes.substr(begin, end - begin);
    constexpr std::string_view unassigned = "\x81\x8D\x8F\x90\x9D", unused_in_prose = "\x83\x88\x98";
    if (run.find_first_of(unassigned) != std::string_view::npos ||
        (run.find_first_of(unused_in_prose) != std::string_view::npos && has_ascii_letter_at(bytes, end)))
        return false;
    // Windows-1250 letters decode as symbols such as ³ and ¹, which do not occur inside a word.
    const bool follows_letter = has_ascii_letter_at(bytes, begin - 1),
               precedes_letter = has_ascii_letter_at(bytes, end);
    if (follows_letter && precedes_letter &&
        run.find_first_of("\xA3\xA5\xAF\xB3\xB9\xBC\xBE\xBF") != std::string_view::npos)
        return false;

    run.remove_prefix(std::min(run.find_first_not_of(opening_punctuation), run.size()));
    run.remove_suffix(run.size() - (run.find_last_not_of(closing_punctuation) + 1));
    const auto letters = std::count_if(run.begin(), run.end(), is_western_letter);
    if (follows_letter || precedes_letter)
        return letters <= 3;
    const auto is_lower_case = [](char byte) { return static_cast<unsigned char>(byte) >= 0xDF; };
    return letters == 0 || run.size() == 1 ||
           (run.size() == 2 && std::all_of(run.begin(), run.end(), is_lower_case));
}

struct ByteSurvey {
    bool has_invalid_utf8 = false;
    bool has_utf8 = false; // Has a multi-byte sequence that is unlikely to be a coincidence.
    bool is_western = true;
};

ByteSurvey survey(std::string_view bytes) {
    ByteSurvey found;
    for (size_t at = 0; at < bytes.size();) {
        const size_t begin = at;
        found.has_invalid_utf8 |= !next_utf8(bytes, at);
        if (at - begin < 2)
            continue;
        // In Windows-1252, a final accented letter followed by a quote is also valid UTF-8, as in „Gruß“.
        const bool is_coincidence =
            has_ascii_letter_at(bytes, begin - 1) && !has_ascii_letter_at(bytes, at) &&
            static_cast<unsigned char>(bytes[begin]) > 0xC5 &&
            bytes.substr(begin + 1, at - begin - 1).find_first_not_of(closing_punctuation) ==
                std::string_view::npos;
        found.has_utf8 |= !is_coincidence;
    }
    for (size_t begin = 0, end = 0; found.has_invalid_utf8 && found.is_western && begin < bytes.size();
         begin = end + 1) {
        for (end = begin; end < bytes.size() && is_high(bytes[end]);)
            ++end;
        found.is_western = begin == end || looks_western(bytes, begin, end);
    }
    return found;
}

// Accumulates UTF-8 output. Drops a leading byte-order mark and converts CR and CRLF to LF.
class DecodedText {
public:
    explicit DecodedText(std::vector<uint32_t>* ambiguous_offsets) : ambiguous_offsets_(ambiguous_offsets) {}

    std::string text;

    void add(char32_t c, bool is_ambiguous) {
        if (is_ambiguous && !was_ambiguous_ && ambiguous_offsets_ != nullptr)
            ambiguous_offsets_->push_back(static_cast<uint32_t>(text.size()));
        const bool is_bom = c == 0xFEFF && previous_ == none;
        if (!is_bom && (c != '\n' || previous_ != '\r'))
            append_utf8(text, c == '\r' ? U'\n' : c);
        previous_ = c;
        was_ambiguous_ = is_ambiguous;
    }

private:
    static constexpr char32_t none = 0xFFFFFFFF;
    std::vector<uint32_t>* ambiguous_offsets_;
    char32_t previous_ = none;
    bool was_ambiguous_ = false;
};

void decode_narrow(std::string_view bytes, DecodedText& out) {
    const bool has_bom = bytes.starts_with(utf8_bom);
    bytes.remove_prefix(has_bom ? utf8_bom.size() : 0);
    const ByteSurvey found = survey(bytes);
    const bool is_utf8 = has_bom || found.has_utf8 || !found.has_invalid_utf8;
    for (size_t at = 0; at < bytes.size();) {
        const char byte = bytes[at];
        if (is_utf8) {
            const auto c = next_utf8(bytes, at);
            out.add(c ? *c : from_windows_1252(byte), !c);
        } else {
            out.add(from_windows_1252(byte), is_high(byte) && !found.is_western);
            ++at;
        }
    }
}

void decode_wide(std::string_view bytes, Encoding encoding, DecodedText& out) {
    const size_t size = encoding.unit_size;
    for (size_t at = 0; at + size <= bytes.size(); at += size) {
        char32_t c = code_unit_at(bytes, at, encoding);
        // Combine a high surrogate (0xD800 to 0xDBFF) with the low one after it (RFC 2781, section 2.2).
        if (c >> 10U == 0x36 && at + 2 * size <= bytes.size() &&
            code_unit_at(bytes, at + size, encoding) >> 10U == 0x37) {
            at += size;
            c = 0x10000 + ((c & 0x3FFU) << 10U) + (code_unit_at(bytes, at, encoding) & 0x3FFU);
        }
        out.add(c, c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF));
    }
}

} // namespace

// The first character of a JSON file is ASCII, so without a byte-order mark its zero bytes identify the
// encoding. RFC 4627, section 3, describes the technique.
Encoding encoding_of(std::string_view bytes) {
    const auto zero = [&](size_t at) { return at < bytes.size() && bytes[at] == 0; };
    if ((zero(0) && zero(1)) || (zero(2) && zero(3)))
        return {4, zero(0) && zero(1)};
    if (zero(0) || bytes.starts_with("\xFE\xFF"))
        return {2, true};
    return {zero(1) || bytes.starts_with("\xFF\xFE") ? 2U : 1U, false};
}

char32_t code_unit_at(std::string_view bytes, size_t offset, Encoding encoding) {
    assert(offset + encoding.unit_size <= bytes.size());
    char32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_size; ++i)
        unit = (unit << 8U) | static_cast<unsigned char>(
                                  bytes[offset + (encoding.big_endian ? i : encoding.unit_size - 1 - i)]);
    return unit;
}

std::string decode_text(std::string_view bytes, std::vector<uint32_t>* ambiguous_offsets) {
    const Encoding encoding = encoding_of(bytes);
    if (encoding.unit_size == 1 &&
        std::none_of(bytes.begin(), bytes.end(), [](char c) { return is_high(c) || c == '\r'; }))
        return std::string(bytes);
    DecodedText out(ambiguous_offsets);
    out.text.reserve(bytes.size() / encoding.unit_size);
    if (encoding.unit_size > 1)
        decode_wide(bytes, encoding, out);
    else
        decode_narrow(bytes, out);
    return std::move(out.text);
}

} // namespace mote
