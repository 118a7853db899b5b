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

    struct Position {
        int line;                       // From 1.
        int column;                     // From 1, in characters.
        std::string_view before, after; // The line's text, split at the position.
    };
    Position position(size_t offset) const;

private:
    std::string path_;
    std::string text_;
    std::vector<uint32_t> line_starts_;
};

// Where something was written.
struct Place {
    std::shared_ptr<const Source> source; // Null for a default.
    size_t offset = 0;
    std::string pointer; // RFC 6901.

    // For the place of a JSON string: the place of a byte of its unescaped text.
    Place inside_string(size_t byte) const;
};

} // namespace mote
