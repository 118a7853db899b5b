#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace mote {

// Paths are UTF-8 strings throughout the engine. These two functions convert them for file system calls.
std::filesystem::path native_path(std::string_view utf8);
std::string path_text(const std::filesystem::path& path);

// Resolves the path `written` relative to the folder of the file `from`. Accepts backslashes as separators.
std::string resolve_path(std::string_view from, std::string written);

// The result of `read_file`: the bytes, or an error.
struct FileContent {
    enum class Error { none, missing, not_regular, too_large, unreadable };
    Error error = Error::none;
    std::string bytes;
    std::string reason; // For an error, text that completes the sentence "the file ...".

    explicit operator bool() const { return error == Error::none; }
};

// Reads a whole file of at most `max_bytes`. Rejects pipes and devices, because reading one can block
// forever.
FileContent read_file(std::string_view path, size_t max_bytes);
// Returns the error for a file that is larger than `max_bytes`.
FileContent file_too_large(size_t max_bytes);

// Writes a file atomically: the data goes to a temporary file in the same folder, which `commit` renames over
// the target. A failure leaves any existing file intact. Methods throw std::system_error.
class PendingFile {
public:
    explicit PendingFile(std::string_view path);
    ~PendingFile();
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;

    // Returns the temporary file's path, which has the same extension as the target.
    const std::filesystem::path& partial_path() const { return partial_; }
    void write(std::string_view bytes) const; // Appends to the temporary file.
    void commit() const;

private:
    [[noreturn]] void fail(std::error_code error) const;

    std::string name_;
    std::filesystem::path target_, partial_;
};

// Writes a whole file atomically. Throws std::system_error.
void write_file(std::string_view path, std::string_view bytes);

} // namespace mote
