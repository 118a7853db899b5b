#include "validate/batch.hpp"

#include "cli/effect_files.hpp"
#include "exec/thread_pool.hpp"
#include "format/files.hpp"
#include "validate/batch.hpp"

#include <algorithm>
#include <unordered_set>

namespace mote::validation {
namespace {

// Removes the compiler's predicted `dropped_births` warning for each emitter where the simulation measured
// one.
void remove_superseded_warnings(std::vector<SourceDiagnostic>& diagnostics) {
    std::set<std::pair<std::string, std::string>> superseded;
    for (const SourceDiagnostic& d : diagnostics)
        if (d.code == Code::dropped_births)
            superseded.emplace(d.path, d.pointer + "/capacity");
    std::erase_if(diagnostics, [&](const SourceDiagnostic& d) {
        return d.code == Code::dropped_births && superseded.contains({d.path, d.pointer});
    });
}

FileReport check_file(const std::string& path, const Checks& checks, const CompileOptions& options,
                      int threads) {
    Compilation compilation = compile_file(path, options);
    FileReport report{path};
    if (compilation.program)
        check_budgets(*compilation.program, compilation.asset_bytes, checks, compilation.log);
    // An effect that is over budget has an error and is not simulated, so budgets also bound the simulation's
    // memory.
    if (checks.simulated_seconds && !compilation.log.has_errors())
        report.simulation =
            simulate(compilation.program, *checks.simulated_seconds, threads, compilation.log);

    report.diagnostics = compilation.log.sorted();
    remove_superseded_warnings(report.diagnostics);
    std::erase_if(report.diagnostics,
                  [&](const SourceDiagnostic& d) { return std::ranges::count(checks.allowed, d.code) > 0; });
    return report;
}

Report collect_files(const std::vector<std::string>& arguments, int threads) {
    Report report;
    std::unordered_set<std::string> seen;
    const auto is_new = [&](const std::string& path) {
        return seen.insert(path_text(native_path(path).lexically_normal())).second;
    };
    for (const std::string& argument : arguments) {
        std::error_code ignored;
        const cli::EffectFiles found = is_directory(native_path(argument), ignored)
                                           ? cli::find_effects(argument, true, threads)
                                           : cli::EffectFiles{{argument}};
        for (const std::string& path : found.paths)
            if (is_new(path))
                report.files.push_back({path});
        // Record a skipped file under a different key, so that it is still checked if an argument names it.
        for (const std::string& path : found.skipped)
            report.skipped += is_new(path + '/') ? 1 : 0;
    }
    return report;
}

} // namespace

size_t Report::count(Severity severity) const {
    size_t total = 0;
    for (const FileReport& file : files)
        for (const SourceDiagnostic& diagnostic : file.diagnostics)
            total += info(diagnostic.code).severity == severity ? 1 : 0;
    return total;
}

bool Report::fails(const FileReport& file) const {
    return std::ranges::any_of(file.diagnostics,
                               [&](const SourceDiagnostic& d) { return strict || d.is_error(); });
}

size_t Report::failed_files() const {
    return static_cast<size_t>(
        std::ranges::count_if(files, [&](const FileReport& file) { return fails(file); }));
}

Report check_all(const std::vector<std::string>& arguments, const Checks& checks, int threads,
                 const std::shared_ptr<AssetCache>& cache) {
    Report report = collect_files(arguments, threads);
    CompileOptions options;
    options.cache = cache;
    const int threads_per_file = report.files.size() == 1 ? threads : 1;
    cpu::ThreadPool(threads).parallel_for(report.files.size(), 1, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i)
            report.files[i] = check_file(report.files[i].path, checks, options, threads_per_file);
    });
    return report;
}

} // namespace mote::validation
