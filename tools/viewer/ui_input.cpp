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
    // Queue the movement before the button change, or a drag would stop short of its end.
    if (const ImVec2 last_position = ImGui::GetIO().MousePos;
        has_pending() || last_position.x != latest_.x || last_position.y != latest_.y)
        pending_.push_back(latest_);
    latest_.buttons[static_cast<size_t>(button)] = is_down;
    pending_.push_back(latest_);
}

void MouseEventQueue::replay() {
    if (pending_.empty())
        return;
    const State& state = pending_.front();
    ImGui::GetIO().MousePos = {state.x, state.y};
    std::copy(state.buttons.begin(), state.buttons.end(), ImGui::GetIO().MouseDown);
    pending_.pop_front();
}

bool is_over_ui(double x, double y) {
    const ImGuiContext& context = *ImGui::GetCurrentContext();
    const ImVec2 position(static_cast<float>(x), static_cast<float>(y));
    return !context.OpenPopupStack.empty() ||
           std::any_of(context.Windows.begin(), context.Windows.end(), [&](const ImGuiWindow* panel) {
               return panel->Active && (panel->Flags & ImGuiWindowFlags_NoMouseInputs) == 0 &&
                      panel->Rect().Contains(position);
           });
}

bool close_popups() {
    if (ImGui::GetCurrentContext()->OpenPopupStack.empty())
        return false;
    ImGui::ClosePopupToLevel(0, true);
    return true;
}

} // namespace mote::viewer
