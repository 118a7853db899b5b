#pragma once

#include "render/camera.hpp"
#include "render/view_options.hpp"
#include "viewer/curve_plots.hpp"

#include <set>

namespace mote::viewer {

// What the panels, the keys and the mouse change, apart from the effect itself.
struct ViewState {
    SceneCamera camera;
    ViewOptions options;
    bool shows_panels = true;
    bool shows_grid = false, shows_shapes = false, shows_forces = false, shows_colliders = false,
         shows_bounds = false;
    std::set<std::string> muted, soloed; // Emitters, by name, so that they stay so through a reload.

    std::vector<std::string> neighbours;       // The effects of the folder.
    bool wants_neighbours = false;             // Whether to list them again after this frame.
    double timeline_end = 0;                   // Seconds.
    std::vector<std::vector<CurvePlot>> plots; // By emitter.
    std::string wanted_path;                   // An effect to open after this frame.
    std::string notice;
    double notice_seconds = 0;

    void tell(std::string text) {
        notice = std::move(text);
        notice_seconds = 4;
    }
};

} // namespace mote::viewer
