#pragma once

#include <string>
#include <vector>

namespace mote::cli {

// Both are sorted.
struct EffectFiles {
    std::vector<std::string> paths;
    std::vector<std::string> skipped =
        {}; // JSON files that are plainly something else. A broken one never is.
};

// The .json and .jsonc files in a folder and, if `recursive`, in those below it that are not hidden.
EffectFiles find_effects(const std::string& folder, bool recursive, int threads = 1);

} // namespace mote::cli
