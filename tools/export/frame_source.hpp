#pragma once

#include "cli/loaded_effect.hpp"
#include "scene/scene_renderer.hpp"

namespace mote::exporting {

struct ExportSettings {
    int width = 0, height = 0;
    double start = 0; // The time of frame 0, in seconds.
    double fps = 30;
    int frames = 1;
    int supersample = 1; // Samples per pixel along each axis.
    bool is_transparent = false;
    bool loops = false; // Cross-fades the first half so that the animation repeats seamlessly.
};

// Renders the frames of an export. A frame's pixels do not depend on which other frames are requested.
class FrameSource {
public:
    FrameSource(cli::LoadedEffect& effect, const ExportSettings& settings);
    Picture frame(int index);

private:
    Picture draw(Player& player, int index);

    cli::LoadedEffect& effect_;
    ExportSettings settings_;
    Playback playback_;
    SceneCamera camera_;
    SceneRenderer renderer_;
    std::optional<Playback> next_loop_;
};

// Averages each block of `factor` x `factor` pixels, and blends the two pictures with `second_weight` for the
// second. Both operations work in linear light. The pictures must have the same size and channels.
Picture downsample_and_blend(const Picture& first, const Picture& second, double second_weight, int factor);

} // namespace mote::exporting
