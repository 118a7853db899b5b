#include "cli/commands.hpp"
#include "cli/effect_files.hpp"
#include "compiler/compiler.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "render/stage.hpp"
#include "viewer/live_effect.hpp"
#include "viewer/orbit.hpp"
#include "viewer/window.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace mote::viewer {
namespace {

namespace fs = std::filesystem;

constexpr const char* controls =
    "Drag: orbit. Right drag: pan. Wheel: zoom. F: frame. Space: pause. R: restart.\n"
    "Left, Right: the folder's other effects. Escape: quit. Save the file to reload it.\n";

std::string first_effect(std::string path) {
    std::error_code ignored;
    if (path.empty())
        path = fs::is_directory("effects", ignored) ? "effects" : ".";
    if (!is_directory(native_path(path), ignored))
        return path;
    const std::vector<std::string> effects = cli::find_effects(path, false).paths;
    if (effects.empty())
        throw cli::WrongCall("there is no effect file in " + in_quotes(path));
    return effects.front();
}

std::string neighbour_of(const std::string& path, bool is_next) {
    const fs::path file = native_path(path), folder = file.has_parent_path() ? file.parent_path() : ".";
    std::error_code ignored;
    std::vector<std::string> effects = is_directory(folder, ignored)
                                           ? cli::find_effects(path_text(folder), false).paths
                                           : std::vector<std::string>();
    if (!is_next)
        std::reverse(effects.begin(), effects.end());
    const std::string self = path_text(folder / file.filename());
    const auto found = std::find_if(effects.begin(), effects.end(), [&](const std::string& other) {
        return is_next ? other > self : other < self;
    });
    return found != effects.end() ? *found : effects.empty() ? path : effects.front();
}

class Viewer {
public:
    Viewer(const cli::Arguments& arguments, const std::string& path, std::pair<int, int> size)
        : window_(size.first, size.second), options_(arguments.play),
          backends_(options_.requested_backend(), options_.threads, [] {}),
          nothing_(compile_text("{}", "").program, {}) {
        // What the command line asks for and cannot have ends the program; a fault in the file only waits for
        // a save.
        if (const auto program = compile_file(path).program)
            options_.make_player(program, backends_.factory());
        effect_.emplace(path, options_, backends_, aspect());
    }

    void run() {
        using Clock = std::chrono::steady_clock;
        for (auto last = Clock::now(); handle(window_.poll(paused_ || effect_->player() == nullptr));) {
            effect_->reload_if_saved(aspect());
            const auto now = Clock::now();
            const double elapsed = std::chrono::duration<double>(now - std::exchange(last, now)).count();
            if (!paused_)
                effect_->play(elapsed);
            draw();
        }
    }

private:
    double aspect() const {
        return static_cast<double>(window_.pixel_size().first) / window_.pixel_size().second;
    }

    // False when it is time to quit.
    bool handle(const Input& input) {
        if (input.orbit_x != 0 || input.orbit_y != 0)
            orbit(effect_->camera, input.orbit_x, input.orbit_y);
        pan(effect_->camera, input.pan_x, input.pan_y);
        if (input.scroll != 0)
            zoom(effect_->camera, input.scroll);

        for (const Key key : input.keys) {
            if (key == Key::quit)
                return false;
            if (key == Key::pause)
                paused_ = !paused_;
            if (key == Key::restart && effect_->player() != nullptr)
                effect_->player()->seek(0);
            if (key == Key::frame)
                effect_->reset_camera(aspect());
            if (key == Key::previous || key == Key::next) {
                options_.assignments.clear(); // They were meant for the first effect.
                effect_.emplace(neighbour_of(effect_->path(), key == Key::next), options_, backends_,
                                aspect());
            }
        }
        return true;
    }

    void draw() {
        const auto [width, height] = window_.pixel_size();
        stage_.draw(effect_->player() != nullptr ? *effect_->player() : nothing_, effect_->camera, width,
                    height, 0);
        window_.present();
        window_.set_title(fmt::format("{}{}{} - Mote", path_text(native_path(effect_->path()).filename()),
                                      paused_ ? " (paused)" : "",
                                      effect_->fault().empty() ? "" : " - error: " + effect_->fault()));
    }

    Window window_;
    cli::PlayOptions options_;
    Backends backends_;
    Stage stage_;
    Player nothing_;
    std::optional<LiveEffect> effect_;
    bool paused_ = false;
};

} // namespace
} // namespace mote::viewer

int mote::cli::view(const Arguments& arguments) {
    viewer::Viewer viewer(arguments, viewer::first_effect(arguments.file), parse_size(arguments.size));
    fmt::print(stderr, "{}", viewer::controls);
    viewer.run();
    return success;
}
