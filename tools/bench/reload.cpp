#include "bench/benchmarks.hpp"

#include "cli/effect_files.hpp"
#include "format/files.hpp"
#include "scene/scene_renderer.hpp"
#include "viewer/live_effect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <thread>

namespace mote::bench {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::duration<double> frame_time(1.0 / 60);

// Saves the file and returns three times, in 60 Hz frames: from the save until the new version is loaded,
// from the save until it is drawn, and the time to draw it without a reload.
std::array<double, 3> reload_once(viewer::LiveEffect& effect, SceneRenderer& renderer,
                                  const SceneCamera& camera) {

    const int load_count = effect.load_count();
    write_file(effect.path(), effect.bytes() + "\n");
    const auto saved = Clock::now();
    // Worst case: the save comes just after a frame has polled the file.
    for (int frame = 1; effect.load_count() == load_count; ++frame) {
        std::this_thread::sleep_until(saved + frame * frame_time);
        effect.update(0);
    }
    const auto elapsed_frames = [&] { return (Clock::now() - saved) / frame_time; };
    const double loaded = elapsed_frames();
    renderer.picture(*effect.player(), camera, 160, 90);
    const double drawn = elapsed_frames();
    renderer.picture(*effect.player(), camera, 160, 90);
    return {loaded, drawn, elapsed_frames() - drawn};
}

} // namespace

int measure_reloads(const std::string& folder) {
    namespace fs = std::filesystem;
    const fs::path copy =
        fs::temp_directory_path() / ("mote-bench-" + std::to_string(std::random_device{}()));
    fs::copy(native_path(folder), copy, fs::copy_options::recursive);
    gl::HeadlessContext context;
    SceneRenderer renderer(context.device());
    fmt::print("Frames at 60 Hz from a save. Drawn at 160 x 90 by {}.\n\n| Effect | "
               "Loaded | Drawn | Any frame's drawing |\n|---|---|---|---|\n",
               context.device().capabilities().renderer);
    for (const std::string& path : cli::find_effects(path_text(copy), false).paths) {
        viewer::LiveEffect effect(path, {.backend = "cpu"},
                                  [&]() -> gl::Device& { return context.device(); });
        if (effect.player() == nullptr)
            continue;
        effect.loops = false;
        effect.seek(std::min(showcase_time(effect.program()), 2.0));
        const SceneCamera camera = effect.scene_camera(16.0 / 9);
        std::array<std::array<double, 3>, 7> times{};
        for (auto& time : times)
            time = reload_once(effect, renderer, camera);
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
