#include "bench/benchmarks.hpp"

#include "bench/game.hpp"
#include "exec/compiled_kernel.hpp"
#include "gl/device.hpp"
#include "system/headless_context.hpp"

#include <fmt/core.h>

#include <thread>

namespace mote::bench {
namespace {

constexpr size_t thousand = 1000, million = thousand * thousand;
constexpr double warm_up_time = 2.2; // Seconds until the fountain reaches its steady state.

struct Row {
    const char* title;
    std::function<std::string()> measure;
};

// Formats the ratio of the two per-particle costs, followed by both costs in nanoseconds.
std::string compare_costs(const Workload& ours, size_t particles, const Workload& baseline,
                          size_t baseline_particles) {
    const auto [our_time, baseline_time] = time_interleaved(ours, baseline);
    const double a = our_time / static_cast<double>(particles),
                 b = baseline_time / static_cast<double>(baseline_particles);
    return fmt::format("**{:.2f}** ({:.3g} / {:.3g})", a / b, a, b);
}

std::string speed_against_osg(const Workload& ours, const Fountain& fountain) {
    const Workload peer = osg_fountain(fountain);
    return peer ? compare_costs(peer, fountain.particles, ours, fountain.particles)
                : "built without osgParticle";
}

std::string scaling_to_ten_million() {
    std::array<double, 2> ratios{};
    for (const size_t particles : {10 * million, million}) {
        const auto [step, baseline] = time_interleaved(
            step_workload(Fountain{particles}.effect(), warm_up_time), memory_baseline(particles));
        ratios[particles == million ? 1 : 0] = step / baseline;
    }
    return fmt::format("**{:.2f}** ({:.2f} / {:.2f} floors)", ratios[0] / ratios[1], ratios[0], ratios[1]);
}

// Two virtual cores may share one physical core, so this also reports the speed-up of two independent
// effects.
std::string two_threads() {
    const std::string effect = Fountain{million, true}.effect();
    const Workload single_thread = step_workload(effect, warm_up_time);
    const std::string ours =
        compare_costs(single_thread, million, step_workload(effect, warm_up_time, 2), million);
    const Workload twice_at_once = [&, other = step_workload(effect, warm_up_time)] {
        const std::jthread second_thread(other);
        single_thread();
    };
    const auto [once, twice] = time_interleaved(single_thread, twice_at_once);
    return fmt::format("{}; two effects that share nothing get {:.2f}", ours, 2 * once / twice);
}

std::string fountain_memory() {
    const auto allocations_of = [](const Workload& work) {
        const Allocations before = allocations_so_far();
        work();
        return Allocations{allocations_so_far().count - before.count,
                           allocations_so_far().bytes - before.bytes};
    };
    // Subtracting two sizes cancels the memory that compiling allocates.
    const auto bytes_for = [&](size_t particles) {
        return static_cast<double>(
            allocations_of([&] { step_workload(Fountain{particles}.effect(), warm_up_time); }).bytes);
    };
    const Workload frame = frame_workload(Fountain{100 * thousand, false, true}.effect());
    const Workload one_second = [&] {
        for (int i = 0; i < 60; ++i)
            frame();
    };
    one_second();
    return fmt::format("**{:.1f}** bytes, **{}** allocations",
                       (bytes_for(1100 * thousand) - bytes_for(100 * thousand)) / million,
                       allocations_of(one_second).count);
}

std::string drawing_cost() {
    constexpr size_t count = 100 * thousand;
    gl::HeadlessContext context;
    const auto [ours, instanced, indexed] = billboard_draws(context.device(), count);
    const auto [instanced_time, indexed_time] = time_interleaved(instanced, indexed);
    return fmt::format("{}, by {}; the instanced way takes {:.2f} times as long as the indexed",
                       compare_costs(ours, count, instanced_time < indexed_time ? instanced : indexed, count),
                       context.device().capabilities().renderer, instanced_time / indexed_time);
}

std::string against_floor(const GameWorkload& game) {
    return compare_costs(game.frame, game.particles, frame_baseline(game.state_bytes, game.vertex_bytes),
                         game.particles);
}

// Measures how much faster a workload is with the JIT than with the interpreter.
std::string jit_speed_up(const std::function<Workload()>& make_workload, size_t particles) {
    if (!cpu::has_jit())
        return "no JIT";
    const Workload native = make_workload();
    cpu::use_jit(false);
    const Workload interpreted = make_workload();
    cpu::use_jit(true);
    return compare_costs(interpreted, particles, native, particles);
}

std::string churn_memory() {
    const Workload frame = explosion_churn(Output::batches).frame;
    const size_t before = allocations_so_far().count;
    for (int i = 0; i < 60; ++i)
        frame();
    const size_t allocations = allocations_so_far().count - before;
    return fmt::format("**{}** KiB, **{}** allocations", explosion_memory() / 1024, allocations);
}

std::string first_draw_cost() {
    const double cold = longest_first_frame(false), prepared = longest_first_frame(true);
    return fmt::format("**{:.0f}** ({:.3g} / {:.3g} ms)", cold / prepared, 1e3 * cold, 1e3 * prepared);
}

std::vector<Row> game_rows() {
    static const Fountain fountain{100 * thousand};
    return {
        {"Game: 200 explosions through `batches`: time against the frame's floor",
         [] { return against_floor(explosion_churn(Output::batches)); }},
        {"Game: the same, into compact vertices",
         [] { return against_floor(explosion_churn(Output::compact)); }},
        {"Game: the same: speed on two threads against one",
         [] {
             const GameWorkload one = explosion_churn(Output::compact),
                                two = explosion_churn(Output::compact, 2);
             return compare_costs(one.frame, one.particles, two.frame, two.particles);
         }},
        {"Game: the same: speed with the JIT against the interpreter",
         [] {
             return jit_speed_up([] { return explosion_churn(Output::compact).frame; },
                                 explosion_churn(Output::compact).particles);
         }},
        {"Game: memory of each explosion, and allocations in 60 frames", churn_memory},
        {"Game: a fountain of 100k through `batches`: time against the frame's floor",
         [] { return against_floor(game_fountain(fountain, Output::batches)); }},
        {"Game: the same, into compact vertices",
         [] { return against_floor(game_fountain(fountain, Output::compact)); }},
        {"Game: 2,000 campfires behind the camera: time playing against paused, for each campfire",
         [] {
             return compare_costs(hidden_campfires(Hidden::playing), 2000, hidden_campfires(Hidden::paused),
                                  2000);
         }},
        {"Game: 2,000 campfires behind the camera: time playing against asleep, for each campfire",
         [] {
             return compare_costs(hidden_campfires(Hidden::playing), 2000, hidden_campfires(Hidden::asleep),
                                  2000);
         }},
        {"Game: a mesh collider of 100k triangles: time against one of 1k",
         [] {
             return compare_costs(particles_on_terrain(224), 10 * thousand, particles_on_terrain(22),
                                  10 * thousand);
         }},
        {"Game: adding a prewarmed campfire: time with a new seed against a known one, for each campfire",
         [] { return compare_costs(prewarmed_campfire(false), 1, prewarmed_campfire(true), 1); }},
        {"Game: the longest frame of a first explosion, in software: time without `prepare` against with it",
         first_draw_cost}};
}

std::vector<Row> engine_rows() {
    static const Fountain plain{100 * thousand}, sorted{100 * thousand, false, true},
        turbulent{100 * thousand, true};
    return {{"Fountain frame, 100k: speed against osgParticle",
             [] { return speed_against_osg(frame_workload(plain.effect()), plain); }},
            {"Fountain frame, 10k: speed with the JIT against the interpreter",
             [] {
                 return jit_speed_up([] { return frame_workload(Fountain{10 * thousand}.effect()); },
                                     10 * thousand);
             }},
            {"Fountain frame, 100k, sorted by depth: speed against osgParticle",
             [] { return speed_against_osg(frame_workload(sorted.effect()), sorted); }},
            {"Step with turbulence, 100k: speed against osgParticle without",
             [] { return speed_against_osg(step_workload(turbulent.effect(), warm_up_time), plain); }},
            {"Fountain step, 1M: time against the floor",
             [] {
                 return compare_costs(step_workload(Fountain{million}.effect(), warm_up_time), million,
                                      memory_baseline(million), million);
             }},
            {"Fountain step, 10M: that ratio against the one at 1M", scaling_to_ten_million},
            {"Turbulence, 1M: speed on two threads against one", two_threads},
            {"Frame of 1,000 instances of 50: cost against one of 50k",
             [] {
                 return compare_costs(frame_workload(Fountain{50}.effect(), thousand), 50 * thousand,
                                      frame_workload(Fountain{50 * thousand}.effect()), 50 * thousand);
             }},
            {"Memory: state for each particle, and allocations in 60 frames", fountain_memory},
            {"Drawing 100k small billboards: time against a minimal program", drawing_cost},
            {"Repulsion within a radius, 200k: cost against 20k",
             [] {
                 return compare_costs(step_workload(repulsion_effect(200 * thousand), 0), 200 * thousand,
                                      step_workload(repulsion_effect(20 * thousand), 0), 20 * thousand);
             }},
            {"Gravitation of all pairs, 4,096: time against a SIMD loop by hand", [] {
                 return compare_costs(step_workload(gravitation_effect(4096), 0), 4096,
                                      all_pairs_baseline(4096), 4096);
             }}};
}

} // namespace

void print_speed_table(const std::vector<std::string>& targets, const std::string& filter) {
    fmt::print("Each ratio, and then its two sides in nanoseconds for each particle.\n\n| Work, on one core "
               "unless said |");
    std::string rule = "|---|";
    for (const std::string& target : targets) {
        fmt::print(" {} |", target == "AVX3" ? "AVX-512" : target);
        rule += "---|";
    }
    fmt::print("\n{}\n", rule);
    std::vector<Row> rows = game_rows();
    std::ranges::move(engine_rows(), std::back_inserter(rows));
    for (const Row& row : rows) {
        if (std::string_view(row.title).find(filter) == std::string_view::npos)
            continue;
        fmt::print("| {} |", row.title);
        for (const std::string& target : targets) {
            cpu::use_simd_target(target);
            fmt::print(" {} |", row.measure());
            std::fflush(stdout);
        }
        fmt::print("\n");
    }
}

} // namespace mote::bench
