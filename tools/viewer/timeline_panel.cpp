#include "viewer/panels.hpp"

#include <imgui.h>

#include <algorithm>
#include <cmath>

namespace mote::viewer {
namespace {

bool transport_button(const char* label, float ems, const char* help) {
    const bool is_pressed = ImGui::Button(label, {ImGui::GetFontSize() * ems, 0});
    tooltip(help);
    ImGui::SameLine();
    return is_pressed;
}

void speed_slider(float& speed) {
    ImGui::SetNextItemWidth(std::min(ImGui::GetFontSize() * 5, ImGui::GetContentRegionAvail().x));
    ImGui::SliderFloat("##speed", &speed, 0.05F, 4, "%.2fx",
                       ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right))
        speed = 1;
    tooltip("The speed. A right click makes it 1.");
}

// The time that it is dragged to. It spans a whole number of the effect's lengths, and grows as that plays
// on. It does not shrink while paused, so that there is a way forward again.
std::optional<double> time_bar(LiveEffect& effect, ViewState& view) {
    double time = effect.player()->time();
    const double start = 0, length = effect.length();
    if (time > view.timeline_end || !effect.is_paused)
        view.timeline_end = length * std::ceil(time / length);
    view.timeline_end = std::max(view.timeline_end, length);
    ImGui::SetNextItemWidth(-1);
    if (!ImGui::SliderScalar("##time", ImGuiDataType_Double, &time, &start, &view.timeline_end, "%.3f s",
                             ImGuiSliderFlags_AlwaysClamp))
        return {};
    return std::min(time, view.timeline_end); // It was rounded to what is shown.
}

} // namespace

void timeline_panel(LiveEffect& effect, ViewState& view) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float width = display.x - side_panel_width();
    const bool has_two_rows = width < ImGui::GetFontSize() * 38;
    const float height = ImGui::GetFrameHeight() + (has_two_rows ? ImGui::GetFrameHeightWithSpacing() : 0) +
                         2 * ImGui::GetStyle().WindowPadding.y;
    ImGui::SetNextWindowPos({side_panel_width(), display.y - height});
    ImGui::SetNextWindowSize({width, height});
    ImGui::Begin("timeline", nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove);

    const bool restarts = transport_button("|<", 2, "Restart (R)");
    const bool steps_back = transport_button("<", 1.5F, "One step back (,)");
    if (transport_button(effect.is_paused ? "Play###play" : "Pause###play", 3.6F, "Play or pause (Space)"))
        effect.is_paused = !effect.is_paused;
    const bool steps_on = transport_button(">", 1.5F, "One step on (.)");
    ImGui::Checkbox("Loop", &effect.loops);
    ImGui::SameLine();
    speed_slider(effect.speed);
    if (!has_two_rows)
        ImGui::SameLine();
    const std::optional<double> dragged_to = time_bar(effect, view);
    ImGui::End();

    // After the panel's end, since a seek may throw.
    if (steps_back || steps_on)
        effect.step(steps_on ? 1 : -1);
    effect.is_paused = effect.is_paused || dragged_to;
    if (restarts || dragged_to)
        effect.seek(dragged_to.value_or(0));
}

} // namespace mote::viewer
