#include "format/text.hpp"
#include "modules/gizmo_builder.hpp"
#include "viewer/panels.hpp"
#include "viewer/window.hpp"

#include <fmt/core.h>
#include <glm/vec4.hpp>
#include <imgui.h>

#include <algorithm>
#include <cmath>

namespace mote::viewer {
namespace {

// Draws world-space lines over the viewport, clipped to it and to the near plane.
class LineDrawer {
public:
    explicit LineDrawer(const ViewState& view)
        : left_(view.viewport_left),
          size_(ImGui::GetIO().DisplaySize.x - left_, ImGui::GetIO().DisplaySize.y),
          to_clip_(view.camera.projection(size_.x / size_.y) * view.camera.view()) {
        ImGui::GetBackgroundDrawList()->PushClipRect({left_, 0}, ImGui::GetIO().DisplaySize);
    }
    ~LineDrawer() { ImGui::GetBackgroundDrawList()->PopClipRect(); }
    LineDrawer(const LineDrawer&) = delete;
    LineDrawer& operator=(const LineDrawer&) = delete;

    void line(const glm::dvec3& from, const glm::dvec3& to, ImU32 color) const {
        glm::vec4 a = to_clip_ * glm::vec4(from, 1), b = to_clip_ * glm::vec4(to, 1);
        const float a_distance = a.z + a.w, b_distance = b.z + b.w; // Signed distances to the near plane.
        if (!(a_distance > 0 || b_distance > 0) || !std::isfinite(a_distance + b_distance))
            return;
        if (a_distance < 0 || b_distance < 0)
            (a_distance < 0 ? a : b) = a + (b - a) * (a_distance / (a_distance - b_distance));
        ImGui::GetBackgroundDrawList()->AddLine(to_screen(a), to_screen(b), color,
                                                ImGui::GetFontSize() / base_font_size);
    }

private:
    ImVec2 to_screen(const glm::vec4& clip) const {
        return {left_ + (1 + clip.x / clip.w) / 2 * size_.x, (1 - clip.y / clip.w) / 2 * size_.y};
    }

    float left_;
    ImVec2 size_;
    glm::mat4 to_clip_;
};

void draw_grid(const LineDrawer& lines, const SceneCamera& camera) {
    constexpr int half_cells = 10;
    const double cell_size = std::pow(10, std::round(std::log10(camera.height_at_target() / 6)));
    for (int i = -half_cells; i <= half_cells; ++i) {
        constexpr ImU32 grid_color = IM_COL32(160, 160, 170, 70);
        lines.line(glm::dvec3(-half_cells, 0, i) * cell_size, glm::dvec3(half_cells, 0, i) * cell_size,
                   i == 0 ? IM_COL32(230, 80, 80, 160) : grid_color);
        lines.line(glm::dvec3(i, 0, -half_cells) * cell_size, glm::dvec3(i, 0, half_cells) * cell_size,
                   i == 0 ? IM_COL32(80, 130, 240, 160) : grid_color);
    }
}

void draw_bounds(const LineDrawer& lines, const BoundingBox& bounds, const glm::dvec3& origin) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    GizmoBuilder cube;
    cube.box({1, 1, 1}); // The corners of this unit cube fold to constants.
    const glm::dvec3 low = to_glm(bounds.low), size = to_glm(bounds.high) - low;
    const auto end = [&](size_t at) {
        const auto fraction = [](ir::Float part) { return ir::constant_value(part).value() + 0.5; };
        return origin + low +
               size * glm::dvec3(fraction(cube.endpoints[at].x), fraction(cube.endpoints[at].y),
                                 fraction(cube.endpoints[at].z));
    };
    for (size_t at = 0; at < cube.endpoints.size(); at += 2)
        lines.line(end(at), end(at + 1), IM_COL32(220, 220, 220, 150));
}

// Lists the active debug modes, so that an accidental key press is not mistaken for a bug in the effect.
std::vector<std::string> active_debug_modes(LiveEffect& effect, const ViewOptions& options) {
    std::vector<std::string> modes;
    if (effect.player() != nullptr && effect.player()->is_stopped())
        modes.emplace_back("Stopped (S).");
    if (!options.blends)
        modes.emplace_back("No blending (B).");
    if (!options.has_colors)
        modes.emplace_back("No colours (C).");
    if (options.shows_overdraw)
        modes.emplace_back("Overdraw (O): blue is 1 layer, green 4, yellow 16, red 64.");
    if (const auto hidden = std::count(options.hidden.begin(), options.hidden.end(), true); hidden > 0)
        modes.push_back(fmt::format("Solo or Mute hides {} of {} emitters.", hidden, options.hidden.size()));
    return modes;
}

} // namespace

