#pragma once

#include "import/atlas.hpp"
#include "import/field.hpp"

#include <functional>

namespace mote::importing {

// Finds the textures of the sources of one run. Where one cannot be had, the field that names it is warned
// of.
class Textures {
public:
    // From --texture: an image, an atlas or a built-in texture. Throws AssetError.
    void supply(const std::string& path);
    // Before each source file.
    void start(const std::string& source_path);
    bool supply_was_used() const { return supply_was_used_; }

    // These give null if there is none. A game's page decides what a PixiJS name is relative to, so `around`
    // looks in the usual places, and in the atlases there.
    SpriteRef beside(const Field& name);
    SpriteRef around(const Field& name);
    static SpriteRef embedded(const Field& field, std::string_view data, const std::string& name);

    // For a texture that is missing: the next of those supplied, or else a built-in one.
    SpriteRef substitute(const Field& name);
    // For a source that names none: all that are supplied, or else a built-in one.
    std::vector<SpriteRef> unnamed(const Field& root);

private:
    const std::vector<std::string>& entries(const std::string& folder);
    std::optional<std::string> locate(const std::string& folder, const std::string& relative);
    SpriteRef file_in(const std::vector<std::string>& folders, const std::string& relative);
    SpriteRef supplied_as(const std::string& name);
    SpriteRef frame_in(const std::vector<std::string>& folders, const std::string& name);

    std::vector<SpriteRef> supplied_;
    SpriteRef soft_ = builtin_sprite("builtin:soft");
    std::map<std::string, std::vector<std::string>> entries_;
    std::map<std::string, std::unique_ptr<Atlas>> atlases_;

    std::string folder_; // Of the source.
    size_t substitutes_ = 0;
    bool supply_was_used_ = false;
};

// Runs `load`. A damaged texture is a warning, and one over the limits an error; both give null.
SpriteRef attempt_sprite(const Field& field, const std::function<SpriteRef()>& load);

} // namespace mote::importing
