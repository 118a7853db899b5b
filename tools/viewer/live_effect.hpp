#pragma once

#include "cli/playback.hpp"
#include "render/camera.hpp"
#include "viewer/file_watch.hpp"

namespace mote::viewer {

// An effect file that plays, and is loaded again whenever it or one of its assets is saved.
// A broken save leaves the last good effect playing.
class LiveEffect {
public:
    LiveEffect(std::string path, const cli::PlayOptions& options, Backends& backends, double aspect);

    void reload_if_saved(double aspect);
    // An effect that comes to an end starts over.
    void play(double seconds);
    void reset_camera(double aspect);

    const std::string& path() const { return path_; }
    Player* player() { return player_ ? &*player_ : nullptr; } // Null until the file has been good once.
    const std::string& fault() const { return fault_; }        // Empty while it is good.

    Camera camera;

private:
    void load(double aspect);

    std::string path_;
    const cli::PlayOptions& options_;
    Backends& backends_;
    FileWatch watch_;
    std::shared_ptr<const Program> program_;
    std::optional<Player> player_;
    std::string fault_;
};

} // namespace mote::viewer
