#include "bench/benchmarks.hpp"

#include "bench/scenes.hpp"
#include "cpu/simd.hpp"
#include "gl/device.hpp"
#include "system/headless_context.hpp"

#include <fmt/core.h>

#include <thread>

namespace mote::bench {
namespace {

constexpr size_t thousand = 1000, million = thousand * thousand;
constexpr double warm_up_time = 2.2; // Seconds until the fountain reaches its steady state.

struct Row {
    const char *title, *goal;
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

std::vector<Row> rows() {
    static const Fountain plain{100 * thousand}, sorted{100 * thousand, false, true},
        turbulent{100 * thousand, true};
    return {{"Fountain frame, 100k: speed against osgParticle", "at least 25",
             [] { return speed_against_osg(frame_workload(plain.effect()), plain); }},
            {"The same, both sorted by depth", "at least 50",
             [] { return speed_against_osg(frame_workload(sorted.effect()), sorted); }},
            {"Step with turbulence, 100k: speed against osgParticle without", "at least 6",
             [] { return speed_against_osg(step_workload(turbulent.effect(), warm_up_time), plain); }},
            {"Fountain step, 1M: time against the floor", "at most 2",
             [] {
                 return compare_costs(step_workload(Fountain{million}.effect(), warm_up_time), million,
                                      memory_baseline(million), million);
             }},
            {"Fountain step, 10M: that ratio against the one at 1M", "at most 1.3", scaling_to_ten_million},
            {"Turbulence, 1M: speed on two threads against one", "at least 1.7", two_threads},
            {"Frame of 1,000 instances of 50: cost against one of 50k", "at most 10",
             [] {
                 return compare_costs(frame_workload(Fountain{50}.effect(), thousand), 50 * thousand,
                                      frame_workload(Fountain{50 * thousand}.effect()), 50 * thousand);
             }},
            {"Memory: state for each particle, and allocations in 60 frames", "at most 40, and 0",
             fountain_memory},
            {"Drawing 100k small billboards: time against a minimal program", "at most 1.2", drawing_cost},
            {"Repulsion within a radius, 200k: cost against 20k", "at most 1.3",
             [] {
                 return compare_costs(step_workload(repulsion_effect(200 * thousand), 0), 200 * thousand,
                                      step_workload(repulsion_effect(20 * thousand), 0), 20 * thousand);
             }},
            {"Gravitation of all pairs, 4,096: time against a SIMD loop by hand", "at most 3", [] {
                 return compare_costs(step_workload(gravitation_effect(4096), 0), 4096,
                                      all_pairs_baseline(4096), 4096);
             }}};
}

} // namespace

void print_speed_table(const std::vector<std::string>& targets, const std::string& filter) {
    fmt::print("Each ratio, and then its two sides in nanoseconds for each particle.\n\n| Work, on one core "
               "unless said | Goal |");
    std::string rule = "|---|---|";
    for (const std::string& target : targets) {
        fmt::print(" {} |", target == "AVX3" ? "AVX-512" : target);
        rule += "---|";
    }
    fmt::print("\n{}\n", rule);
    for (const Row& row : rows()) {
        if (std::string_view(row.title).find(filter) == std::string_view::npos)
            continue;
        fmt::print("| {} | {} |", row.title, row.goal);
        for (const std::string& target : targets) {
            cpu::use_simd_target(target);
            fmt::print(" {} |", row.measure());
            std::fflush(stdout);
        }
        fmt::print("\n");
    }
}

} // namespace mote::bench
