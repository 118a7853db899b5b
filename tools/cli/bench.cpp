#include "cli/commands.hpp"
#include "cpu/simd.hpp"
#include "format/json.hpp"
#include "format/text.hpp"
#include "gl/objects.hpp"
#include "runtime/bounds.hpp"

#include <fmt/core.h>

#include <chrono>
#include <set>

namespace mote::cli {
namespace {

struct Cost {
    double seconds = 0, particle_steps = 0;
    int steps = 0;

    double ns_per_particle() const { return particle_steps > 0 ? seconds * 1e9 / particle_steps : 0; }
    double ms() const { return seconds * 1e3 / steps; }
};

size_t alive(Player& player) {
    size_t count = 0;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        count += player.particle_counts(emitter).alive;
    return count;
}

void prepare_all(Player& player) {
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        for (size_t draw = 0; draw < player.program().emitters[emitter].draws.size(); ++draw)
            player.prepare(emitter, draw, {0, 0, -1});
}

// Over 120 steps, or as many as fit in two seconds. With a GPU, a step costs what the slower of the two
// takes: the host by its clock, or the GPU by a timer query. So waiting for the result is not counted.
Cost measure(Player& player, double from, bool with_looks, bool on_gpu) {
    player.seek(from);
    if (with_looks)
        prepare_all(player); // The first frame allocates and compiles.
    std::optional<gl::Stopwatch> gpu_clock;
    if (on_gpu)
        gpu_clock.emplace();
    Cost cost;
    while (cost.steps < 120 && cost.seconds < 2) {
        cost.particle_steps += static_cast<double>(alive(player));
        if (gpu_clock)
            gpu_clock->start();
        const auto start = std::chrono::steady_clock::now();
        player.seek(from + static_cast<double>(++cost.steps) / player.program().steps_per_second);
        if (with_looks)
            prepare_all(player);
        const std::chrono::duration<double> on_host = std::chrono::steady_clock::now() - start;
        cost.seconds += std::max(on_host.count(), gpu_clock ? gpu_clock->stop() : 0);
    }
    return cost;
}

} // namespace

int bench(const Arguments& arguments) {
    LoadedEffect effect(arguments.file, arguments.play);
    std::set<Backend> used;
    for (const EmitterProgram& emitter : effect.program().emitters)
        used.insert(effect.backends().choose(emitter).backend);
    const bool on_cpu = used.erase(Backend::cpu) > 0, on_gpu = !used.empty();

    const double from = arguments.time.value_or(showcase_time(effect.program()));
    Player player = effect.player();
    player.seek(from);
    const size_t particles = alive(player);
    const Cost step = measure(player, from, false, on_gpu), frame = measure(player, from, true, on_gpu);

    std::vector<std::string> devices;
    if (on_cpu)
        devices.push_back(
            fmt::format("cpu ({}, threads: {})", cpu::simd_targets().front(), effect.backends().threads()));
    for (const Backend backend : used)
        devices.push_back(
            fmt::format("{} ({}{})", name_of(backend), gl::renderer_name(),
                        gl::abilities().is_software ? "; software, so not the speed of a GPU" : ""));

    if (arguments.format == "json") {
        fmt::print(
            R"({{"particles": {}, "ns_per_particle_step": {:.4g}, "ns_per_particle_frame": {:.4g}, "time": {}, "ran_on": {}}})"
            "\n",
            particles, step.ns_per_particle(), frame.ns_per_particle(), from, json_string(join(devices)));
        return success;
    }
    fmt::print("{} particles at {:.4g} s, on {}\n", particles, from, printable(join(devices)));
    fmt::print("step   {:8.3f} ms  {:8.2f} ns per particle\n", step.ms(), step.ns_per_particle());
    fmt::print("frame  {:8.3f} ms  {:8.2f} ns per particle (the step, looks and sorting: ready to draw)\n",
               frame.ms(), frame.ns_per_particle());
    if (used.contains(Backend::pingpong) || used.contains(Backend::stateless))
        fmt::print("On pingpong and stateless, the looks are part of drawing, which is not measured.\n");
    return success;
}

} // namespace mote::cli
