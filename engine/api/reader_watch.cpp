#include "api/reader_watch.hpp"

namespace mote {
namespace {

std::optional<size_t> hash_of(const std::optional<std::string>& bytes) {
    return bytes ? std::optional(std::hash<std::string>()(*bytes)) : std::nullopt;
}

} // namespace

ReaderWatch::Reader ReaderWatch::recording() {
    if (!reader_)
        return {};
    hashes_.clear();
    return [this](const std::string& path) {
        hashes_[path]; // If the reader throws, it is asked again later.
        std::optional<std::string> bytes = reader_(path);
        hashes_[path] = hash_of(bytes);
        return bytes;
    };
}

bool ReaderWatch::poll() {
    const auto now = std::chrono::steady_clock::now();
    if (hashes_.empty() || now - last_time_ < std::chrono::milliseconds(50))
        return false;
    last_time_ = now;
    const auto after = hashes_.upper_bound(last_path_);
    const auto& [path, hash] = *(after != hashes_.end() ? after : hashes_.begin());
    last_path_ = path;
    return hash_of(reader_(path)) != hash;
}

} // namespace mote
