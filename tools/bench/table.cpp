#include "bench/table.hpp"

#include "bench/scenes.hpp"
#include "cpu/simd.hpp"
#include "gl/context.hpp"
#include "system/headless_context.hpp"

#include <fmt/core.h>

#include <thread>

namespace mote::bench {
namespace {

constexpr size_t thousand = 1000, million = thousand * thousand;
constexpr double settled = 2.2; // Seconds, by when the fountain is steady.

struct Row {
    const char *title, *goal;
    std::function<std::string()> measure;
};

// The ratio of the two costs for each particle, and then those in nanoseconds.
std::string cost_against(const Work& ours, size_t particles, const Work& theirs, size_t their_particles) {
    const auto [our_time, their_time] = time_in_turns(ours, theirs);
    const double a = our_time / static_cast<double>(particles),
                 b = their_time / static_cast<double>(their_particles);
    return fmt::format("**{:.2f}** ({:.3g} / {:.3g})", a / b, a, b);
}

std::string speed_against_osg(const Work& ours, const Fountain& fountain) {
    const Work peer = osg_fountain(fountain);
    return peer ? cost_against(peer, fountain.particles, ours, fountain.particles)
                : "built without osgParticle";
}

std::string scaling_to_ten_million() {
    std::array<double, 2> ratios{};
    for (const size_t particles : {10 * million, million}) {
        const auto [step, floor] =
            time_in_turns(steps_of(Fountain{particles}.effect(), settled), memory_floor(particles));
        ratios[particles == million ? 1 : 0] = step / floor;
    }
    return fmt::format("**{:.2f}** ({:.2f} / {:.2f} floors)", ratios[0] / ratios[1], ratios[0], ratios[1]);
}

// Two virtual cores may well be one real one, so it also shows what unrelated work gains from the second.
std::string two_threads() {
    const std::string effect = Fountain{million, true}.effect();
    const Work alone = steps_of(effect, settled);
    const std::string ours = cost_against(alone, million, steps_of(effect, settled, 2), million);
    const Work twice_at_once = [&, other = steps_of(effect, settled)] {
        const std::jthread beside(other);
        alone();
    };
    const auto [once, twice] = time_in_turns(alone, twice_at_once);
    return fmt::format("{}; two effects that share nothing get {:.2f}", ours, 2 * once / twice);
}

std::string memory_of_fountain() {
    const auto taken_by = [](const Work& work) {
        const Allocations before = allocations_so_far();
        work();
        return Allocations{allocations_so_far().count - before.count,
                           allocations_so_far().bytes - before.bytes};
    };
    // The difference between two sizes leaves out what compiling takes.
    const auto bytes_for = [&](size_t particles) {
        return static_cast<double>(taken_by([&] { steps_of(Fountain{particles}.effect(), settled); }).bytes);
    };
    const Work frame = frames_of(Fountain{100 * thousand, false, true}.effect());
    const Work second = [&] {
        for (int i = 0; i < 60; ++i)
            frame();
    };
    second();
    return fmt::format("**{:.1f}** bytes, **{}** allocations",
                       (bytes_for(1100 * thousand) - bytes_for(100 * thousand)) / million,
                       taken_by(second).count);
}

std::string drawing() {
    constexpr size_t count = 100 * thousand;
    const gl::HeadlessContext context;
    const auto [ours, instanced, indexed] = billboard_draws(count);
    const auto [instanced_time, indexed_time] = time_in_turns(instanced, indexed);
    return fmt::format("{}, by {}; the instanced way takes {:.2f} times as long as the indexed",
                       cost_against(ours, count, instanced_time < indexed_time ? instanced : indexed, count),
                       gl::renderer_name(), instanced_time / indexed_time);
}

std::vector<Row> rows() {
    static const Fountain plain{100 * thousand}, sorted{100 * thousand, false, true},
        turbulent{100 * thousand, true};
    return {{"Fountain frame, 100k: speed against osgParticle", "at least 25",
             [] { return speed_against_osg(frames_of(plain.effect()), plain); }},
            {"The same, both sorted by depth", "at least 50",
             [] { return speed_against_osg(frames_of(sorted.effect()), sorted); }},
            {"Step with turbulence, 100k: speed against osgParticle without", "at least 6",
             [] { return speed_against_osg(steps_of(turbulent.effect(), settled), plain); }},
            {"Fountain step, 1M: time against the floor", "at most 2",
             [] {
                 return cost_against(steps_of(Fountain{million}.effect(), settled), million,
                                     memory_floor(million), million);
             }},
            {"Fountain step, 10M: that ratio against the one at 1M", "at most 1.3", scaling_to_ten_million},
            {"Turbulence, 1M: speed on two threads against one", "at least 1.7", two_threads},
            {"Frame of 1,000 instances of 50: cost against one of 50k", "at most 10",
             [] {
                 return cost_against(frames_of(Fountain{50}.effect(), thousand), 50 * thousand,
                                     frames_of(Fountain{50 * thousand}.effect()), 50 * thousand);
             }},
            {"Memory: state for each particle, and allocations in 60 frames", "at most 40, and 0",
             memory_of_fountain},
            {"Drawing 100k small billboards: time against a minimal program", "at most 1.2", drawing},
            {"Repulsion within a radius, 200k: cost against 20k", "at most 1.3",
             [] {
                 return cost_against(steps_of(crowd(200 * thousand), 0), 200 * thousand,
                                     steps_of(crowd(20 * thousand), 0), 20 * thousand);
             }},
            {"Gravitation of all pairs, 4,096: time against a SIMD loop by hand", "at most 3",
             [] { return cost_against(steps_of(galaxy(4096), 0), 4096, all_pairs_by_hand(4096), 4096); }}};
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
