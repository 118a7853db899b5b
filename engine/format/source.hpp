#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// A file's decoded text.
class Source {
public:
    Source(std::string path, std::string_view bytes);

    const std::string& path() const { return path_; }
    const std::string& text() const { return text_; }
    // Offsets, in order, at which the text may not be what its writer saw.
    const std::vector<uint32_t>& doubts() const { return doubts_; }

    struct Position {
        int line;                       // From 1.
        int column;                     // From 1, in characters.
        std::string_view before, after; // The line's text, split at the position.
    };
    Position position(size_t offset) const;

private:
    size_t characters_before(size_t offset) const;

    std::string path_;
    std::vector<uint32_t> doubts_;
    std::string text_;
    std::vector<uint32_t> line_starts_;
    std::vector<uint32_t> characters_before_block_; // So that a column costs no pass over a minified file.
};

// Where something was written.
struct SourceLocation {
    std::shared_ptr<const Source> source; // Null for a default.
    size_t offset = 0;
    std::string pointer; // RFC 6901.

    // For the place of a JSON string: the place of a byte of its unescaped text.
    SourceLocation inside_string(size_t byte) const;
};

std::string pointer_token(std::string_view key); // A key as a JSON Pointer writes it.

} // namespace mote
