#pragma once

#include <map>
#include <memory>
#include <mutex>

namespace mote {

// Keeps what a back end derives from a program, such as machine code, for as long as the program lives.
// Entries may point into the program, so a copy starts empty.
class BackendCache {
public:
    BackendCache() = default;
    BackendCache(const BackendCache& /*other*/) noexcept {}
    BackendCache& operator=(const BackendCache& other) noexcept {
        if (this != &other)
            entries_.clear();
        return *this;
    }

    // Returns the entry for `key`, which is first constructed from `source`. Thread-safe.
    template <class Entry, class Source>
    const Entry& get(size_t key, const Source& source) const {
        const std::lock_guard lock(mutex_);
        std::shared_ptr<const void>& entry = entries_[key];
        if (!entry)
            entry = std::make_shared<const Entry>(source);
        return *static_cast<const Entry*>(entry.get());
    }

private:
    mutable std::mutex mutex_;
    mutable std::map<size_t, std::shared_ptr<const void>> entries_;
};

} // namespace mote
