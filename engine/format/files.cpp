#include "format/files.hpp"

#include "format/limits.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <random>

namespace mote {

namespace fs = std::filesystem;

FileContent file_too_large(size_t max_bytes) {
    return {FileContent::Error::too_large,
            {},
            "is over the limit of " + std::to_string(max_bytes / limits::mebibyte) + " MiB"};
}

fs::path native_path(std::string_view utf8) { return {std::u8string(utf8.begin(), utf8.end())}; }

std::string path_text(const fs::path& path) {
    const std::u8string text = path.generic_u8string();
    return {text.begin(), text.end()};
}

std::string resolve_path(std::string_view from, std::string written) {
    std::replace(written.begin(), written.end(), '\\', '/');
    return path_text(native_path(from).parent_path() / native_path(written));
}

FileContent read_file(std::string_view path, size_t max_bytes) {
    using Error = FileContent::Error;
    const fs::path native = native_path(path);
    std::error_code error;
    const fs::file_status status = fs::status(native, error);
    if (status.type() == fs::file_type::not_found || path.find('\0') != std::string_view::npos)
        return {Error::missing, {}, "does not exist"};
    if (error)
        return {Error::unreadable, {}, "cannot be read: " + error.message()};
    if (!fs::is_regular_file(status))
        return {Error::not_regular, {}, fs::is_directory(status) ? "is a folder" : "is not a regular file"};
    const uintmax_t size = fs::file_size(native, error);
    if (!error && size > max_bytes)
        return file_too_large(max_bytes);

    std::ifstream stream(native, std::ios::binary);
    if (error || !stream)
        return {Error::unreadable, {}, "cannot be read: " + std::generic_category().message(errno)};
    FileContent content;
    content.bytes.resize(size);
    stream.read(content.bytes.data(), static_cast<std::streamsize>(size));
    content.bytes.resize(static_cast<size_t>(stream.gcount()));
    return content;
}

PendingFile::PendingFile(std::string_view path) : name_(path) {
    // Follow symbolic links and reject devices and pipes, because the rename would replace them.
    std::error_code error;
    target_ = fs::weakly_canonical(native_path(path), error);
    if (error)
        target_ = native_path(path);
    if (const auto status = fs::status(target_, error); fs::exists(status) && !fs::is_regular_file(status))
        fail(
            make_error_code(fs::is_directory(status) ? std::errc::is_a_directory : std::errc::not_supported));
    partial_ = target_.parent_path() / native_path(".mote-" + std::to_string(std::random_device{}()) +
                                                   path_text(target_.extension()));
}

PendingFile::~PendingFile() {
    std::error_code ignored;
    fs::remove(partial_, ignored);
}

void PendingFile::fail(std::error_code error) const {
    throw std::system_error(error, "cannot write " + name_);
}

void PendingFile::write(std::string_view bytes) const {
    std::ofstream stream(partial_, std::ios::binary | std::ios::app);
    stream.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    stream.close();
    if (!stream)
        fail({errno, std::generic_category()});
}

void PendingFile::commit() const {
    std::error_code error;
    if (const fs::file_status existing = fs::status(target_, error); fs::exists(existing))
        fs::permissions(partial_, existing.permissions(), error);
    fs::rename(partial_, target_, error);
    if (error)
        fail(error);
}

void write_file(std::string_view path, std::string_view bytes) {
    const PendingFile file(path);
    file.write(bytes);
    file.commit();
}

} // namespace mote
