#pragma once

#include "cli/loaded_effect.hpp"
#include "render/scene_renderer.hpp"

namespace mote::exporting {

struct ShotSettings {
    int width = 0, height = 0;
    double start = 0; // Seconds.
    double fps = 30;
    int frames = 1;
    int supersample = 1;
    bool is_transparent = false;
    bool loops = false;
};

// The frames of an effect. A frame's pixels do not depend on which others are asked for.
class Shot {
public:
    Shot(cli::LoadedEffect& effect, const ShotSettings& settings);
    Picture frame(int index);

private:
    Picture draw(Player& player, int index);

    cli::LoadedEffect& effect_;
    ShotSettings settings_;
    SceneCamera camera_;
    SceneRenderer stage_;
    Player player_;
    std::optional<Player> one_loop_later_;
};

// The mean, in linear light, of each square of `factor` pixels a side; and of the two pictures, with
// `second_share` of the second.
Picture resolve(const Picture& first, const Picture& second, double second_share, int factor);

} // namespace mote::exporting
