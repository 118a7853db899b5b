#include "assets/storage.hpp"

#include "format/text.hpp"
#include "format/unicode.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// How a path in a file compares with the names on the disk.
struct PathMatch {
    // From best to worst. A difference only in Unicode normalisation is invisible, and counts as exact.
    enum class Quality { exact, wrong_case, misspelt, unknown };
    Quality quality;
    std::string on_disk; // The same path, spelt as on the disk.
};
using Quality = PathMatch::Quality;

bool is_on_disk(const std::string& from, const std::string& written) {
    std::error_code ignored;
    return exists(native_path(resolve_path(from, written)), ignored);
}

std::string with_case_swapped(std::string text) {
    for (char& c : text)
        c = static_cast<char>((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ? c ^ ('a' ^ 'A') : c);
    return text;
}

// Finds the file that a misspelt name probably means. An effect is often named after its texture, so JSON
// files are suggested only for JSON files.
std::optional<std::string> likely_name(const std::string& folded, const FolderListing& listing) {
    std::vector<std::string> names = nearby_keys(listing, folded);
    const bool has_extension = folded.find('.') != std::string::npos;
    std::erase_if(names, [&](const std::string& name) {
        return has_extension &&
               (name.find(".js") != std::string::npos) != (folded.find(".js") != std::string::npos);
    });
    const auto with_extension = std::find_if(
        names.begin(), names.end(), [&](const std::string& name) { return name.starts_with(folded + '.'); });
    return with_extension != names.end() ? *with_extension : closest_word(folded, names);
}

PathMatch match_name(const std::string& name, const FolderListing& listing) {
    const std::string folded = case_folded(name);
    const auto [first, last] = listing.equal_range(folded);
    if (std::any_of(first, last, [&](const auto& entry) { return entry.second == name; }))
        return {Quality::exact, name};
    if (const auto same = std::find_if(
            first, last, [&](const auto& entry) { return to_nfc(entry.second) == to_nfc(name); });
        same != last)
        return {Quality::exact, same->second};
    if (first != last)
        return {Quality::wrong_case, first->second};
    const auto likely = likely_name(folded, listing);
    return likely ? PathMatch{Quality::misspelt, listing.find(*likely)->second}
                  : PathMatch{Quality::unknown, name};
}

// Resolves a path one component at a time. The result is the same on case-sensitive and case-insensitive
// file systems.
PathMatch match_path(const std::string& from, std::string written, AssetCache& cache) {
    constexpr size_t longest_path = 4096;
    std::replace(written.begin(), written.end(), '\\', '/');
    if (written.size() > longest_path || written.find('\0') != std::string::npos)
        return {Quality::unknown, written};
    // On a case-sensitive file system, a path that exists is exact, and no folder has to be listed.
    if (is_on_disk(from, written) && !is_on_disk(from, with_case_swapped(written)))
        return {Quality::exact, written};

    PathMatch result{Quality::exact, ""};
    for (size_t begin = 0, end = 0; begin <= written.size() && result.quality != Quality::unknown;
         begin = end + 1) {
        end = std::min(written.find('/', begin), written.size());
        const std::string name = written.substr(begin, end - begin);
        PathMatch part{Quality::exact, name};
        if (!name.empty() && name != "." && name != "..")
            part = match_name(name, *cache.listing(resolve_path(from, result.on_disk + '.')));
        // A drive letter, or a name in a folder without read permission, exists without being listed.
        if (part.quality > Quality::wrong_case && is_on_disk(from, result.on_disk + name))
            part = {Quality::exact, name};
        result.quality = std::max(result.quality, part.quality);
        result.on_disk += part.on_disk + (end < written.size() ? "/" : "");
    }
    return result;
}

// Recognises both POSIX and Windows absolute paths, on any system.
bool is_absolute_anywhere(std::string_view written) {
    const auto is_separator = [&](size_t at) {
        return at < written.size() && (written[at] == '/' || written[at] == '\\');
    };
    return is_separator(0) || (is_separator(2) && written[1] == ':');
}

// Returns the length of a scheme such as `pak://` in a host's path. Normalisation must leave it unchanged.
size_t scheme_length(const std::string& path) {
    const size_t colon = path.find("://");
    return colon != std::string::npos ? colon + 3 : 0;
}

std::string normalize_host_path(const std::string& path) {
    const size_t scheme = scheme_length(path);
    return path.substr(0, scheme) + path_text(native_path(path.substr(scheme)).lexically_normal());
}

AssetError missing_file_error(const std::string& reason, const std::string& path) {
    return AssetError(reason, AssetError::Kind::missing,
                      "Paths are relative to the file that names them; put it at " + in_quotes(path) + ".");
}

} // namespace

