#include "format/files.hpp"
#include "format/text.hpp"
#include "viewer/panels.hpp"
#include "viewer/window.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace mote::viewer {
namespace {

void text(const std::string& content) { ImGui::TextWrapped("%s", printable(content).c_str()); }

void effects_list(const LiveEffect& effect, ViewState& view) {
    const std::string current = path_text(native_path(effect.path()).stem());
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (!ImGui::BeginCombo("##effects", printable(current).c_str(), ImGuiComboFlags_HeightLargest))
        return;
    view.wants_neighbours = ImGui::IsWindowAppearing();
    for (const std::string& path : view.neighbours) {
        const std::string name = path_text(native_path(path).stem());
        if (ImGui::Selectable(printable(name).c_str(), name == current))
            view.wanted_path = path;
    }
    ImGui::EndCombo();
}

// Whether it was changed. The numbers that were changed are as short as they are shown.
bool parameter_widget(const ParameterSlot& slot, std::vector<double>& value) {
    const char* const name = slot.name.c_str();
    const auto parts = static_cast<int>(value.size());
    if (!slot.is_color && std::isfinite(slot.range.min) && std::isfinite(slot.range.max))
        return ImGui::SliderScalarN(name, ImGuiDataType_Double, value.data(), parts, &slot.range.min,
                                    &slot.range.max, "%.4g");
    if (!slot.is_color)
        return ImGui::DragScalarN(name, ImGuiDataType_Double, value.data(), parts,
                                  static_cast<float>(std::max(std::abs(slot.initial[0]), 1.0) / 100), nullptr,
                                  nullptr, "%.4g");

    std::array<float, 4> encoded{};
    for (size_t channel = 0; channel < 4; ++channel)
        encoded[channel] = static_cast<float>(channel < 3 ? linear_to_srgb(value[channel]) : value[channel]);
    if (!ImGui::ColorEdit4(name, encoded.data(),
                           ImGuiColorEditFlags_DisplayHex | ImGuiColorEditFlags_AlphaBar))
        return false;
    for (size_t channel = 0; channel < 4; ++channel)
        value[channel] = channel < 3 ? srgb_to_linear(encoded[channel]) : encoded[channel];
    return true;
}

void parameters(LiveEffect& effect, ViewState& view) {
    const std::vector<ParameterSlot>& slots = effect.program().parameters;
    if (slots.empty() || !ImGui::CollapsingHeader("Parameters", ImGuiTreeNodeFlags_DefaultOpen))
        return;
    for (size_t i = 0; i < slots.size(); ++i) {
        // A long name takes some of its widget's room, and the tooltip has all of it.
        const float room = ImGui::GetContentRegionAvail().x,
                    name_width =
                        ImGui::CalcTextSize(slots[i].name.c_str()).x + ImGui::GetStyle().ItemInnerSpacing.x;
        ImGui::SetNextItemWidth(std::clamp(room - name_width, room * 0.45F, room * 0.69F));
        if (std::vector<double> value = effect.values().at(slots[i].name); parameter_widget(slots[i], value))
            effect.set_parameter(i, value);
        tooltip(slots[i].name + (slots[i].description.empty() ? "" : ": " + slots[i].description));
    }
    if (ImGui::Button("Save as defaults")) {
        effect.save_parameters();
        view.tell("Saved the parameters to " + effect.path());
    }
    ImGui::SameLine();
    if (ImGui::Button("Reset"))
        for (size_t i = 0; i < slots.size(); ++i)
            effect.set_parameter(i, slots[i].initial);
}

void gradient(const CurvePlot& plot, ImVec2 corner, ImVec2 size) {
    const float step = size.x / static_cast<float>(plot.samples.size());
    for (size_t i = 0; i < plot.samples.size(); ++i) {
        const std::array<float, 4>& c = plot.samples[i];
        const auto level = [&](size_t channel) {
            return static_cast<float>(linear_to_srgb(c[channel] / std::max({c[0], c[1], c[2], 1.F})));
        };
        const float left = corner.x + step * static_cast<float>(i), middle = corner.y + size.y * 0.6F;
        // The colour above, and its alpha below.
        ImGui::GetWindowDrawList()->AddRectFilled({left, corner.y}, {left + step + 1, middle},
                                                  ImColor(level(0), level(1), level(2)));
        ImGui::GetWindowDrawList()->AddRectFilled({left, middle}, {left + step + 1, corner.y + size.y},
                                                  ImColor(c[3], c[3], c[3]));
    }
}

// Returns the range of the values.
std::string lines(const CurvePlot& plot, ImVec2 corner, ImVec2 size) {
    float low = 0, high = 0;
    for (const std::array<float, 4>& sample : plot.samples) {
        low = std::min(low, *std::min_element(sample.begin(), sample.end()));
        high = std::max(high, *std::max_element(sample.begin(), sample.end()));
    }
    ImGui::GetWindowDrawList()->AddRectFilled(corner, {corner.x + size.x, corner.y + size.y},
                                              IM_COL32(0, 0, 0, 110));
    for (size_t part = 0; part < plot.width; ++part) {
        for (size_t i = 0; i < plot.samples.size(); ++i)
            ImGui::GetWindowDrawList()->PathLineTo(
                {corner.x + size.x * static_cast<float>(i) / static_cast<float>(plot.samples.size() - 1),
                 corner.y + size.y * (high - plot.samples[i][part]) / std::max(high - low, 1e-20F)});
        ImGui::GetWindowDrawList()->PathStroke(
            ImColor::HSV(0.08F + 0.27F * static_cast<float>(part), 0.6F, 1), 0, 1.5F);
    }
    return fmt::format("\nShown from {:.4g} to {:.4g}.", low, high);
}

void curve(const CurvePlot& plot) {
    const ImVec2 corner = ImGui::GetCursorScreenPos(),
                 size(ImGui::GetContentRegionAvail().x * 0.62F,
                      ImGui::GetFontSize() * (plot.is_color ? 1.3F : 2));
    if (plot.is_color)
        gradient(plot, corner, size);
    const std::string range = plot.is_color ? "" : lines(plot, corner, size);
    ImGui::BeginGroup();
    ImGui::Dummy(size);
    ImGui::SameLine();
    text(plot.label);
    ImGui::EndGroup();
    tooltip(plot.help + range);
}

void membership(const char* label, const std::string& name, std::set<std::string>& names) {
    if (bool is_member = names.contains(name); ImGui::Checkbox(label, &is_member) && names.erase(name) == 0)
        names.insert(name);
}

void emitter_row(LiveEffect& effect, ViewState& view, size_t index) {
    const EmitterProgram& emitter = effect.program().emitters[index];
    if (!ImGui::TreeNodeEx("emitter", index < 2 ? ImGuiTreeNodeFlags_DefaultOpen : 0, "%s",
                           printable(emitter.name).c_str()))
        return;
    const ParticleCounts particle_counts = effect.player()->particle_counts(index);
    const BackendChoice choice = effect.backend_of(index);
    membership("Solo", emitter.name, view.soloed);
    ImGui::SameLine();
    membership("Mute", emitter.name, view.muted);
    const bool is_open_ended = emitter.capacity.origin == Capacity::Origin::open_ended;
    const std::string count =
        is_open_ended ? fmt::format("{} alive", particle_counts.alive)
                      : fmt::format("{} of {}", particle_counts.alive, emitter.capacity.particles);
    ImGui::ProgressBar(static_cast<float>(particle_counts.alive) /
                           static_cast<float>(emitter.capacity.particles),
                       {-FLT_MIN, 0}, count.c_str());
    text(fmt::format("{}, {:.3f} ms a step, {} dropped", name_of(choice.backend),
                     effect.player()->step_seconds(index) * 1e3, particle_counts.dropped));
    tooltip(fmt::format("Why this back end: {}. For a GPU, the time is only that of issuing the work.",
                        choice.reason));
    for (const CurvePlot& plot : view.plots[index])
        curve(plot);
    ImGui::TreePop();
}

// Without `gpu`, which only stands for one of the others.
void backend_switch(LiveEffect& effect) {
    const std::vector<std::string> names = choices(Backend{});
    const ImGuiStyle& style = ImGui::GetStyle();
    const float right = ImGui::GetCursorScreenPos().x + ImGui::GetContentRegionAvail().x;
    for (size_t i = 0; i < names.size(); ++i) {
        const auto backend = static_cast<Backend>(i);
        if (backend == Backend::gpu)
            continue;
        const float width =
            ImGui::GetFrameHeight() + style.ItemInnerSpacing.x + ImGui::CalcTextSize(names[i].c_str()).x;
        if (i > 0 && ImGui::GetItemRectMax().x + style.ItemSpacing.x + width <= right)
            ImGui::SameLine();
        if (ImGui::RadioButton(names[i].c_str(), effect.backend() == backend))
            effect.switch_backend(backend);
    }
}

void emitters(LiveEffect& effect, ViewState& view) {
    if (!ImGui::CollapsingHeader("Emitters", ImGuiTreeNodeFlags_DefaultOpen))
        return;
    backend_switch(effect);
    for (size_t i = 0; i < effect.program().emitters.size(); ++i) {
        ImGui::PushID(static_cast<int>(i));
        emitter_row(effect, view, i);
        ImGui::PopID();
    }
}

std::string to_json(const SceneCamera& camera) {
    const auto vector = [](const glm::dvec3& v) {
        return fmt::format("[{:.5g}, {:.5g}, {:.5g}]", v.x, v.y, v.z);
    };
    return fmt::format(R"("camera": {{ "position": {}, "target": {}, "{}": {:.5g} }})",
                       vector(camera.position), vector(camera.target), camera.height ? "height" : "fov",
                       camera.height.value_or(camera.fov));
}

void view_settings(ViewState& view) {
    if (!ImGui::CollapsingHeader("View"))
        return;
    const std::array<std::pair<const char*, bool*>, 8> switches{{{"Grid", &view.shows_grid},
                                                                 {"Shapes", &view.shows_shapes},
                                                                 {"Forces", &view.shows_forces},
                                                                 {"Colliders", &view.shows_colliders},
                                                                 {"Bounds", &view.shows_bounds},
                                                                 {"Overdraw", &view.options.shows_overdraw},
                                                                 {"Blending", &view.options.blends},
                                                                 {"Colours", &view.options.has_colors}}};
    for (size_t i = 0; i < switches.size(); ++i) {
        if (i % 2 == 1)
            ImGui::SameLine(side_panel_width() / 2);
        ImGui::Checkbox(switches[i].first, switches[i].second);
    }
    if (ImGui::Button("Copy the camera as JSON")) {
        ImGui::SetClipboardText(to_json(view.camera).c_str());
        view.tell("Copied " + to_json(view.camera));
    }
}

} // namespace

float side_panel_width() {
    return std::floor(std::min(ImGui::GetFontSize() * 21, ImGui::GetIO().DisplaySize.x * 0.45F));
}

void tooltip(const std::string& content) {
    if (content.empty() || !ImGui::IsItemHovered())
        return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(ImGui::GetFontSize() * 26);
    text(content);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

void side_panel(LiveEffect& effect, ViewState& view) {
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize({side_panel_width(), ImGui::GetIO().DisplaySize.y});
    ImGui::Begin("side", nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
    effects_list(effect, view);
    // What a button asks for may be refused; the section ends there, for one frame.
    for (const auto section : {parameters, emitters}) {
        try {
            if (effect.player() != nullptr)
                section(effect, view);
        } catch (const std::runtime_error& refusal) {
            view.tell(refusal.what());
        }
    }
    view_settings(view);
    if (ImGui::CollapsingHeader("Keys", ImGuiTreeNodeFlags_DefaultOpen))
        ImGui::TextDisabled("%s", controls().c_str());
    ImGui::End();
}

} // namespace mote::viewer
