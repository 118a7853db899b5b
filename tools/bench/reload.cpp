#include "bench/reload.hpp"

#include "cli/effect_files.hpp"
#include "format/files.hpp"
#include "render/stage.hpp"
#include "viewer/live_effect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <thread>

namespace mote::bench {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::duration<double> frame_time(1.0 / 60);

// In frames: until the new version is in place, and then until it has been drawn.
std::pair<double, double> reload_once(viewer::LiveEffect& effect, Stage& stage, const Camera& camera) {
    const int loads = effect.loads();
    write_file(effect.path(), effect.bytes() + "\n");
    const auto saved = Clock::now();
    // The save is as unlucky as can be: a frame has just looked for one.
    for (int frame = 1; effect.loads() == loads; ++frame) {
        std::this_thread::sleep_until(saved + frame * frame_time);
        effect.update(0);
    }
    const double loaded = (Clock::now() - saved) / frame_time;
    stage.picture(*effect.player(), camera, 160, 90);
    return {loaded, (Clock::now() - saved) / frame_time};
}

} // namespace

int measure_reloads(const std::string& folder) {
    namespace fs = std::filesystem;
    const fs::path copy =
        fs::temp_directory_path() / ("mote-bench-" + std::to_string(std::random_device{}()));
    fs::copy(native_path(folder), copy, fs::copy_options::recursive);
    const gl::HeadlessContext context;
    Stage stage;
    fmt::print("Frames at 60 Hz from a save, with the goal under 6. Drawn at 160 x 90 by {}.\n\n| Effect | "
               "Loaded | Drawn |\n|---|---|---|\n",
               gl::renderer_name());
    for (const std::string& path : cli::find_effects(path_text(copy), false).paths) {
        viewer::LiveEffect effect(path, {.backend = "cpu"}, [] {});
        if (effect.player() == nullptr)
            continue;
        effect.loops = false;
        effect.seek(std::min(showcase_time(effect.program()), 2.0));
        const Camera camera = effect.own_camera(16.0 / 9);
        std::array<std::pair<double, double>, 5> times;
        for (auto& time : times)
            time = reload_once(effect, stage, camera);
        std::ranges::sort(times, {}, &std::pair<double, double>::second);
        fmt::print("| {} | {:.1f} | {:.1f} |\n", path_text(native_path(path).stem()), times[2].first,
                   times[2].second);
    }
    fs::remove_all(copy);
    return 0;
}

} // namespace mote::bench
