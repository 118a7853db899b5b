#include "assets/cache.hpp"

#include "format/files.hpp"
#include "format/unicode.hpp"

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
    const auto changed = std::filesystem::last_write_time(native, error);
    if (error)
        return {};
    return {true, std::filesystem::file_size(native, error),
            static_cast<uint64_t>(changed.time_since_epoch().count())};
}

size_t Decoded::bytes() const {
    if (!mesh)
        return image ? bytes_in(image->texels) : 0;
    return bytes_in(mesh->positions) + bytes_in(mesh->normals) + bytes_in(mesh->uvs) +
           bytes_in(mesh->colors) + bytes_in(mesh->indices) +
           (mesh->texture ? bytes_in(mesh->texture->texels) : 0);
}

Decoded AssetCache::get(const std::string& key, const std::function<bool(const Decoded&)>& is_current,
                        const std::function<Decoded()>& decode) {
    const auto leaving = [this](Slot* slot) { leave(*slot); };
    const std::unique_ptr<Slot, decltype(leaving)> slot(&enter(key), leaving);
    const std::lock_guard lock(slot->decoding);
    if (!slot->decoded || !is_current(*slot->decoded)) {
        slot->decoded.reset();
        slot->decoded = decode();
        ++decodes_;
    }
    return *slot->decoded;
}

AssetCache::Slot& AssetCache::enter(const std::string& key) {
    const std::lock_guard lock(mutex_);
    auto known = by_key_.find(key);
    if (known == by_key_.end()) {
        slots_.emplace_back().key = key;
        known = by_key_.emplace(key, std::prev(slots_.end())).first;
    }
    slots_.splice(slots_.end(), slots_, known->second);
    ++known->second->users;
    return *known->second;
}

void AssetCache::leave(Slot& slot) {
    const std::lock_guard lock(mutex_);
    if (--slot.users > 0)
        return;
    constexpr size_t overhead = 1024; // So that faults do not pile up either.
    bytes_ -= slot.bytes;
    slot.bytes = overhead + (slot.decoded ? slot.decoded->bytes() : 0);
    bytes_ += slot.bytes;

    for (auto oldest = slots_.begin(); bytes_ > most_bytes_ && oldest != slots_.end();) {
        // Dropping what a program holds would free nothing.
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

std::shared_ptr<const Listing> AssetCache::listing(const std::string& folder) {
    const FileStamp stamp = stamp_on_disk(folder);
    const std::lock_guard lock(listing_mutex_);
    auto& [listed_at, listing] = listings_[folder];
    if (!listing || listed_at != stamp) {
        Listing names;
        std::error_code error;
        for (std::filesystem::directory_iterator entry(native_path(folder), error);
             !error && entry != end(entry); entry.increment(error)) {
            const std::string name = path_text(entry->path().filename());
            names.emplace(case_folded(name), name);
        }
        listing = std::make_shared<const Listing>(std::move(names));
        listed_at = stamp;
    }
    return listing;
}

} // namespace mote
