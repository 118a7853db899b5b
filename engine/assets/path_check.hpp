#pragma once

#include "assets/cache.hpp"

namespace mote {

// How a path that a file names compares with the names on the disk.
struct Spelling {
    enum class Verdict {
        right, // Or it differs only in how its accents are composed, which nobody can see.
        wrong_case,
        misspelt,
        unknown
    };
    Verdict verdict;
    std::string on_disk; // The same path with the disk's names.
};

// The verdict is the same whether or not the file system itself minds letter case.
Spelling check_spelling(const std::string& from, std::string written, AssetCache& cache);

} // namespace mote
