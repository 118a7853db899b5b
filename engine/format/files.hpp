#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace mote {

// Paths are UTF-8 everywhere but at the call into the file system.
std::filesystem::path native_path(std::string_view utf8);
std::string path_text(const std::filesystem::path& path);

// The file that `written` names from inside the file `from`. Backslashes separate folders too.
std::string resolve_path(std::string_view from, std::string written);

struct FileContent {
    enum class Error { none, missing, not_regular, too_large, unreadable };
    Error error = Error::none;
    std::string bytes;
    std::string reason; // Completes "the file ...".

    explicit operator bool() const { return error == Error::none; }
};

// Reads regular files only: a pipe or a device could block for ever.
FileContent read_file(std::string_view path, size_t most_bytes);
FileContent file_too_large(size_t most_bytes); // The fault of a file that has more.

// A file that is written beside its place and then renamed, so that a failure leaves no half of it, and any
// older file whole. It throws std::system_error.
class PendingFile {
public:
    explicit PendingFile(std::string_view path);
    ~PendingFile();
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;

    const std::filesystem::path& partial_path() const { return partial_; } // It has the same extension.
    void write(std::string_view bytes) const;                              // Appends.
    void commit() const;

private:
    [[noreturn]] void fail(std::error_code error) const;

    std::string name_;
    std::filesystem::path target_, partial_;
};

void write_file(std::string_view path, std::string_view bytes);

} // namespace mote