Storage::Storage(std::shared_ptr<AssetCache> cache, ReadFile host)
    : cache_(cache ? std::move(cache) : std::make_shared<AssetCache>()), host_(std::move(host)) {}

std::string Storage::identity_of(const std::string& path) const {
    if (host_)
        return normalize_host_path(path);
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
        file.error = missing_file_error("does not exist", path);
    }
    return file;
}

StoredFile Storage::find(const std::string& from, const std::string& written) {
    if (host_) {
        const size_t scheme = scheme_length(from);
        const std::string path = scheme_length(written) > 0
                                     ? written
                                     : from.substr(0, scheme) + resolve_path(from.substr(scheme), written);
        return find(*paths_.insert(normalize_host_path(path)).first);
    }

    const PathMatch match = match_path(from, written, *cache_);
    if (match.quality == Quality::exact)
        return find(*paths_.insert(resolve_path(from, match.on_disk)).first);

    const std::string path = *paths_.insert(resolve_path(from, written)).first;
    StoredFile file{path, path};
    const std::string likely = "Did you mean " + in_quotes(match.on_disk) + "?";
    if (match.quality == Quality::wrong_case)
        file.error = AssetError("differs in letter case from the file on the disk",
                                AssetError::Kind::wrong_case, likely + " Case matters on Linux.");
    else if (match.quality == Quality::misspelt)
        file.error = AssetError("does not exist", AssetError::Kind::missing, likely);
    else if (is_absolute_anywhere(written))
        file.error =
            AssetError("does not exist", AssetError::Kind::missing,
                       "The path is absolute. Put the file near this one, and write the path from here.");
    return file; // `read` reports any other error.
}

std::string Storage::read(StoredFile file, size_t max_bytes) const {
    if (file.error)
        throw AssetError(*file.error);
    FileContent content = !host_ ? read_file(file.path, max_bytes)
                          : file.host_bytes.size() > max_bytes
                              ? file_too_large(max_bytes)
                              : FileContent{.bytes = std::move(file.host_bytes)};
    if (content.error == FileContent::Error::too_large)
        throw AssetError(content.reason, AssetError::Kind::too_large);
    if (!content)
        throw missing_file_error(content.reason, file.path);
    return std::move(content.bytes);
}

void report_file_problem(const std::optional<AssetError>& error, const FileMessages& messages,
                         const std::string& written, const SourceLocation& location,
                         Diagnostics& diagnostics) {
    if (error) {
        using Kind = AssetError::Kind;
        const Code code = error->kind == Kind::missing      ? Code::missing_asset
                          : error->kind == Kind::wrong_case ? Code::wrong_case
                          : error->kind == Kind::too_large  ? Code::limit_exceeded
                                                            : Code::bad_asset;
        const char* const default_help =
            error->kind == Kind::too_large ? messages.if_too_large : messages.if_damaged;
        diagnostics.report(code, location,
                           fmt::format("the {} {} {}", messages.noun, in_quotes(written), error->what()),
                           error->help.empty() ? default_help : error->help);
    } else if (is_absolute_anywhere(written)) {
        diagnostics.report(Code::absolute_path, location,
                           fmt::format("the path of this {} is absolute, so another machine will not find it",
                                       messages.noun),
                           "Write the path from this file's folder.");
    }
}

} // namespace mote
