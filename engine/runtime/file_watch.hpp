#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace mote {

// Notices that files have changed, appeared or gone. It polls by path, which follows every way of saving:
// in place, by rename, or through a link.
class FileWatch {
public:
    // Files that it watches already keep what was last seen of them, so a save during a reload is not missed.
    void watch(const std::vector<std::string>& paths);
    // Whether any has changed since the last call.
    bool poll();

private:
    struct Stamp {
        std::filesystem::file_time_type written;
        uintmax_t size = 0;
        bool operator==(const Stamp&) const = default;
    };
    static Stamp stamp_of(const std::string& path);

    std::vector<std::pair<std::string, Stamp>> files_;
};

} // namespace mote
