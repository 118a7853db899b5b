#include "format/source.hpp"

#include "format/text.hpp"

#include <algorithm>
#include <cassert>
#include <charconv>
#include <limits>

namespace mote {
namespace {

constexpr size_t index_block_bytes = 4096;

} // namespace

Source::Source(std::string path, std::string_view bytes)
    : path_(std::move(path)),
      text_(decode_text(bytes, &ambiguous_offsets_)), line_starts_{0}, characters_before_block_{0} {
    assert(text_.size() <= std::numeric_limits<uint32_t>::max());
    for (size_t at = 0; at < text_.size(); ++at)
        if (text_[at] == '\n')
            line_starts_.push_back(static_cast<uint32_t>(at + 1));
    for (size_t at = 0; at + index_block_bytes <= text_.size(); at += index_block_bytes)
        characters_before_block_.push_back(
            static_cast<uint32_t>(characters_before_block_.back() +
                                  count_characters(std::string_view(text_).substr(at, index_block_bytes))));
}

size_t Source::characters_before(size_t offset) const {
    assert(offset <= text_.size());
    const size_t rest = offset % index_block_bytes;
    return characters_before_block_[offset / index_block_bytes] +
           count_characters(std::string_view(text_).substr(offset - rest, rest));
}

Source::Position Source::position(size_t offset) const {
    offset = std::min(offset, text_.size());
    while (offset > 0 && is_continuation_byte(text_[offset]))
        --offset;
    const auto next_line = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
    const size_t start = *(next_line - 1);
    const size_t end = next_line == line_starts_.end() ? text_.size() : *next_line - 1;
    const std::string_view before = std::string_view(text_).substr(start, offset - start);
    return {static_cast<int>(next_line - line_starts_.begin()),
            static_cast<int>(characters_before(offset) - characters_before(start)) + 1, before,
            std::string_view(text_).substr(offset, end - offset)};
}

SourceLocation SourceLocation::inside_string(size_t byte) const {
    if (!source)
        return *this;
    const std::string& text = source->text();
    size_t at = offset + 1;
    for (size_t unescaped = 0; unescaped < byte && at < text.size();) {
        if (text[at] == '\\' && text[at + 1] == 'u' && at + 6 <= text.size()) {
            unsigned code = 0;
            std::from_chars(&text[at + 2], &text[at + 6], code, 16);
            const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
            // The UTF-8 length of the escape. Each half of a surrogate pair accounts for two of four bytes.
            unescaped += code < 0x80 ? 1 : code < 0x800 || is_surrogate ? 2 : 3;
            at += 6;
        } else {
            at += text[at] == '\\' ? 2 : 1;
            ++unescaped;
        }
    }
    return {source, at, pointer};
}

std::string pointer_token(std::string_view key) {
    std::string token;
    for (const char c : key)
        token += c == '~' ? "~0" : c == '/' ? "~1" : std::string(1, c);
    return token;
}

} // namespace mote
