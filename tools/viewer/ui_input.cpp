#include "viewer/ui_input.hpp"

#include <imgui.h>
#include <imgui_internal.h>

#include <algorithm>

namespace mote::viewer {

void MouseEventQueue::record(double x, double y, int button, bool is_down) {
    if (IMGUI_VERSION_NUM >= 18700 || static_cast<size_t>(button) >= latest_.buttons.size())
        return;
    latest_.x = static_cast<float>(x);
    latest_.y = static_cast<float>(y);
    // The pointer arrives first, or a drag would stop short of its end.
    if (const ImVec2 seen = ImGui::GetIO().MousePos;
        has_pending() || seen.x != latest_.x || seen.y != latest_.y)
        backlog_.push_back(latest_);
    latest_.buttons[static_cast<size_t>(button)] = is_down;
    backlog_.push_back(latest_);
}

void MouseEventQueue::replay() {
    if (backlog_.empty())
        return;
    const State& state = backlog_.front();
    ImGui::GetIO().MousePos = {state.x, state.y};
    std::copy(state.buttons.begin(), state.buttons.end(), ImGui::GetIO().MouseDown);
    backlog_.pop_front();
}

bool is_over_ui(double x, double y) {
    const ImGuiContext& panels = *ImGui::GetCurrentContext();
    const ImVec2 place(static_cast<float>(x), static_cast<float>(y));
    return !panels.OpenPopupStack.empty() ||
           std::any_of(panels.Windows.begin(), panels.Windows.end(), [&](const ImGuiWindow* panel) {
               return panel->Active && (panel->Flags & ImGuiWindowFlags_NoMouseInputs) == 0 &&
                      panel->Rect().Contains(place);
           });
}

bool close_popups() {
    if (ImGui::GetCurrentContext()->OpenPopupStack.empty())
        return false;
    ImGui::ClosePopupToLevel(0, true);
    return true;
}

} // namespace mote::viewer
