#include "cli/commands.hpp"
#include "cli/effect_files.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "scene/scene_renderer.hpp"
#include "viewer/camera_controls.hpp"
#include "viewer/panels.hpp"
#include "viewer/window.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace mote::viewer {
namespace {

namespace fs = std::filesystem;

std::string resolve_effect_path(std::string path) {
    std::error_code ignored;
    if (path.empty())
        path = fs::is_directory("effects", ignored) ? "effects" : ".";
    if (!is_directory(native_path(path), ignored))
        return path;
    const std::vector<std::string> effects = cli::find_effects(path, false).paths;
    if (effects.empty())
        throw cli::UsageError("there is no effect file in " + in_quotes(path));
    return effects.front();
}

std::vector<std::string> sibling_effects(const std::string& path) {
    const fs::path folder = native_path(path).has_parent_path() ? native_path(path).parent_path() : ".";
    std::error_code ignored;
    return is_directory(folder, ignored) ? cli::find_effects(path_text(folder), false).paths
                                         : std::vector<std::string>();
}

std::string adjacent_effect(const std::string& path, bool is_next) {
    std::vector<std::string> effects = sibling_effects(path);
    if (!is_next)
        std::reverse(effects.begin(), effects.end());
    const fs::path self = native_path(path).filename();
    const auto found = std::find_if(effects.begin(), effects.end(), [&](const std::string& other) {
        return is_next ? native_path(other).filename() > self : native_path(other).filename() < self;
    });
    return found != effects.end() ? *found : effects.empty() ? path : effects.front();
}

// Returns the settings of the file's camera, if it has one, in a form that can be compared across reloads.
std::optional<std::array<double, 8>> camera_settings(const Program& program) {
    const auto& camera = program.loaded_scene->scene.camera;
    if (!camera)
        return {};
    const Vector3 &from = camera->position, &to = camera->target;
    return std::array{from[0], from[1], from[2],     to[0],
                      to[1],   to[2],   camera->fov, camera->height.value_or(0)};
}

class Viewer {
public:
    Viewer(const cli::Arguments& arguments, const std::string& path, std::pair<int, int> size)
        : window_(size.first, size.second), options_(arguments.play),
          empty_effect_(compile_text("{}", "").program, {}) {
        open(path);
        options_.assignments.clear(); // --set applies only to the first effect.
    }

    void run() {
        using Clock = std::chrono::steady_clock;
        for (auto last = Clock::now(); !should_quit_;) {
            const Input input = window_.poll(is_static());
            const auto now = Clock::now();
            const double elapsed = std::chrono::duration<double>(now - std::exchange(last, now)).count();
            view_.notice_seconds -= elapsed;
            try_action([&] {
                handle_input(input);
                if (!view_.path_to_open.empty())
                    open(resolve_effect_path(std::exchange(view_.path_to_open, {})));
                if (std::exchange(view_.needs_folder_scan, false))
                    view_.folder_effects = sibling_effects(effect_->path());
            });
            try_action([&] { effect_->update(elapsed); });
            try_action([&] { handle_reload(); });
            // Skip redrawing an unchanged frame, so that a paused viewer is idle.
            if (const std::string status = status_text();
                std::exchange(last_status_, status) != status || !is_static())
                window_.request_redraw();
            if (!window_.is_idle())
                draw();
        }
    }

private:
    // Runs an action and returns whether it succeeded. A failure becomes a notice and never ends the viewer.
    bool try_action(const std::function<void()>& action) {
        try {
            action();
            return true;
        } catch (const std::runtime_error& error) {
            view_.notify(error.what());
            return false;
        }
    }

    bool is_static() const { return effect_->is_paused || effect_->player() == nullptr; }

    // Summarises everything that can change a paused frame without user input.
    std::string status_text() const {
        std::string text = std::to_string(effect_->load_count()) + effect_->playback_error();
        for (const SourceDiagnostic& diagnostic : effect_->diagnostics())
            text += to_text(diagnostic);
        return view_.notice_seconds > 0 ? text + view_.notice : text;
    }

    gl::Viewport viewport() const { return window_.viewport(view_.shows_panels); }
    double aspect() const { return static_cast<double>(viewport().width) / viewport().height; }

    void open(const std::string& path) {
        auto next = std::make_unique<LiveEffect>(path, options_,
                                                 [this]() -> gl::Device& { return window_.device(); });
        if (effect_ && next->player() == nullptr &&
            lower_case(path_text(native_path(path).extension())) != ".json")
            throw cli::UsageError(in_quotes(path_text(native_path(path).filename())) +
                                  " is not an effect. Drop a .json file, or a folder of them");
        effect_ = std::move(next);
        view_.needs_folder_scan = true;
        view_.timeline_end = 0;
        view_.muted = view_.soloed = {};
        loads_seen_ = 0;
    }

    // Updates the view after a reload. The user's camera is kept unless the file's camera has changed.
    void handle_reload() {
        if (effect_->load_count() == loads_seen_)
            return;
        const bool is_first = std::exchange(loads_seen_, effect_->load_count()) == 0;
        view_.plots.clear();
        for (const EmitterProgram& emitter : effect_->program().emitters)
            view_.plots.push_back(curve_plots(emitter));
        const auto camera = camera_settings(effect_->program());
        if (std::exchange(camera_settings_, camera) != camera || is_first)
            view_.camera = effect_->scene_camera(aspect());
    }

