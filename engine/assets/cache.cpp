#include "assets/cache.hpp"

#include "format/files.hpp"
#include "format/unicode.hpp"

#include <cassert>
#include <set>

namespace mote {
namespace {

template <class T>
size_t bytes_in(const std::vector<T>& list) {
    return list.size() * sizeof(T);
}

} // namespace

FileStamp stamp_on_disk(const std::string& path) {
    const std::filesystem::path native = native_path(path);
    std::error_code error;
    const auto modified = std::filesystem::last_write_time(native, error);
    if (error)
        return {};
    return {true, std::filesystem::file_size(native, error),
            static_cast<uint64_t>(modified.time_since_epoch().count())};
}

size_t DecodedAsset::bytes() const {
    if (!mesh)
        return image ? bytes_in(image->texels()) : 0;
    std::set<const Image*> textures{nullptr};
    size_t texture_bytes = 0;
    for (const MeshPart& part : mesh->parts)
        if (textures.insert(part.texture.get()).second)
            texture_bytes += bytes_in(part.texture->texels());
    return bytes_in(mesh->positions) + bytes_in(mesh->normals) + bytes_in(mesh->uvs) +
           bytes_in(mesh->colors) + bytes_in(mesh->indices) + texture_bytes;
}

DecodedAsset AssetCache::get(const std::string& key,
                             const std::function<bool(const DecodedAsset&)>& is_current,
                             const std::function<DecodedAsset()>& decode) {
    const auto releaser = [this](Slot* slot) { release(*slot); };
    const std::unique_ptr<Slot, decltype(releaser)> slot(&acquire(key), releaser);
    const std::lock_guard lock(slot->decoding);
    if (!slot->decoded || !is_current(*slot->decoded)) {
        slot->decoded.reset();
        slot->decoded = decode();
        ++decodes_;
    }
    return *slot->decoded;
}

AssetCache::Slot& AssetCache::acquire(const std::string& key) {
    const std::lock_guard lock(mutex_);
    auto found = by_key_.find(key);
    if (found == by_key_.end()) {
        slots_.emplace_back().key = key;
        found = by_key_.emplace(key, std::prev(slots_.end())).first;
    }
    slots_.splice(slots_.end(), slots_, found->second);
    ++found->second->users;
    return *found->second;
}

void AssetCache::release(Slot& slot) {
    const std::lock_guard lock(mutex_);
    assert(slot.users > 0);
    if (--slot.users > 0)
        return;
    constexpr size_t overhead = 1024; // Makes cached errors count toward the limit too.
    assert(bytes_ >= slot.bytes);
    bytes_ -= slot.bytes;
    slot.bytes = overhead + (slot.decoded ? slot.decoded->bytes() : 0);
    bytes_ += slot.bytes;

    for (auto oldest = slots_.begin(); bytes_ > max_bytes_ && oldest != slots_.end();) {
        // Evicting an asset that a program references would free no memory.
        if (oldest->users > 0 ||
            (oldest->decoded && oldest->decoded->image.use_count() + oldest->decoded->mesh.use_count() > 1)) {
            ++oldest;
            continue;
        }
        bytes_ -= oldest->bytes;
        by_key_.erase(oldest->key);
        oldest = slots_.erase(oldest);
    }
}

std::shared_ptr<const FolderListing> AssetCache::listing(const std::string& folder) {
    const FileStamp stamp = stamp_on_disk(folder);
    const std::lock_guard lock(listing_mutex_);
    auto& [listed_at, listing] = listings_[folder];
    if (!listing || listed_at != stamp) {
        FolderListing names;
        std::error_code error;
        for (std::filesystem::directory_iterator entry(native_path(folder), error);
             !error && entry != end(entry); entry.increment(error)) {
            const std::string name = path_text(entry->path().filename());
            names.emplace(case_folded(name), name);
        }
        listing = std::make_shared<const FolderListing>(std::move(names));
        listed_at = stamp;
    }
    return listing;
}

} // namespace mote
