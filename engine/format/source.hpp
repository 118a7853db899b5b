#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// A text file, decoded to UTF-8 with LF line endings and indexed for line and column lookups.
class Source {
public:
    Source(std::string path, std::string_view bytes);

    const std::string& path() const { return path_; }
    const std::string& text() const { return text_; }
    // Ascending byte offsets at which the encoding was guessed and the text may be garbled.
    const std::vector<uint32_t>& ambiguous_offsets() const { return ambiguous_offsets_; }

    struct Position {
        int line;                       // 1-based.
        int column;                     // 1-based, in Unicode code points.
        std::string_view before, after; // The line's text, split at the position.
    };
    // Converts a byte offset into `text()` to a line and column. Offsets past the end are clamped.
    Position position(size_t offset) const;

private:
    size_t characters_before(size_t offset) const;

    std::string path_;
    std::vector<uint32_t> ambiguous_offsets_;
    std::string text_;
    std::vector<uint32_t> line_starts_;
    // Code point counts at fixed intervals, so that finding a column does not rescan a very long line.
    std::vector<uint32_t> characters_before_block_;
};

// The location of a JSON value or key in a file.
struct SourceLocation {
    std::shared_ptr<const Source> source; // Null for a default value.
    size_t offset = 0;                    // In bytes, into the decoded text.
    std::string pointer;                  // A JSON Pointer (RFC 6901).

    // Given the location of a JSON string, returns the location of one byte of its unescaped text.
    SourceLocation inside_string(size_t byte) const;
};

// Escapes a key for use in a JSON Pointer (RFC 6901, section 3).
std::string pointer_token(std::string_view key);

} // namespace mote