    void handle_input(const Input& input) {
        if (input.orbit_x != 0 || input.orbit_y != 0)
            orbit(view_.camera, input.orbit_x, input.orbit_y);
        pan(view_.camera, input.pan_x, input.pan_y);
        if (input.scroll != 0)
            zoom(view_.camera, input.scroll);
        if (!input.dropped.empty())
            view_.path_to_open = input.dropped;
        if ((input.move_x != 0 || input.move_y != 0) && effect_->player() != nullptr)
            effect_->drag_by(drag_to_world(view_.camera, input.move_x, input.move_y));
        for (const Key key : input.keys) {
            handle_key(key);
            if (effect_->player() != nullptr)
                handle_playback_key(key);
        }
    }

    void handle_key(Key key) {
        const auto toggle = [&](Key toggle_key, bool& value) { value = value != (key == toggle_key); };
        should_quit_ = should_quit_ || key == Key::quit;
        toggle(Key::pause, effect_->is_paused);
        toggle(Key::blending, view_.options.blends);
        toggle(Key::colors, view_.options.has_colors);
        toggle(Key::overdraw, view_.options.shows_overdraw);
        toggle(Key::panels, view_.shows_panels);
        if (key == Key::gizmos)
            view_.shows_grid = view_.shows_forces = view_.shows_colliders = view_.shows_shapes =
                !view_.shows_shapes;
        if (key == Key::previous || key == Key::next)
            view_.path_to_open = adjacent_effect(effect_->path(), key == Key::next);
    }

    void handle_playback_key(Key key) {
        if (key == Key::restart)
            effect_->seek(0);
        if (key == Key::back || key == Key::forward)
            effect_->step(key == Key::back ? -1 : 1);
        if (key == Key::extinguish)
            effect_->toggle_emission();
        if (key == Key::frame && effect_->origin() != glm::dvec3(0))
            effect_->drag_by(-effect_->origin());
        if (key == Key::frame)
            view_.camera = effect_->scene_camera(aspect());
        if (key == Key::screenshot)
            take_screenshot();
    }

    // Writes NAME-001.png next to the effect, or the next number that is free. The image has the size of the
    // whole window, as if the panels were hidden.
    void take_screenshot() {
        std::string path;
        for (int number = 1; path.empty() || exists(native_path(path)); ++number)
            path = fmt::format("{}-{:03}.png", path_text(native_path(effect_->path()).replace_extension()),
                               number);
        const auto [width, height] = window_.pixel_size();
        write_file(path,
                   exporting::to_png(renderer_.picture(*effect_->player(), view_.camera, width, height)));
        view_.notify("Wrote " + path);
    }

    void draw() {
        Player* const player = effect_->player();
        view_.options.hidden.clear();
        if (player != nullptr) {
            const std::vector<EmitterProgram>& emitters = effect_->program().emitters;
            const auto is_soloed = [&](const EmitterProgram& emitter) {
                return view_.soloed.contains(emitter.name);
            };
            const bool has_solo = std::any_of(emitters.begin(), emitters.end(), is_soloed);
            for (const EmitterProgram& emitter : emitters)
                view_.options.hidden.push_back(has_solo ? !is_soloed(emitter)
                                                        : view_.muted.contains(emitter.name));
        }
        const gl::Viewport area = viewport();
        renderer_.options = view_.options;
        if (player == nullptr ||
            !try_action([&] { renderer_.draw(*player, view_.camera, {.viewport = area}); }))
            renderer_.draw(empty_effect_, view_.camera, {.viewport = area});

        window_.begin_panels();
        view_.viewport_left = static_cast<float>(area.x) / window_.pixels_per_unit();
        if (player != nullptr)
            try_action([&] { draw_gizmos(*effect_, view_); });
        if (view_.shows_panels)
            draw_side_panel(*effect_, view_);
        if (view_.shows_panels && player != nullptr)
            try_action([&] { draw_timeline_panel(*effect_, view_); });
        draw_messages(*effect_, view_);
        window_.present();

        const SourceDiagnostic* const error = effect_->first_error();
        window_.set_title(fmt::format("{}{}{} - Mote", path_text(native_path(effect_->path()).filename()),
                                      effect_->is_paused ? " (paused)" : "",
                                      error != nullptr ? fmt::format(" - error: line {}", error->line) : ""));
    }

    Window window_;
    cli::PlayOptions options_;
    SceneRenderer renderer_{window_.device()};
    Player empty_effect_;
    std::unique_ptr<LiveEffect> effect_;
    ViewState view_;
    int loads_seen_ = 0;
    std::optional<std::array<double, 8>> camera_settings_;
    std::string last_status_;
    bool should_quit_ = false;
};

} // namespace
} // namespace mote::viewer

int mote::cli::view(const Arguments& arguments) {
    viewer::Viewer(arguments, viewer::resolve_effect_path(arguments.file), parse_size(arguments.size)).run();
    return success;
}
