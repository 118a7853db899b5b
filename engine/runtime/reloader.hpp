#pragma once

#include "compiler/compiler.hpp"

#include <chrono>
#include <filesystem>
#include <future>
#include <map>

namespace mote {

// An effect's source files: how to compile them, and what they held at the last compilation.
class EffectSource {
public:
    using Reader = std::function<std::optional<std::string>(const std::string& path)>;
    // Compiles the effect, and reads its files through the reader unless that is null.
    using Compiler = std::function<Compilation(Reader)>;

    // The files are on the disk if `reader` is null.
    EffectSource(const std::string& path, Compiler compiler, Reader reader = {});

    // Compiles on the calling thread, and watches every file that the compiler read or looked for.
    Compilation compile();

private:
    friend class Reloader;

    struct FileStamp {
        std::filesystem::file_time_type modified;
        uintmax_t size = 0;
        bool operator==(const FileStamp&) const = default;
    };
    static FileStamp read_stamp(const std::string& path);

    void watch_on_disk(const std::vector<std::string>& paths);
    bool has_changed_on_disk();
    bool has_changed_in_reader();

    Compiler compiler_;
    Reader reader_;
    std::map<std::string, FileStamp> stamps_;             // For files on the disk.
    std::map<std::string, std::optional<size_t>> hashes_; // For files from the reader; empty if missing.
    std::string last_polled_path_;
    std::chrono::steady_clock::time_point last_polled_at_;
};

// Hot reload: recompiles an effect whenever one of its files changes, appears or disappears.
// Files on the disk compile on a background thread. A host's reader is called only within `poll`.
class Reloader {
public:
    // `source` has compiled the version that the caller is playing.
    explicit Reloader(EffectSource source) : source_(std::move(source)) {}

    // Call once a frame. Returns a valid version as soon as it has compiled. A version with errors is held
    // back until the files have been unchanged for a moment, because it may be a half-written save.
    std::optional<Compilation> poll();

private:
    EffectSource source_;
    std::future<Compilation> compiling_;
    std::optional<Compilation> failed_;
    std::chrono::steady_clock::time_point changed_at_;
};

} // namespace mote
