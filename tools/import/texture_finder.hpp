#pragma once

#include "import/atlas.hpp"
#include "import/source_field.hpp"

#include <functional>

namespace mote::importing {

// Finds the textures that source files refer to, and caches folder listings and atlases for a batch. A
// texture that cannot be loaded is reported on the field that names it.
class TextureFinder {
public:
    // Adds a --texture argument: an image, an atlas or a built-in texture. Throws AssetError.
    void add_supplied(const std::string& path);
    // Resets the per-file state. Call it before converting each source file.
    void begin_file(const std::string& source_path);
    bool used_supplied_textures() const { return used_supplied_textures_; }

    // These return null if the texture is not found. find_beside() looks relative to the source file. A
    // PixiJS name is relative to the game's web page, so find_nearby() also searches common asset folders and
    // their atlases.
    SpriteRef find_beside(const SourceField& name);
    SpriteRef find_nearby(const SourceField& name);
    static SpriteRef embedded(const SourceField& field, std::string_view data, const std::string& name);

    // Returns a replacement for a missing texture: the next --texture image, or else builtin:soft.
    SpriteRef substitute(const SourceField& name);
    // Returns the textures for a source that names none: all --texture images, or else builtin:soft.
    std::vector<SpriteRef> default_sprites(const SourceField& root);

private:
    const std::vector<std::string>& entries(const std::string& folder);
    std::optional<std::string> locate(const std::string& folder, const std::string& relative);
    SpriteRef file_in(const std::vector<std::string>& folders, const std::string& relative);
    SpriteRef find_supplied(const std::string& name);
    SpriteRef frame_in(const std::vector<std::string>& folders, const std::string& name);

    std::vector<SpriteRef> supplied_;
    SpriteRef soft_ = builtin_sprite("builtin:soft");
    std::map<std::string, std::vector<std::string>> entries_;
    std::map<std::string, std::unique_ptr<Atlas>> atlases_;

    std::string folder_; // The source file's folder.
    size_t substitutes_ = 0;
    bool used_supplied_textures_ = false;
};

// Runs `load` and returns null if it throws. Reports a damaged texture as a warning and an oversized one as
// an error.
SpriteRef try_load_sprite(const SourceField& field, const std::function<SpriteRef()>& load);

} // namespace mote::importing