void draw_gizmos(LiveEffect& effect, const ViewState& view) {
    const LineDrawer lines(view);
    if (view.shows_grid)
        draw_grid(lines, view.camera);
    if (view.shows_bounds)
        draw_bounds(lines, effect.bounds(), effect.origin());

    const std::array shown{view.shows_shapes, view.shows_forces, view.shows_colliders};
    constexpr std::array colors{IM_COL32(80, 220, 255, 255), IM_COL32(255, 220, 70, 255),
                                IM_COL32(110, 255, 130, 255)};
    for (size_t emitter = 0; emitter < effect.program().emitters.size(); ++emitter) {
        for (const Gizmo& gizmo : effect.program().emitters[emitter].gizmos) {
            const auto kind = static_cast<size_t>(gizmo.kind);
            if (!shown[kind] || view.options.hidden[emitter])
                continue;
            ir::HostEvaluator ends(gizmo.ends);
            ends.run(effect.player()->uniforms());
            const auto end = [&](size_t at) {
                return glm::dvec3(ends.output(at), ends.output(at + 1), ends.output(at + 2));
            };
            for (size_t at = 0; at < gizmo.ends.outputs.size(); at += 6)
                lines.line(end(at), end(at + 3), colors[kind]);
        }
    }
}

void draw_messages(LiveEffect& effect, const ViewState& view) {
    constexpr size_t max_shown = 4;
    const std::vector<SourceDiagnostic>& diagnostics = effect.diagnostics();
    const std::string modes = view.shows_panels ? join(active_debug_modes(effect, view.options), " ") : "";
    if (diagnostics.empty() && effect.playback_error().empty() && modes.empty() && view.notice_seconds <= 0)
        return;
    const bool has_error = effect.first_error() != nullptr || !effect.playback_error().empty();
    ImGui::SetNextWindowPos({view.viewport_left, 0});
    ImGui::SetNextWindowSize({ImGui::GetIO().DisplaySize.x - view.viewport_left, 0});
    ImGui::PushStyleColor(ImGuiCol_WindowBg,
                          has_error ? IM_COL32(90, 16, 16, 235) : IM_COL32(40, 40, 30, 200));
    ImGui::Begin("messages", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoInputs |
                     ImGuiWindowFlags_NoFocusOnAppearing);

    size_t shown = 0;
    for (const Severity severity : {Severity::error, Severity::warning})
        for (const SourceDiagnostic& diagnostic : diagnostics)
            if (info(diagnostic.code).severity == severity && shown++ < max_shown)
                ImGui::TextWrapped("%s", to_text(diagnostic).c_str());
    if (shown > max_shown)
        ImGui::Text("and %zu more in the terminal", shown - max_shown);
    if (!effect.playback_error().empty())
        ImGui::TextWrapped("%s", printable(effect.playback_error()).c_str());
    if (!modes.empty())
        ImGui::TextWrapped("%s", modes.c_str());
    if (view.notice_seconds > 0)
        ImGui::TextWrapped("%s", printable(view.notice).c_str());
    ImGui::End();
    ImGui::PopStyleColor();
}

} // namespace mote::viewer
