#pragma once

#include "compiler/compiler.hpp"

namespace mote::validation {

// What is asked of each effect, beyond that it compiles.
struct Checks {
    std::vector<Code> allowed;
    std::optional<uint64_t> max_particles, max_bytes;
    std::optional<double> simulated_seconds;
};

// What came of simulating an effect.
struct Trial {
    struct Counts {
        uint64_t peak = 0; // At the end of a step.
        uint64_t dropped = 0;
    };
    double seconds = 0;
    Counts whole;
    std::vector<std::pair<std::string, Counts>> emitters;
};

struct FileReport {
    std::string path;
    std::vector<SourceDiagnostic> diagnostics;
    std::optional<Trial> trial;
};

struct Report {
    std::vector<FileReport> files;
    size_t skipped = 0;  // Other JSON files in the folders.
    bool strict = false; // Warnings fail a file too.

    size_t count(Severity severity) const;
    bool fails(const FileReport& file) const;
    size_t failed_files() const;
};

// Checks files, and the effects in folders, each once and in parallel. The report is in the order of the
// arguments, and by path within a folder. With 0 threads there is one for each core.
Report check_all(const std::vector<std::string>& arguments, const Checks& checks, int threads,
                 const std::shared_ptr<AssetCache>& cache);

} // namespace mote::validation
