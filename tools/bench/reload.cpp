#include "bench/reload.hpp"

#include "cli/effect_files.hpp"
#include "format/files.hpp"
#include "render/scene_renderer.hpp"
#include "viewer/live_effect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <thread>

namespace mote::bench {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::duration<double> frame_time(1.0 / 60);

// In frames: from the save until the new version is in place, and until it has been drawn; and what drawing
// it takes with no reload.
std::array<double, 3> reload_once(viewer::LiveEffect& effect, SceneRenderer& stage,
                                  const SceneCamera& camera) {

    const int load_count = effect.load_count();
    write_file(effect.path(), effect.bytes() + "\n");
    const auto saved = Clock::now();
    // The save is as unlucky as can be: a frame has just looked for one.
    for (int frame = 1; effect.load_count() == load_count; ++frame) {
        std::this_thread::sleep_until(saved + frame * frame_time);
        effect.update(0);
    }
    const auto frames_so_far = [&] { return (Clock::now() - saved) / frame_time; };
    const double loaded = frames_so_far();
    stage.picture(*effect.player(), camera, 160, 90);
    const double drawn = frames_so_far();
    stage.picture(*effect.player(), camera, 160, 90);
    return {loaded, drawn, frames_so_far() - drawn};
}

} // namespace

int measure_reloads(const std::string& folder) {
    namespace fs = std::filesystem;
    const fs::path copy =
        fs::temp_directory_path() / ("mote-bench-" + std::to_string(std::random_device{}()));
    fs::copy(native_path(folder), copy, fs::copy_options::recursive);
    const gl::HeadlessContext context;
    SceneRenderer stage;
    fmt::print("Frames at 60 Hz from a save, with the goal under 6. Drawn at 160 x 90 by {}.\n\n| Effect | "
               "Loaded | Drawn | Any frame's drawing |\n|---|---|---|---|\n",
               gl::renderer_name());
    for (const std::string& path : cli::find_effects(path_text(copy), false).paths) {
        viewer::LiveEffect effect(path, {.backend = "cpu"}, [] {});
        if (effect.player() == nullptr)
            continue;
        effect.loops = false;
        effect.seek(std::min(showcase_time(effect.program()), 2.0));
        const SceneCamera camera = effect.scene_camera(16.0 / 9);
        std::array<std::array<double, 3>, 7> times{};
        for (auto& time : times)
            time = reload_once(effect, stage, camera);
        fmt::print("| {} |", path_text(native_path(path).stem()));
        for (size_t column = 0; column < 3; ++column) {
            std::ranges::sort(times, {}, [&](const auto& time) { return time[column]; });
            fmt::print(" {:.1f} |", times[times.size() / 2][column]);
        }
        fmt::print("\n");
    }

    fs::remove_all(copy);
    return 0;
}

} // namespace mote::bench
