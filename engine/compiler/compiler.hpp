#pragma once

#include "compiler/program.hpp"
#include "format/diagnostics.hpp"

namespace mote {

struct Compilation {
    std::shared_ptr<const Program> program; // Null if there is an error.
    std::vector<Diagnostic> diagnostics;
    std::string bytes;              // Of the effect's file, if it came from one.
    std::vector<std::string> files; // All that it read or looked for, the effect itself first.
};

Compilation compile_file(const std::string& path, Purpose purpose = Purpose::playing);
// `path` names the text in diagnostics, and is what its own paths are relative to.
Compilation compile_text(std::string_view bytes, const std::string& path, Purpose purpose = Purpose::playing);

} // namespace mote
