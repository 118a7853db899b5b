#pragma once

#include "import/field.hpp"

// From a file's bytes to a tree of values, whatever its container.
namespace mote::importing {

enum class Dialect { pixi_legacy, pixi_behaviors, cocos, starling, mote, foreign };

struct Document {
    Json root;
    Dialect dialect = Dialect::foreign;
};

// Tells the format by content, and sets the reading's source. Returns nothing for a fault, which is reported.
std::optional<Document> read_document(const std::string& path, std::string_view bytes, Reading& reading);

// These two give one flat object, with a plist's keys. A nested list or dictionary is left empty.
std::optional<Document> read_xml(Reading& reading);
std::optional<Document> read_binary_plist(std::string_view bytes, Reading& reading);

} // namespace mote::importing
