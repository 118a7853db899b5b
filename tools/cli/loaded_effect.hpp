#pragma once

#include "api/playback.hpp"
#include "format/diagnostics.hpp"
#include "gl/device.hpp"
#include "gpu/backends.hpp"
#include "system/headless_context.hpp"

// The errors, options and effect loading that the commands share.
namespace mote::cli {

enum ExitStatus { success = 0, invalid_effect = 1, cannot_run = 2 };

// The command line is invalid. `what()` says how to correct it.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The effect has errors, which have already been printed.
struct InvalidEffect : std::exception {};

// The command-line options of every command that plays an effect.
struct PlayOptions {
    std::string backend = "auto";
    int threads = 0;
    std::optional<uint32_t> seed;
    std::vector<std::string> assignments; // From `--set`, each as name=value.

    Backend requested_backend() const;
    // Throws UsageError for an assignment that does not match a parameter of the effect.
    PlaybackSettings settings_for(const Program& program) const;
};

void print_diagnostics(const std::vector<SourceDiagnostic>& diagnostics); // Prints to standard error.

// An effect file, compiled for a command that has no window. The playbacks and players that it creates must
// not outlive it.
class LoadedEffect {
public:
    // Prints the diagnostics, and throws InvalidEffect if any is an error.
    LoadedEffect(const std::string& path, const PlayOptions& options);

    const Program& program() const { return *program_; }
    // Returns the paths of the effect's file and of every file that it uses.
    const std::vector<std::string>& files() const { return files_; }
    BackendSelector& backends() { return *backends_; }
    // Creates a headless OpenGL context on first use, or throws Unsupported.
    gl::Device& device();

    // Starts a new playback with the seed and parameters from the command line.
    Playback play() { return {backends_, program_, options_.settings_for(*program_)}; }
    // Returns the time in seconds that the user requested, or else the time at which the effect is fullest.
    double start_time(std::optional<double> requested) const;

private:
    PlayOptions options_;
    std::shared_ptr<const Program> program_;
    std::vector<std::string> files_;
    std::optional<gl::HeadlessContext> context_;
    std::shared_ptr<BackendSelector> backends_;
};

} // namespace mote::cli
