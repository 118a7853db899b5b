#pragma once

#include "compiler/program.hpp"
#include "format/diagnostics.hpp"

#include <functional>

namespace mote {

class AssetCache; // assets/cache.hpp

struct Compilation {
    std::shared_ptr<const Program> program; // Null if there is an error.
    std::vector<SourceDiagnostic> diagnostics;
    std::string bytes;              // The effect file's contents; empty for `compile_text`.
    std::vector<std::string> files; // Every path that was read or looked for, starting with the effect.
    uint64_t asset_bytes = 0;       // Decoded size of the textures and meshes loaded from files.
    // The collector behind `diagnostics`. A diagnostic that a caller adds here gets its placement chain, and
    // is suppressed if the file's `allow` lists it.
    Diagnostics log = {};
};

struct CompileOptions {
    CompileOptions(Purpose compile_purpose = Purpose::playing) : purpose(compile_purpose) {}

    Purpose purpose;
    // Compilations that share a cache decode each texture or mesh once, and again only after its file
    // changes.
    std::shared_ptr<AssetCache> cache;
    // If set, replaces all disk access. It returns the file's contents, or nullopt if the file does not
    // exist. A path from an effect arrives joined to that effect's folder, with `/` separators and no `.` or
    // inner `..`.
    std::function<std::optional<std::string>(const std::string& path)> read_file;
};

// Compiles the effect file at `path`. Errors are returned as diagnostics. Both functions are thread-safe.
Compilation compile_file(const std::string& path, const CompileOptions& options = {});
// Compiles an effect from memory. `path` labels the diagnostics and is the base for relative paths.
Compilation compile_text(std::string_view bytes, const std::string& path, const CompileOptions& options = {});

} // namespace mote
