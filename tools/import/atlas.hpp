#pragma once

#include "format/json.hpp"
#include "import/sprite.hpp"

#include <map>

namespace mote::importing {

// A sprite sheet in TexturePacker's JSON, as a hash or as an array. PixiJS finds its frames by name.
class Atlas {
public:
    // Null if the file is something else.
    static std::unique_ptr<Atlas> read(const std::string& path);

    const std::vector<std::string>& names() const { return names_; }
    // With what was trimmed off put back. Null if there is no such frame; throws AssetError.
    SpriteRef frame(const std::string& name);

private:
    Json json_;
    std::string image_path_;
    std::vector<std::string> names_;
    SpriteRef image_;
    std::map<std::string, SpriteRef> cut_;
};

// Throws AssetError.
SpriteRef load_sprite(const std::string& path);

} // namespace mote::importing
