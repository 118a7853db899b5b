#pragma once

#include "assets/mesh.hpp"
#include "format/limits.hpp"

#include <atomic>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <optional>

namespace mote {

// Identifies one version of a file: the stamp changes when the file does.
struct FileStamp {
    bool exists = false;
    uint64_t size = 0;
    uint64_t version = 0; // The modification time, or a hash of the contents for a host's file.
    bool operator==(const FileStamp&) const = default;
};

// The result of decoding a file: an image, a mesh or an error.
struct DecodedAsset {
    std::shared_ptr<const Image> image;
    std::shared_ptr<const Mesh> mesh;
    std::optional<AssetError> error;

    FileStamp stamp;
    // The files that a model refers to, by their paths in the model.
    std::map<std::string, FileStamp> dependencies;

    size_t bytes() const; // Returns the memory that the image or mesh occupies.
};

// The file names in a folder, keyed by their case-folded forms.
using FolderListing = std::multimap<std::string, std::string>;

// A thread-safe LRU cache that keeps decoded textures and meshes between compilations.
class AssetCache {
public:
    // Above `max_bytes`, the cache evicts the least recently used assets that no program references.
    explicit AssetCache(size_t max_bytes = 512 * limits::mebibyte) : max_bytes_(max_bytes) {}

    size_t decodes() const { return decodes_; } // Returns the number of cache misses so far.

    // Returns the cached asset if `is_current` accepts it, and otherwise calls `decode`. Concurrent requests
    // for
    // one key wait for a single decode.
    DecodedAsset get(const std::string& key, const std::function<bool(const DecodedAsset&)>& is_current,
                     const std::function<DecodedAsset()>& decode);

    // Lists a folder. The listing is empty if the folder cannot be read.
    std::shared_ptr<const FolderListing> listing(const std::string& folder);

private:
    struct Slot {
        std::string key;
        std::mutex decoding; // Guards `decoded` while there are users.
        std::optional<DecodedAsset> decoded;
        size_t users = 0, bytes = 0;
    };
    using Slots = std::list<Slot>;

    Slot& acquire(const std::string& key);
    void release(Slot& slot);

    const size_t max_bytes_;
    std::atomic<size_t> decodes_ = 0;

    std::mutex mutex_;
    Slots slots_; // Least recently used first.
    std::map<std::string, Slots::iterator> by_key_;
    size_t bytes_ = 0;

    std::mutex listing_mutex_;
    std::map<std::string, std::pair<FileStamp, std::shared_ptr<const FolderListing>>> listings_;
};

// Returns a file's current stamp, whose `exists` is false if the file cannot be found.
FileStamp stamp_on_disk(const std::string& path);

} // namespace mote
