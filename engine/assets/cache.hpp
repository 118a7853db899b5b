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

// Differs when a file has changed.
struct FileStamp {
    bool exists = false;
    uint64_t size = 0;
    uint64_t version = 0; // The time of its last change; for a host's file, a hash of its bytes.
    bool operator==(const FileStamp&) const = default;
};

// What decoding a file came to: an image, a mesh or a fault.
struct Decoded {
    std::shared_ptr<const Image> image;
    std::shared_ptr<const Mesh> mesh;
    std::optional<AssetError> error;

    FileStamp stamp;
    std::map<std::string, FileStamp> beside; // The files that it names, by their names in it.

    size_t bytes() const;
};

// A folder's names, by their case-folded forms.
using Listing = std::multimap<std::string, std::string>;

// Keeps decoded textures and meshes between compilations. Any number of threads may share one.
class AssetCache {
public:
    // Past this many bytes, it drops what no program holds, the longest unused first.
    explicit AssetCache(size_t most_bytes = 512 * limits::mebibyte) : most_bytes_(most_bytes) {}

    size_t decodes() const { return decodes_; } // So far.

    // Calls `decode` unless it holds something current. Others who ask for the same key meanwhile wait for
    // that.
    Decoded get(const std::string& key, const std::function<bool(const Decoded&)>& is_current,
                const std::function<Decoded()>& decode);

    // Empty if it cannot be read.
    std::shared_ptr<const Listing> listing(const std::string& folder);

private:
    struct Slot {
        std::string key;
        std::mutex decoding; // Guards `decoded` while there are users.
        std::optional<Decoded> decoded;
        size_t users = 0, bytes = 0;
    };
    using Slots = std::list<Slot>;

    Slot& enter(const std::string& key);
    void leave(Slot& slot);

    const size_t most_bytes_;
    std::atomic<size_t> decodes_ = 0;

    std::mutex mutex_;
    Slots slots_; // The longest unused first.
    std::map<std::string, Slots::iterator> by_key_;
    size_t bytes_ = 0;

    std::mutex listing_mutex_;
    std::map<std::string, std::pair<FileStamp, std::shared_ptr<const Listing>>> listings_;
};

FileStamp stamp_on_disk(const std::string& path);

} // namespace mote
