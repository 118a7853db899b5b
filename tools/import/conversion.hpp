#pragma once

#include "import/converter.hpp"

namespace mote::importing {

// Reads one source file and converts it in memory. It writes no files.
class Conversion {
public:
    Conversion(const std::string& path, TextureFinder& textures, double pixels_per_metre);

    bool has_errors() const { return context_.diagnostics.has_errors(); }
    std::vector<SourceDiagnostic> diagnostics() const { return context_.diagnostics.sorted(); }

    // texture() and text() require that there are no errors.
    const EmitterTexture& texture() const { return converted_.texture; }
    // Returns the effect file's JSON, which refers to its texture as `texture_name`.
    std::string text(const std::string& texture_name) const;

private:
    ParseContext context_;
    ConvertedEmitter converted_;
    std::string description_;
    JsonValue scene_;
};

// Returns whether the file is importable, or looks like a damaged file of an importable format.
bool may_be_source(const std::string& path);
// Returns whether the file parses as an importable format.
bool is_source(const std::string& path);

} // namespace mote::importing
