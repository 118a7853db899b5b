#include "assets/storage.hpp"

#include "assets/path_check.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// On any system, not just this one.
bool is_absolute_anywhere(std::string_view written) {
    const auto is_separator = [&](size_t at) {
        return at < written.size() && (written[at] == '/' || written[at] == '\\');
    };
    return is_separator(0) || (is_separator(2) && written[1] == ':');
}

// Of a host's path. A prefix such as `pak://` is not a folder, so it stays as it is.
size_t prefix_length(const std::string& path) {
    const size_t colon = path.find("://");
    return colon != std::string::npos ? colon + 3 : 0;
}

std::string without_dots(const std::string& path) {
    const size_t prefix = prefix_length(path);
    return path.substr(0, prefix) + path_text(native_path(path.substr(prefix)).lexically_normal());
}

AssetError absent(const std::string& reason, const std::string& path) {
    return AssetError(reason, AssetError::Kind::missing,
                      "Paths are relative to the file that names them; put it at " + in_quotes(path) + ".");
}

} // namespace

Storage::Storage(std::shared_ptr<AssetCache> cache, ReadFile host)
    : cache_(cache ? std::move(cache) : std::make_shared<AssetCache>()), host_(std::move(host)) {}

std::string Storage::identity_of(const std::string& path) const {
    if (host_)
        return without_dots(path);
    std::error_code error;
    const std::filesystem::path canonical = std::filesystem::weakly_canonical(native_path(path), error);
    return error ? path : path_text(canonical);
}

StoredFile Storage::find(const std::string& path) const {
    StoredFile file{path, identity_of(path)};
    if (!host_) {
        file.stamp = stamp_on_disk(path);
    } else if (auto bytes = host_(path)) {
        file.stamp = {true, bytes->size(), std::hash<std::string>()(*bytes)};
        file.host_bytes = std::move(*bytes);
    } else {
        file.error = absent("does not exist", path);
    }
    return file;
}

StoredFile Storage::find(const std::string& from, const std::string& written) {
    if (host_) {
        const size_t prefix = prefix_length(from);
        const std::string path = prefix_length(written) > 0
                                     ? written
                                     : from.substr(0, prefix) + resolve_path(from.substr(prefix), written);
        return find(*paths_.insert(without_dots(path)).first);
    }

    using Verdict = Spelling::Verdict;
    const Spelling spelling = check_spelling(from, written, *cache_);
    if (spelling.verdict == Verdict::right)
        return find(*paths_.insert(resolve_path(from, spelling.on_disk)).first);

    const std::string path = *paths_.insert(resolve_path(from, written)).first;
    StoredFile file{path, path};
    const std::string likely = "Did you mean " + in_quotes(spelling.on_disk) + "?";
    if (spelling.verdict == Verdict::wrong_case)
        file.error = AssetError("differs in letter case from the file on the disk",
                                AssetError::Kind::wrong_case, likely + " Case matters on Linux.");
    else if (spelling.verdict == Verdict::misspelt)
        file.error = AssetError("does not exist", AssetError::Kind::missing, likely);
    else if (is_absolute_anywhere(written))
        file.error =
            AssetError("does not exist", AssetError::Kind::missing,
                       "The path is absolute. Put the file near this one, and write the path from here.");
    return file; // Reading it tells any other fault.
}

std::string Storage::read(StoredFile file, size_t most_bytes) const {
    if (file.error)
        throw AssetError(*file.error);
    FileContent content = !host_ ? read_file(file.path, most_bytes)
                          : file.host_bytes.size() > most_bytes
                              ? file_too_large(most_bytes)
                              : FileContent{.bytes = std::move(file.host_bytes)};
    if (content.error == FileContent::Error::too_large)
        throw AssetError(content.reason, AssetError::Kind::too_large);
    if (!content)
        throw absent(content.reason, file.path);
    return std::move(content.bytes);
}

void report_file_problem(const std::optional<AssetError>& error, const FileMessages& wording,
                         const std::string& written, const SourceLocation& location,
                         Diagnostics& diagnostics) {
    if (error) {
        using Kind = AssetError::Kind;
        const Code code = error->kind == Kind::missing      ? Code::missing_asset
                          : error->kind == Kind::wrong_case ? Code::wrong_case
                          : error->kind == Kind::too_large  ? Code::limit_exceeded
                                                            : Code::bad_asset;
        const char* const usual = error->kind == Kind::too_large ? wording.if_too_large : wording.if_damaged;
        diagnostics.report(code, location,
                           fmt::format("the {} {} {}", wording.noun, in_quotes(written), error->what()),
                           error->remedy.empty() ? usual : error->remedy);
    } else if (is_absolute_anywhere(written)) {
        diagnostics.report(
            Code::absolute_path, location,
            fmt::format("the path of this {} is absolute, so another machine will not find it", wording.noun),
            "Write the path from this file's folder.");
    }
}

} // namespace mote
