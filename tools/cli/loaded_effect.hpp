#pragma once

#include "format/diagnostics.hpp"
#include "gl/context.hpp"
#include "gpu/backends.hpp"
#include "runtime/player.hpp"
#include "system/headless_context.hpp"

// What the commands share.
namespace mote::cli {

enum ExitStatus { success = 0, invalid_effect = 1, cannot_run = 2 };

struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The diagnostics have been printed.
struct InvalidEffect : std::exception {};

struct PlayOptions {
    std::string backend = "auto";
    int threads = 0;
    std::optional<uint32_t> seed;
    std::vector<std::string> assignments; // name=value

    Backend requested_backend() const;
    // Throws UsageError for an assignment that the effect does not take.
    Player make_player(std::shared_ptr<const Program> program, const SimulatorFactory& factory) const;
};

void print_diagnostics(const std::vector<SourceDiagnostic>& diagnostics); // To standard error.

// An effect file, loaded for a command that has no window. Throws InvalidEffect.
class LoadedEffect {
public:
    LoadedEffect(const std::string& path, const PlayOptions& options);

    const Program& program() const { return *program_; }
    const std::vector<std::string>& files() const { return files_; }
    Backends& backends() { return backends_; }
    void require_context();
    bool has_context() const { return context_.has_value(); }

    Player player() { return options_.make_player(program_, backends_.factory()); }
    Player cpu_player() { return options_.make_player(program_, backends_.cpu_factory()); }

private:
    PlayOptions options_;
    std::shared_ptr<const Program> program_;
    std::vector<std::string> files_;
    std::optional<gl::HeadlessContext> context_;
    Backends backends_;
};

} // namespace mote::cli
