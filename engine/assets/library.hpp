#pragma once

#include "assets/mesh.hpp"
#include "format/diagnostics.hpp"

#include <map>
#include <memory>
#include <set>

namespace mote {

// Loads the files that an effect names, each once. A fault is reported at the place that names the file.
class AssetLibrary {
public:
    explicit AssetLibrary(Diagnostics& diagnostics) : diagnostics_(&diagnostics) {}

    // These give null after a fault.
    std::shared_ptr<const Image> texture(const std::string& written, const Place& place,
                                         bool is_premultiplied);
    std::shared_ptr<const Mesh> mesh(const std::string& written, const Place& place);

    // For the rules that span several assets.
    Diagnostics& diagnostics() const { return *diagnostics_; }

    // Every file that was asked for, found or not: what a viewer must watch.
    const std::set<std::string>& paths() const { return paths_; }

private:
    std::string read(const std::string& path); // Throws AssetError.

    Diagnostics* diagnostics_;
    std::set<std::string> paths_;
    std::map<std::pair<std::string, bool>, std::shared_ptr<const Image>> textures_;
    std::map<std::string, std::shared_ptr<const Mesh>> meshes_;
};

} // namespace mote
