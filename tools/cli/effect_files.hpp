#pragma once

#include <string>
#include <vector>

namespace mote::cli {

struct EffectFiles {
    std::vector<std::string> paths; // Sorted.
    size_t skipped = 0; // JSON files that are plainly something else. A broken file is never skipped.
};

// The .json files in a folder and, if `recursive`, in those below it that are not hidden.
EffectFiles find_effects(const std::string& folder, bool recursive);

} // namespace mote::cli
