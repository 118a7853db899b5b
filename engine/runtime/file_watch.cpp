#include "runtime/file_watch.hpp"

#include "format/files.hpp"

#include <algorithm>
#include <utility>

namespace mote {

FileWatch::Stamp FileWatch::stamp_of(const std::string& path) {
    std::error_code missing; // Which gives a stamp of its own.
    const std::filesystem::path native = native_path(path);
    return {last_write_time(native, missing), file_size(native, missing)};
}

void FileWatch::watch(const std::vector<std::string>& paths) {
    const auto before = std::exchange(files_, {});
    for (const std::string& path : paths) {
        const auto known =
            std::find_if(before.begin(), before.end(), [&](const auto& file) { return file.first == path; });
        files_.emplace_back(path, known != before.end() ? known->second : stamp_of(path));
    }
}

bool FileWatch::poll() {
    bool changed = false;
    for (auto& [path, stamp] : files_) {
        const Stamp now = stamp_of(path);
        changed |= std::exchange(stamp, now) != now;
    }
    return changed;
}

} // namespace mote
