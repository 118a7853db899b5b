#pragma once

#include "format/json.hpp"
#include "import/sprite.hpp"

#include <map>

namespace mote::importing {

// A texture atlas in TexturePacker's JSON hash or JSON array format. PixiJS looks up its frames by name.
class Atlas {
public:
    // Returns null if the file is not an atlas.
    static std::unique_ptr<Atlas> read(const std::string& path);

    const std::vector<std::string>& names() const { return names_; }
    // Returns the frame with its trimmed border restored, or null if there is no such frame. Throws
    // AssetError.
    SpriteRef frame(const std::string& name);

private:
    Json json_;
    std::string image_path_;
    std::vector<std::string> names_;
    SpriteRef image_;
    std::map<std::string, SpriteRef> extracted_;
};

// Loads an image file. Throws AssetError.
SpriteRef load_sprite(const std::string& path);

} // namespace mote::importing
