#include "viewer/panels.hpp"

#include <imgui.h>

#include <cmath>

namespace mote::viewer {

void timeline_panel(LiveEffect& effect) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float em = ImGui::GetFontSize(),
                height = ImGui::GetFrameHeight() + 2 * ImGui::GetStyle().WindowPadding.y;
    ImGui::SetNextWindowPos({side_panel_width(), display.y - height});
    ImGui::SetNextWindowSize({display.x - side_panel_width(), height});
    ImGui::Begin("timeline", nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove);

    const auto button = [&](const char* label, float width) {
        const bool pressed = ImGui::Button(label, {em * width, 0});
        ImGui::SameLine();
        return pressed;
    };
    if (button("|<", 2))
        effect.seek(0);
    if (button("<", 1.5F))
        effect.step(-1);
    if (button(effect.is_paused ? "Play###play" : "Pause###play", 3.6F))
        effect.is_paused = !effect.is_paused;
    if (button(">", 1.5F))
        effect.step(1);
    ImGui::Checkbox("Loop", &effect.loops);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(em * 5);
    ImGui::SliderFloat("##speed", &effect.speed, 0.05F, 4, "%.2fx",
                       ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    ImGui::SameLine();

    // The bar grows as an effect plays on, but not under the hand that drags it.
    double time = effect.player()->time();
    ImGuiStorage& kept = *ImGui::GetStateStorage();
    const ImGuiID end_id = ImGui::GetID("end"), held_id = ImGui::GetID("held");
    if (!kept.GetBool(held_id))
        kept.SetFloat(end_id,
                      static_cast<float>(effect.length() * std::max(std::ceil(time / effect.length()), 1.0)));
    const double start = 0, end = kept.GetFloat(end_id);
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderScalar("##time", ImGuiDataType_Double, &time, &start, &end, "%.3f s",
                            ImGuiSliderFlags_AlwaysClamp)) {
        effect.is_paused = true;
        effect.seek(time);
    }
    kept.SetBool(held_id, ImGui::IsItemActive());
    ImGui::End();
}

} // namespace mote::viewer
