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

void wrapped_text(const std::string& content) { ImGui::TextWrapped("%s", printable(content).c_str()); }

void effect_selector(const LiveEffect& effect, ViewState& view) {
    const std::string current = path_text(native_path(effect.path()).stem());
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (!ImGui::BeginCombo("##effects", printable(current).c_str(), ImGuiComboFlags_HeightLargest))
        return;
    view.needs_folder_scan = ImGui::IsWindowAppearing();
    for (const std::string& path : view.folder_effects) {
        const std::string name = path_text(native_path(path).stem());
        if (ImGui::Selectable(printable(name).c_str(), name == current))
            view.path_to_open = path;
    }
    ImGui::EndCombo();
}

// Returns whether the user changed the value. Dear ImGui rounds an edited number to its displayed precision.
bool parameter_widget(const ParameterSlot& slot, std::vector<double>& value) {
    const char* const name = slot.name.c_str();
    const auto components = static_cast<int>(value.size());
    if (!slot.is_color && std::isfinite(slot.range.min) && std::isfinite(slot.range.max))
        return ImGui::SliderScalarN(name, ImGuiDataType_Double, value.data(), components, &slot.range.min,
                                    &slot.range.max, "%.4g");
    if (!slot.is_color)
        return ImGui::DragScalarN(name, ImGuiDataType_Double, value.data(), components,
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

void parameters_section(LiveEffect& effect, ViewState& view) {
    const std::vector<ParameterSlot>& slots = effect.program().parameters;
    if (slots.empty() || !ImGui::CollapsingHeader("Parameters", ImGuiTreeNodeFlags_DefaultOpen))
        return;
    for (size_t i = 0; i < slots.size(); ++i) {
        // A long name narrows its widget. If the name is still cut off, the tooltip shows it in full.
        const float available = ImGui::GetContentRegionAvail().x,
                    name_width =
                        ImGui::CalcTextSize(slots[i].name.c_str()).x + ImGui::GetStyle().ItemInnerSpacing.x;
        ImGui::SetNextItemWidth(std::clamp(available - name_width, available * 0.45F, available * 0.69F));
        if (std::vector<double> value = effect.values().at(slots[i].name); parameter_widget(slots[i], value))
            effect.set_parameter(i, value);
        tooltip(slots[i].name + (slots[i].description.empty() ? "" : ": " + slots[i].description));
    }
    if (ImGui::Button("Save as defaults")) {
        effect.save_parameters();
        view.notify("Saved the parameters to " + effect.path());
    }
    ImGui::SameLine();
    if (ImGui::Button("Reset"))
        for (size_t i = 0; i < slots.size(); ++i)
            effect.set_parameter(i, slots[i].initial);
}

void draw_gradient(const CurvePlot& plot, ImVec2 top_left, ImVec2 size) {
    const float step = size.x / static_cast<float>(plot.samples.size());
    for (size_t i = 0; i < plot.samples.size(); ++i) {
        const std::array<float, 4>& c = plot.samples[i];
        const auto encode = [&](size_t channel) {
            return static_cast<float>(linear_to_srgb(c[channel] / std::max({c[0], c[1], c[2], 1.F})));
        };
        const float left = top_left.x + step * static_cast<float>(i), middle = top_left.y + size.y * 0.6F;
        // The upper band shows the colour, and the lower band shows its alpha.
        ImGui::GetWindowDrawList()->AddRectFilled({left, top_left.y}, {left + step + 1, middle},
                                                  ImColor(encode(0), encode(1), encode(2)));
        ImGui::GetWindowDrawList()->AddRectFilled({left, middle}, {left + step + 1, top_left.y + size.y},
                                                  ImColor(c[3], c[3], c[3]));
    }
}

// Plots one line for each component, and returns a description of the vertical range.
std::string draw_curve_lines(const CurvePlot& plot, ImVec2 top_left, ImVec2 size) {
    float low = 0, high = 0;
    for (const std::array<float, 4>& sample : plot.samples) {
        low = std::min(low, *std::min_element(sample.begin(), sample.end()));
        high = std::max(high, *std::max_element(sample.begin(), sample.end()));
    }
    ImGui::GetWindowDrawList()->AddRectFilled(top_left, {top_left.x + size.x, top_left.y + size.y},
                                              IM_COL32(0, 0, 0, 110));
    for (size_t component = 0; component < plot.components; ++component) {
        for (size_t i = 0; i < plot.samples.size(); ++i)
            ImGui::GetWindowDrawList()->PathLineTo(
                {top_left.x + size.x * static_cast<float>(i) / static_cast<float>(plot.samples.size() - 1),
                 top_left.y + size.y * (high - plot.samples[i][component]) / std::max(high - low, 1e-20F)});
        ImGui::GetWindowDrawList()->PathStroke(
            ImColor::HSV(0.08F + 0.27F * static_cast<float>(component), 0.6F, 1), 0, 1.5F);
    }
    return fmt::format("\nThe plot ranges from {:.4g} to {:.4g}.", low, high);
}

void curve_widget(const CurvePlot& plot) {
    const ImVec2 top_left = ImGui::GetCursorScreenPos(),
                 size(ImGui::GetContentRegionAvail().x * 0.62F,
                      ImGui::GetFontSize() * (plot.is_color ? 1.3F : 2));
    if (plot.is_color)
        draw_gradient(plot, top_left, size);
    const std::string range = plot.is_color ? "" : draw_curve_lines(plot, top_left, size);
    ImGui::BeginGroup();
    ImGui::Dummy(size);
    ImGui::SameLine();
    wrapped_text(plot.label);
    ImGui::EndGroup();
    tooltip(plot.help + range);
}

// Draws a checkbox that adds `name` to the set or removes it.
void set_checkbox(const char* label, const std::string& name, std::set<std::string>& names) {
    if (bool is_member = names.contains(name); ImGui::Checkbox(label, &is_member) && names.erase(name) == 0)
        names.insert(name);
}

void emitter_row(LiveEffect& effect, ViewState& view, size_t index) {
    const EmitterProgram& emitter = effect.program().emitters[index];
    if (!ImGui::TreeNodeEx("emitter", index < 2 ? ImGuiTreeNodeFlags_DefaultOpen : 0, "%s",
                           printable(emitter.name).c_str()))
        return;
    const ParticleCounts particle_counts = effect.player()->recent_counts().emitters[index];
    const BackendChoice choice = effect.backend_of(index);
    set_checkbox("Solo", emitter.name, view.soloed);
    ImGui::SameLine();
    set_checkbox("Mute", emitter.name, view.muted);
    const bool is_open_ended = emitter.capacity.origin == Capacity::Origin::open_ended;
    const std::string count =
        is_open_ended ? fmt::format("{} alive", particle_counts.alive)
                      : fmt::format("{} of {}", particle_counts.alive, emitter.capacity.particles);
    ImGui::ProgressBar(static_cast<float>(particle_counts.alive) /
                           static_cast<float>(emitter.capacity.particles),
                       {-FLT_MIN, 0}, count.c_str());
    wrapped_text(fmt::format("{}, {:.3f} ms/step, {} dropped", name_of(choice.backend),
                             effect.player()->step_seconds(index) * 1e3, particle_counts.dropped));
    tooltip(fmt::format("Back end choice: {}. On a GPU, the time covers only command submission.",
                        choice.reason));
    for (const CurvePlot& plot : view.plots[index])
        curve_widget(plot);
    ImGui::TreePop();
}

// Draws a radio button for each back end except `gpu`, which is an alias for one of the others.
void backend_selector(LiveEffect& effect) {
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

void emitters_section(LiveEffect& effect, ViewState& view) {
    if (!ImGui::CollapsingHeader("Emitters", ImGuiTreeNodeFlags_DefaultOpen))
        return;
    backend_selector(effect);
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

void view_section(ViewState& view) {
    if (!ImGui::CollapsingHeader("View"))
        return;
    const std::array<std::pair<const char*, bool*>, 8> toggles{{{"Grid", &view.shows_grid},
                                                                {"Shapes", &view.shows_shapes},
                                                                {"Forces", &view.shows_forces},
                                                                {"Colliders", &view.shows_colliders},
                                                                {"Bounds", &view.shows_bounds},
                                                                {"Overdraw", &view.options.shows_overdraw},
                                                                {"Blending", &view.options.blends},
                                                                {"Colours", &view.options.has_colors}}};
    for (size_t i = 0; i < toggles.size(); ++i) {
        if (i % 2 == 1)
            ImGui::SameLine(view.viewport_left / 2);
        ImGui::Checkbox(toggles[i].first, toggles[i].second);
    }
    if (ImGui::Button("Copy the camera as JSON")) {
        ImGui::SetClipboardText(to_json(view.camera).c_str());
        view.notify("Copied " + to_json(view.camera));
    }
}

} // namespace

void tooltip(const std::string& content) {
    if (content.empty() || !ImGui::IsItemHovered())
        return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(ImGui::GetFontSize() * 26);
    wrapped_text(content);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

void draw_side_panel(LiveEffect& effect, ViewState& view) {
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize({view.viewport_left, ImGui::GetIO().DisplaySize.y});
    ImGui::SetNextWindowBgAlpha(1); // Nothing is drawn behind this panel.
    ImGui::Begin("side", nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
    effect_selector(effect, view);
    // A button's action may throw, which skips the rest of its section for one frame.
    for (const auto section : {parameters_section, emitters_section}) {
        try {
            if (effect.player() != nullptr)
                section(effect, view);
        } catch (const std::runtime_error& error) {
            view.notify(error.what());
        }
    }
    view_section(view);
    if (ImGui::CollapsingHeader("Keys", ImGuiTreeNodeFlags_DefaultOpen))
        ImGui::TextDisabled("%s", controls_help().c_str());
    ImGui::End();
}

} // namespace mote::viewer
