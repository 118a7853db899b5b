#include "viewer/panels.hpp"

#include <imgui.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace mote::viewer {
namespace {

bool transport_button(const char* label, float width_in_ems, const char* help) {
    const bool is_pressed = ImGui::Button(label, {ImGui::GetFontSize() * width_in_ems, 0});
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
    tooltip("Playback speed. Right-click to reset it to 1.");
}

// Draws the time slider, and returns the time that the user dragged it to. The slider spans a whole multiple
// of the effect's length and grows during playback. While paused, it shrinks only if a reload changes the
// length, so that the user can scrub back and then forward again.
std::optional<double> time_slider(LiveEffect& effect, ViewState& view) {
    double time = effect.player()->time();
    const double start = 0, length = effect.length();
    const bool has_new_length = std::exchange(view.timeline_unit, length) != length;
    if (time > view.timeline_end || !effect.is_paused || has_new_length)
        view.timeline_end = length * std::ceil(time / length);
    view.timeline_end = std::max(view.timeline_end, length);
    ImGui::SetNextItemWidth(-1);
    if (!ImGui::SliderScalar("##time", ImGuiDataType_Double, &time, &start, &view.timeline_end, "%.3f s",
                             ImGuiSliderFlags_AlwaysClamp))
        return {};
    return std::min(time, view.timeline_end); // Dear ImGui may have rounded the time up past the end.
}

} // namespace

void draw_timeline_panel(LiveEffect& effect, ViewState& view) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float width = display.x - view.viewport_left;
    const bool has_two_rows = width < ImGui::GetFontSize() * 38;
    const float height = ImGui::GetFrameHeight() + (has_two_rows ? ImGui::GetFrameHeightWithSpacing() : 0) +
                         2 * ImGui::GetStyle().WindowPadding.y;
    ImGui::SetNextWindowPos({view.viewport_left, display.y - height});
    ImGui::SetNextWindowSize({width, height});
    ImGui::Begin("timeline", nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove);

    const bool restarts = transport_button("|<", 2, "Restart (R)");
    const bool steps_back = transport_button("<", 1.5F, "Step back (,)");
    if (transport_button(effect.is_paused ? "Play###play" : "Pause###play", 3.6F, "Play or pause (Space)"))
        effect.is_paused = !effect.is_paused;
    const bool steps_forward = transport_button(">", 1.5F, "Step forward (.)");
    ImGui::Checkbox("Loop", &effect.loops);
    ImGui::SameLine();
    speed_slider(effect.speed);
    if (!has_two_rows)
        ImGui::SameLine();
    const std::optional<double> dragged_to = time_slider(effect, view);
    ImGui::End();

    // Seek only after ImGui::End, because seeking may throw.
    if (steps_back || steps_forward)
        effect.step(steps_forward ? 1 : -1);
    effect.is_paused = effect.is_paused || dragged_to;
    if (restarts || dragged_to)
        effect.seek(dragged_to.value_or(0));
}

} // namespace mote::viewer
