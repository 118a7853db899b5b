#pragma once

#include "assets/storage.hpp"

namespace mote {

// Loads each texture and mesh of an effect once. An error is reported at the JSON value that names the file.
class AssetLibrary {
public:
    explicit AssetLibrary(Diagnostics& diagnostics, Storage storage = {nullptr, nullptr})
        : diagnostics_(&diagnostics), storage_(std::move(storage)) {}

    // Loads a file by its path as written in the effect, or a `builtin:` asset. Both functions return null
    // after reporting an error.
    std::shared_ptr<const Image> texture(const std::string& written, const SourceLocation& location,
                                         bool is_premultiplied, ColorSpace color_space = ColorSpace::srgb);
    std::shared_ptr<const Mesh> mesh(const std::string& written, const SourceLocation& location);

    // Returns the result of `build_bvh`, which is built once for each mesh and scale.
    const std::shared_ptr<const std::vector<float>>& bvh(const Mesh& mesh,
                                                         const std::array<double, 3>& scale);

    // Lets callers report errors that involve several assets.
    Diagnostics& diagnostics() const { return *diagnostics_; }
    Storage& storage() { return storage_; }

    const std::set<std::string>& paths() const { return storage_.paths(); }
    uint64_t bytes() const { return bytes_; } // The decoded size of all files loaded so far.

private:
    struct AssetKind {
        bool is_mesh = false, is_premultiplied = false, is_linear = false;
        std::string key_for(const std::string& file) const;
    };

    const DecodedAsset& load(const std::string& written, const SourceLocation& location, AssetKind kind);
    DecodedAsset fetch(StoredFile file, AssetKind kind);
    DecodedAsset decode(StoredFile file, AssetKind kind);

    Diagnostics* diagnostics_;
    Storage storage_;
    std::map<std::string, DecodedAsset> loaded_; // Keyed by kind and resolved path.
    std::set<const void*> counted_;              // The assets that `bytes_` includes.
    uint64_t bytes_ = 0;
    std::map<std::pair<const Mesh*, std::array<double, 3>>, std::shared_ptr<const std::vector<float>>> bvhs_;
};

} // namespace mote
