#include "runtime/reloader.hpp"

#include "format/files.hpp"

#include <utility>

namespace mote {
namespace {

using namespace std::chrono_literals;

std::optional<size_t> content_hash(const std::optional<std::string>& bytes) {
    return bytes ? std::optional(std::hash<std::string>()(*bytes)) : std::nullopt;
}

} // namespace

EffectSource::EffectSource(const std::string& path, Compiler compiler, Reader reader)
    : compiler_(std::move(compiler)), reader_(std::move(reader)) {
    if (!reader_)
        watch_on_disk({path});
}

Compilation EffectSource::compile() {
    if (!reader_) {
        Compilation compilation = compiler_(nullptr);
        watch_on_disk(compilation.files);
        return compilation;
    }
    hashes_.clear();
    return compiler_([this](const std::string& path) {
        hashes_[path]; // Watches the file even if the reader throws.
        std::optional<std::string> bytes = reader_(path);
        hashes_[path] = content_hash(bytes);
        return bytes;
    });
}

EffectSource::FileStamp EffectSource::read_stamp(const std::string& path) {
    std::error_code ignored; // A missing file gets a stamp that no existing file has.
    const std::filesystem::path native = native_path(path);
    return {last_write_time(native, ignored), file_size(native, ignored)};
}

// A file that is already watched keeps its old stamp, so a save during a compilation is not missed.
void EffectSource::watch_on_disk(const std::vector<std::string>& paths) {
    const auto previous = std::exchange(stamps_, {});
    for (const std::string& path : paths) {
        const auto known = previous.find(path);
        stamps_.emplace(path, known != previous.end() ? known->second : read_stamp(path));
    }
}

// Polling by path detects every way of saving: in place, by rename, or through a symbolic link.
bool EffectSource::has_changed_on_disk() {
    bool changed = false;
    for (auto& [path, stamp] : stamps_) {
        const FileStamp current = read_stamp(path);
        changed |= std::exchange(stamp, current) != current;
    }
    return changed;
}

// A reader has no time stamps, so each file must be read again. To bound the cost, one call reads at most one
// file, in round-robin order, and at most twenty files are read in a second.
bool EffectSource::has_changed_in_reader() {
    const auto now = std::chrono::steady_clock::now();
    if (hashes_.empty() || now - last_polled_at_ < 50ms)
        return false;
    last_polled_at_ = now;
    const auto next = hashes_.upper_bound(last_polled_path_);
    const auto& [path, hash] = *(next != hashes_.end() ? next : hashes_.begin());
    last_polled_path_ = path;
    return content_hash(reader_(path)) != hash;
}

std::optional<Compilation> Reloader::poll() {
    if (source_.reader_)
        return source_.has_changed_in_reader() ? std::optional(source_.compile()) : std::nullopt;

    // Most effects compile within `max_wait`, and waiting for them shows the edit one frame sooner.
    constexpr auto max_wait = 6ms, error_delay = 50ms;
    const auto now = std::chrono::steady_clock::now();
    const bool starts = !compiling_.valid() && source_.has_changed_on_disk();
    if (starts) {
        failed_.reset();
        changed_at_ = now;
        compiling_ = std::async(std::launch::async, source_.compiler_, nullptr);
    }
    if (compiling_.valid()) {
        if (compiling_.wait_for(starts ? max_wait : 0ms) != std::future_status::ready)
            return {};
        Compilation compilation = compiling_.get();
        source_.watch_on_disk(compilation.files);
        if (compilation.program)
            return compilation;
        failed_ = std::move(compilation);
        return {}; // The next call checks for a newer save before it reports the errors.
    }
    return now - changed_at_ >= error_delay ? std::exchange(failed_, {}) : std::nullopt;
}

} // namespace mote
