#pragma once

#include "assets/cache.hpp"
#include "format/diagnostics.hpp"
#include "format/files.hpp"

#include <set>

namespace mote {

// A host's own files: the bytes at a path, or nothing if there is no such file.
using ReadFile = std::function<std::optional<std::string>(const std::string& path)>;

// A file that has been looked for.
struct StoredFile {
    std::string path;
    std::string identity; // The same for all the names of one file.
    FileStamp stamp = {};
    std::optional<AssetError> error = {}; // Why it is not to be read.
    std::string host_bytes = {};          // A host cannot be asked for less.
};

// Where the files of one compilation come from: the disk, or else a host and never the disk.
class Storage {
public:
    // Either may be null.
    Storage(std::shared_ptr<AssetCache> cache, ReadFile host);

    StoredFile find(const std::string& path) const;
    // The file that `written` names from inside the file `from`.
    StoredFile find(const std::string& from, const std::string& written);
    std::string identity_of(const std::string& path) const;
    std::string read(StoredFile file, size_t most_bytes) const; // Throws AssetError.

    AssetCache& cache() const { return *cache_; }
    // Every file that another named, found or not: what a viewer must watch.
    const std::set<std::string>& paths() const { return paths_; }

private:
    std::shared_ptr<AssetCache> cache_;
    ReadFile host_;
    std::set<std::string> paths_;
};

// How the faults of one sort of file are worded.
struct FileMessages {
    const char *noun, *if_damaged, *if_too_large;
};

// Reports, at the place that names a file, its fault; or else that the path will not travel.
void report_file_problem(const std::optional<AssetError>& error, const FileMessages& wording,
                         const std::string& written, const SourceLocation& location,
                         Diagnostics& diagnostics);

} // namespace mote
