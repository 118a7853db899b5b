#pragma once

#include "draw/view_options.hpp"
#include "scene/camera.hpp"
#include "viewer/curve_plots.hpp"
#include "viewer/live_effect.hpp"

#include <set>

// The viewer's user interface. Call these functions during a Dear ImGui frame.
namespace mote::viewer {

// The viewer's state apart from the effect itself. The panels, keys and mouse change it.
struct ViewState {
    SceneCamera camera;
    ViewOptions options;
    bool shows_panels = true;
    // The width of the side panel in window coordinates, or 0 if it is hidden. The viewport is to its right.
    float viewport_left = 0;
    bool shows_grid = false, shows_shapes = false, shows_forces = false, shows_colliders = false,
         shows_bounds = false;
    std::set<std::string> muted, soloed; // Emitter names, which unlike indices survive a reload.

    std::vector<std::string> folder_effects;   // Paths of the effects in the current effect's folder.
    bool needs_folder_scan = false;            // Requests an update of `folder_effects` after this frame.
    double timeline_end = 0;                   // Seconds.
    double timeline_unit = 0;                  // The effect's length that `timeline_end` is a multiple of.
    std::vector<std::vector<CurvePlot>> plots; // Indexed by emitter.
    std::string path_to_open;                  // An effect or folder to open after this frame.
    std::string notice;
    double notice_seconds = 0; // The time left until the notice disappears.

    // Shows a message for a few seconds.
    void notify(std::string text) {
        notice = std::move(text);
        notice_seconds = 4;
    }
};

void draw_side_panel(LiveEffect& effect, ViewState& view);
void draw_timeline_panel(LiveEffect& effect, ViewState& view);
// Draws diagnostics and notices, which appear even when the panels are hidden.
void draw_messages(LiveEffect& effect, const ViewState& view);
void draw_gizmos(LiveEffect& effect, const ViewState& view);

void tooltip(const std::string& content); // Attaches a tooltip to the previous widget.

} // namespace mote::viewer
