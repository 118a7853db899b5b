#pragma once

#include "compiler/compiler.hpp"

namespace mote::validation {

// The options that apply to every effect in a validation run.
struct Checks {
    std::vector<Code> allowed; // Warnings to suppress.
    std::optional<uint64_t> max_particles, max_bytes, max_lights, max_pixel_instructions;
    std::optional<double> simulated_seconds;
};

// The particle counts from `--simulate`.
struct SimulationResult {
    struct Counts {
        uint64_t peak = 0;    // The maximum number of live particles at the end of a step.
        uint64_t dropped = 0; // Spawns that exceeded the capacity.
    };
    double seconds = 0;
    Counts total;
    std::vector<std::pair<std::string, Counts>> emitters;
};

struct FileReport {
    std::string path;
    std::vector<SourceDiagnostic> diagnostics;
    std::optional<SimulationResult> simulation;
};

struct Report {
    std::vector<FileReport> files;
    size_t skipped = 0;  // The number of JSON files in the folders that are not effects.
    bool strict = false; // If true, a warning also fails a file.

    size_t count(Severity severity) const;
    bool fails(const FileReport& file) const;
    size_t failed_files() const;
};

// Validates files, and the effects in folders, once each and in parallel. The report lists files in argument
// order, and by path within a folder. A thread count of 0 uses every core.
Report check_all(const std::vector<std::string>& arguments, const Checks& checks, int threads,
                 const std::shared_ptr<AssetCache>& cache);

// Reports an error if the effect can exceed a budget with any parameter values in their ranges.
void check_budgets(const Program& program, uint64_t asset_bytes, const Checks& checks,
                   Diagnostics& diagnostics);

// Simulates an effect on the CPU, checks every particle after every step, and reports non-finite attributes
// and dropped spawns.
SimulationResult simulate(const std::shared_ptr<const Program>& program, double seconds, int threads,
                          Diagnostics& diagnostics);

} // namespace mote::validation
