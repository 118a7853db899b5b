#pragma once

#include "viewer/live_effect.hpp"
#include "viewer/view_state.hpp"

// Each adds to the Dear ImGui frame that is under way.
namespace mote::viewer {

void side_panel(LiveEffect& effect, ViewState& view);
void timeline_panel(LiveEffect& effect, ViewState& view);
// Faults and notices, which show even when the panels are hidden.
void messages(LiveEffect& effect, const ViewState& view);
void gizmos(LiveEffect& effect, const ViewState& view);

float side_panel_width();                 // In the window's units.
void tooltip(const std::string& content); // For the last widget.

} // namespace mote::viewer
