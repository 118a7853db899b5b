#pragma once

#include "import/translation.hpp"

namespace mote::importing {

// One source file, read and translated. Nothing is written.
class Conversion {
public:
    Conversion(const std::string& path, Textures& textures, double pixels_per_metre);

    bool has_errors() const { return reading_.diagnostics.has_errors(); }
    std::vector<SourceDiagnostic> diagnostics() const { return reading_.diagnostics.sorted(); }

    // These two are of use only without errors.
    const Art& art() const { return translation_.art; }
    // The effect file, which has its texture under that name.
    std::string text(const std::string& texture) const;

private:
    Reading reading_;
    Translation translation_;
    std::string description_;
    Draft scene_;
};

// Whether a file is in one of the formats, or may be one that is damaged.
bool may_be_source(const std::string& path);
// Whether it is in one of them.
bool is_source(const std::string& path);

} // namespace mote::importing
