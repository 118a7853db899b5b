#pragma once

#include "import/source_field.hpp"

// Parses a source file (JSON, XML or binary plist) into a tree of values, and detects its format.
namespace mote::importing {

enum class SourceFormat { pixi_legacy, pixi_behaviors, cocos, starling, mote, unknown };

struct Document {
    Json root;
    SourceFormat format = SourceFormat::unknown;
};

// Detects the format from the content, and sets `context.source`. Reports an error and returns nothing on
// failure.
std::optional<Document> read_document(const std::string& path, std::string_view bytes, ParseContext& context);

// These parsers return one flat object with plist-style keys. Nested arrays and dictionaries are left empty.
std::optional<Document> read_xml(ParseContext& context);
std::optional<Document> read_binary_plist(std::string_view bytes, ParseContext& context);

} // namespace mote::importing
