#pragma once

#include "assets/cache.hpp"
#include "format/diagnostics.hpp"
#include "format/files.hpp"

#include <set>

namespace mote {

// A host's file reader. It returns the bytes at a path, or nothing if there is no such file.
using ReadFile = std::function<std::optional<std::string>(const std::string& path)>;

// The result of looking up a file.
struct StoredFile {
    std::string path;
    std::string identity; // The canonical path, which all paths to one file share.
    FileStamp stamp = {};
    std::optional<AssetError> error = {}; // Set if the lookup failed.
    std::string host_bytes = {};          // The contents, if a host's reader supplied the file.
};

// The file system of one compilation. With a host's reader, the disk is never accessed.
class Storage {
public:
    // A null `cache` creates a private one. A null `host` reads from the disk.
    Storage(std::shared_ptr<AssetCache> cache, ReadFile host);

    StoredFile find(const std::string& path) const;
    // Looks up the path `written`, which is relative to the file `from`, and adds it to `paths`.
    StoredFile find(const std::string& from, const std::string& written);
    // Returns the canonical form of a path.
    std::string identity_of(const std::string& path) const;
    std::string read(StoredFile file, size_t max_bytes) const; // Throws AssetError.

    AssetCache& cache() const { return *cache_; }
    // Returns every referenced path, including missing files. Hot reloading watches these.
    const std::set<std::string>& paths() const { return paths_; }

private:
    std::shared_ptr<AssetCache> cache_;
    ReadFile host_;
    std::set<std::string> paths_;
};

// The name of one type of file in messages, and the default suggestions for its errors.
struct FileMessages {
    const char *noun, *if_damaged, *if_too_large;
};

// Reports a file's error at the JSON value that names the file. If there is no error, warns about an absolute
// path.
void report_file_problem(const std::optional<AssetError>& error, const FileMessages& messages,
                         const std::string& written, const SourceLocation& location,
                         Diagnostics& diagnostics);

} // namespace mote
