#include "cli/commands.hpp"
#include "exec/simd.hpp"
#include "format/json.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <chrono>
#include <set>

namespace mote::cli {
namespace {

struct Timing {
    double seconds = 0, particle_steps = 0;
    int steps = 0;

    double ns_per_particle() const { return particle_steps > 0 ? seconds * 1e9 / particle_steps : 0; }
    double ms() const { return seconds * 1e3 / steps; }
};

size_t count_alive(Player& player) {
    size_t count = 0;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        count += player.particle_counts(emitter).alive;
    return count;
}

void prepare_draws(Player& player) {
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        for (size_t draw = 0; draw < player.program().emitters[emitter].draws.size(); ++draw)
            player.prepare(emitter, draw, {0, 0, -1});
}

// Times 120 steps, or as many as fit in two seconds. On a GPU back end, a step costs the larger of its CPU
// time and its GPU time from a timer query, so waiting for the result is not counted.
Timing measure(Player& player, double from, bool with_render_data, gl::Device* gpu) {
    player.seek(from);
    if (with_render_data)
        prepare_draws(player); // Warm up: the first frame allocates buffers and compiles shaders.
    std::optional<gl::GpuTimer> gpu_timer;
    if (gpu != nullptr)
        gpu_timer.emplace(*gpu);
    Timing timing;
    while (timing.steps < 120 && timing.seconds < 2) {
        timing.particle_steps += static_cast<double>(count_alive(player));
        if (gpu_timer)
            gpu_timer->start();
        const auto start = std::chrono::steady_clock::now();
        player.seek(from + static_cast<double>(++timing.steps) / player.program().steps_per_second);
        if (with_render_data)
            prepare_draws(player);
        const std::chrono::duration<double> cpu_time = std::chrono::steady_clock::now() - start;
        timing.seconds += std::max(cpu_time.count(), gpu_timer ? gpu_timer->stop() : 0);
    }
    return timing;
}

} // namespace

int bench(const Arguments& arguments) {
    LoadedEffect effect(arguments.file, arguments.play);
    std::set<Backend> backends_used;
    for (const EmitterProgram& emitter : effect.program().emitters)
        backends_used.insert(effect.backends().choose(emitter).backend);
    const bool on_cpu = backends_used.erase(Backend::cpu) > 0;
    gl::Device* const gpu = backends_used.empty() ? nullptr : &effect.device();

    const double from = effect.start_time(arguments.time);
    Playback playback = effect.play();
    Player& player = playback.player();
    player.seek(from);
    const size_t particles = count_alive(player);
    const Timing step = measure(player, from, false, gpu), frame = measure(player, from, true, gpu);

    std::vector<std::string> devices;
    if (on_cpu)
        devices.push_back(
            fmt::format("cpu ({}, threads: {})", cpu::simd_targets().front(), effect.backends().threads()));
    for (const Backend backend : backends_used)
        devices.push_back(fmt::format("{} ({}{})", name_of(backend), effect.device().capabilities().renderer,
                                      effect.device().capabilities().simulation.is_software
                                          ? "; a software renderer, so not the speed of a GPU"
                                          : ""));

    if (arguments.format == "json") {
        fmt::print(
            R"({{"particles": {}, "ns_per_particle_step": {:.4g}, "ns_per_particle_frame": {:.4g}, "time": {}, "ran_on": {}}})"
            "\n",
            particles, step.ns_per_particle(), frame.ns_per_particle(), from, json_string(join(devices)));
        return success;
    }
    fmt::print("{} particles at {:.4g} s, on {}\n", particles, from, printable(join(devices)));
    fmt::print("step   {:8.3f} ms  {:8.2f} ns per particle\n", step.ms(), step.ns_per_particle());
    fmt::print("frame  {:8.3f} ms  {:8.2f} ns per particle (step, render data and sorting)\n", frame.ms(),
               frame.ns_per_particle());
    if (backends_used.contains(Backend::pingpong) || backends_used.contains(Backend::stateless))
        fmt::print(
            "On pingpong and stateless, render data is computed while drawing, which is not measured.\n");
    return success;
}

} // namespace mote::cli
