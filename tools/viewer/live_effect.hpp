#pragma once

#include "cli/loaded_effect.hpp"
#include "render/camera.hpp"
#include "runtime/reloader.hpp"
#include "runtime/timeline.hpp"
#include "viewer/saved_defaults.hpp"

namespace mote::viewer {

// An effect file that plays, and is compiled again, on another thread, whenever it or a file that it uses is
// saved. A broken save leaves the last good effect playing. It needs no window.
class LiveEffect {
public:
    // `require_context` is as for Backends. Throws UsageError or Unsupported if the file is good but the
    // options cannot be had.
    LiveEffect(std::string path, const cli::PlayOptions& options, std::function<void()> require_context);

    // Once for each frame, with the wall time since the last.
    void update(double seconds);

    const std::string& path() const { return path_; }
    Player* player() {
        return playing_ ? &playing_->player : nullptr;
    }                                                   // Null until the file has been good once.
    int load_count() const { return load_count_; }      // Of good versions.
    const std::string& bytes() const { return bytes_; } // Of the last of those.
    const std::vector<SourceDiagnostic>& diagnostics() const { return diagnostics_; } // Of the last save.
    const SourceDiagnostic* first_error() const;
    const std::string& refusal() const { return refusal_; } // Why this machine cannot play that.

    // These need a player.
    const Program& program() const { return *playing_->program; }
    void seek(double time);
    void step(int steps);
    double length() const; // Seconds: where it starts over, if it loops.
    const ParameterValues& values() const { return values_; }
    void set_parameter(size_t index, const std::vector<double>& value);
    // Writes the values into the file as its defaults. Throws, and writes nothing, if it has changed on disk.
    void save_parameters();
    Backend backend() const { return options_.requested_backend(); }
    BackendChoice backend_of(size_t emitter) {
        return playing_->backends->choose(program().emitters[emitter]);
    }
    void switch_backend(Backend backend);
    void drag_by(const glm::dvec3& shift);
    const glm::dvec3& origin() const { return origin_; }
    void toggle_emission();
    const BoundingBox& bounds();
    SceneCamera scene_camera(double aspect);

    bool is_paused = false;
    bool loops = false; // On at first for an effect that ends.
    float speed = 1;

private:
    struct Playing {
        std::shared_ptr<const Program> program;
        std::shared_ptr<Backends> backends;
        Player player;
    };

    void take(Compilation compilation);
    void play(const std::shared_ptr<const Program>& program, std::shared_ptr<Backends> backends);
    Player probe();

    void change_course();

    std::string path_;
    cli::PlayOptions options_;
    std::function<void()> need_context_;
    std::shared_ptr<Backends> backends_;
    std::unique_ptr<Reloader> reloader_;

    std::unique_ptr<Playing> playing_;
    Timeline timeline_;
    ParameterValues values_;
    glm::dvec3 origin_{0};
    std::optional<BoundingBox> bounds_;
    std::string bytes_, refusal_;
    std::vector<SourceDiagnostic> diagnostics_;
    int load_count_ = 0;
};

} // namespace mote::viewer
