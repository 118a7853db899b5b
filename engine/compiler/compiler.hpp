#pragma once

#include "compiler/program.hpp"
#include "format/diagnostics.hpp"

#include <functional>

namespace mote {

class AssetCache; // assets/cache.hpp

struct Compilation {
    std::shared_ptr<const Program> program; // Null if there is an error.
    std::vector<SourceDiagnostic> diagnostics;
    std::string bytes;              // Of the effect's file, if it came from one.
    std::vector<std::string> files; // All that it read or looked for, the effect itself first.
    uint64_t asset_bytes = 0;       // Of the textures and meshes from files, decoded.
    // Where `diagnostics` came from. What a caller adds gets its chain, and is dropped if the file allows it.
    Diagnostics log = {};
};

struct CompileOptions {
    CompileOptions(Purpose what_for = Purpose::playing) : purpose(what_for) {}

    Purpose purpose;
    // Compilations that share one decode a texture or mesh once, and again only when its file has changed.
    std::shared_ptr<AssetCache> cache;
    // If set, every file is read through it and the disk is not touched; nothing means that there is no such
    // file. A path that a file names comes joined to that file's folder, with `/` and without `.` or inner
    // `..`.
    std::function<std::optional<std::string>(const std::string& path)> read_file;
};

// Any number of threads may call these at once.
Compilation compile_file(const std::string& path, const CompileOptions& options = {});
// `path` names the text in diagnostics, and is what its own paths are relative to.
Compilation compile_text(std::string_view bytes, const std::string& path, const CompileOptions& options = {});

} // namespace mote
