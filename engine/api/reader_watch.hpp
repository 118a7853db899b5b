#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <string>

namespace mote {

// Notices that a host's reader has other bytes for a file than it had. It can only ask for them again.
class ReaderWatch {
public:
    using Reader = std::function<std::optional<std::string>(const std::string& path)>;

    explicit ReaderWatch(Reader reader = {}) : reader_(std::move(reader)) {}

    bool has_reader() const { return static_cast<bool>(reader_); }
    // The reader for one compilation, whose files are then the ones that are watched. Null if there is none.
    Reader recording();
    // Reads one file at most, each in turn, and at most twenty in a second.
    bool poll();

private:
    Reader reader_;
    std::map<std::string, std::optional<size_t>> hashes_;
    std::string last_path_;
    std::chrono::steady_clock::time_point last_time_;
};

} // namespace mote
