#pragma once

#include "cli/loaded_effect.hpp"
#include "runtime/reloader.hpp"
#include "runtime/timeline.hpp"
#include "scene/camera.hpp"
#include "viewer/saved_defaults.hpp"

namespace mote::viewer {

// The effect that the viewer plays. It is recompiled in the background whenever one of its files is saved,
// and a save with errors leaves the last valid version playing. This class needs no window.
class LiveEffect {
public:
    // `device` is passed to gpu::GlProvider. Throws UsageError or Unsupported if the file is valid
    // but cannot be played with these options.
    LiveEffect(std::string path, const cli::PlayOptions& options, gpu::GlProvider::DeviceSource device);

    // Call once a frame, with the wall-clock seconds since the last call.
    void update(double seconds);

    const std::string& path() const { return path_; }
    // Null until a version of the file has loaded.
    Player* player() { return playback_ ? &playback_->player() : nullptr; }
    // The number of valid versions that have been loaded, and the contents of the last one.
    int load_count() const { return load_count_; }
    const std::string& bytes() const { return bytes_; }
    // The diagnostics of the last save.
    const std::vector<SourceDiagnostic>& diagnostics() const { return diagnostics_; }
    const SourceDiagnostic* first_error() const;
    // Why this machine cannot play the last save, or empty if it can.
    const std::string& playback_error() const { return playback_error_; }

    // The remaining functions require a player.
    const Program& program() const { return playback_->program(); }
    void seek(double time);
    void step(int steps);  // Pauses, and moves by whole simulation steps.
    double length() const; // The time in seconds at which looping playback restarts.
    const ParameterValues& values() const { return values_; }
    void set_parameter(size_t index, const std::vector<double>& value);
    // Writes the values into the file as its defaults. Throws, and writes nothing, if the file has changed.
    void save_parameters();
    Backend backend() const { return backends_->requested(); }
    BackendChoice backend_of(size_t emitter) { return backends_->choose(program().emitters[emitter]); }
    void switch_backend(Backend backend);
    void drag_by(const glm::dvec3& offset);
    const glm::dvec3& origin() const { return origin_; }
    void toggle_emission(); // Extinguishes the effect, or relights it.
    const BoundingBox& bounds();
    SceneCamera scene_camera(double aspect);

    bool is_paused = false;
    // On for an effect that ends and off for an endless one, until the user or a reload changes that.
    bool loops = false;
    float speed = 1;

private:
    std::shared_ptr<BackendSelector> make_backends(Backend backend) const;
    void load(Compilation compilation);
    void replace_playback(std::shared_ptr<const Program> program, std::shared_ptr<BackendSelector> backends);
    PlaybackSettings settings_for(const Program& next) const;
    std::optional<double> restart_time(const Program& next) const;
    void read_parameter_values();
    void invalidate_history();

    std::string path_;
    cli::PlayOptions options_;
    gpu::GlProvider::DeviceSource device_;
    std::shared_ptr<BackendSelector> backends_;
    std::unique_ptr<Reloader> reloader_;

    std::shared_ptr<const Program> program_;
    std::unique_ptr<Playback> playback_;
    Timeline timeline_;
    ParameterValues values_;
    glm::dvec3 origin_{0};
    std::optional<BoundingBox> bounds_;
    std::string bytes_, playback_error_;
    std::vector<SourceDiagnostic> diagnostics_;
    int load_count_ = 0;
};

} // namespace mote::viewer
