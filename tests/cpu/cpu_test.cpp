#include "cpu/cpu_simulator.hpp"
#include "cpu/draw_sorter.hpp"
#include "cpu/neighbour_grid.hpp"
#include "cpu/particle_store.hpp"
#include "modules/renderers/draw_state.hpp"
#include "support/allocations.hpp"
#include "support/harness.hpp"

#include <cstring>
#include <numeric>
#include <random>

namespace mote::test {
namespace {

Player on_threads(const std::string& effect, cpu::ThreadPool& workers) {
    return {compiled(effect),
            [&](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers); }};
}

TEST_CASE("results are bit-identical for any number of threads") {
    const std::string effect = R"({"emitters": [
        {"rate": 40000, "bursts": [{"count": 9000}], "lifetime": {"min": 0, "max": 0.4}, "spread": 180, "shape": "sphere",
         "forces": ["gravity", "turbulence", {"type": "repulsion", "radius": 0.05, "strength": 1e-3}, {"type": "flock", "cohesion": 1}],
         "colliders": [{"type": "sphere", "inside": true}], "events": [{"on": "death", "emitter": "1"}, {"on": "collision", "emitter": "1"}]},
        {"spread": 90, "lifetime": 0.1},
        {"bursts": [{"count": 1200}], "shape": {"type": "grid", "count": [40, 30]}, "spread": 50, "forces": ["links", {"type": "gravitation", "strength": 1e-4}]}]})";
    cpu::ThreadPool one(1), all;
    Player a = on_threads(effect, one), b = on_threads(effect, all);
    a.seek(0.205);
    b.seek(0.205);
    for (size_t emitter = 0; emitter < 3; ++emitter) {
        const auto first = a.particles(emitter), second = b.particles(emitter);
        REQUIRE(first.size() > 1000);
        REQUIRE(first.size() == second.size());
        CHECK(std::memcmp(static_cast<const void*>(first.data()), static_cast<const void*>(second.data()),
                          first.size() * sizeof(ParticleState)) == 0);
    }
}

TEST_CASE("a steady-state frame allocates no memory") {
    if (!allocation_count()) {
        MESSAGE("skipped: a sanitizer has replaced the allocator");
        return;
    }
    cpu::ThreadPool workers;
    Player player = on_threads(
        one_emitter(
            R"("rate": 30000, "lifetime": {"min": 0.2, "max": 0.5}, "spread": 30, "forces": ["gravity", "turbulence"])"),
        workers);
    const auto frames = [&](int count) {
        for (int frame = 0; frame < count; ++frame) {
            player.play(1.0 / 50);
            player.prepare(0, 0, {0, 0, -1});
        }
    };
    frames(30);
    const std::optional<size_t> before = allocation_count();
    frames(30);
    CHECK(allocation_count() == before);
    CHECK(before.value_or(0) > 0);
}

BACKEND_TEST("every particle count from 0 to 64 spawns, steps and dies correctly") {
    Run run(one_emitter(
        R"("bursts": [{"count": "n"}], "speed": "index", "lifetime": "index % 3 == 1 ? 0.02 : 1")",
        R"("parameters": {"n": {"default": 0, "min": 0, "max": 64}})"));
    for (uint32_t count = 0; count <= 64; ++count) {
        run.set(0, count);
        run.player.restart();
        const auto particles = run.at(0.1);
        REQUIRE(particles.size() == count - (count + 1) / 3);
        for (const ParticleState& p : particles)
            REQUIRE(p.position[1] == near(p.id * 0.1));
    }
}

TEST_CASE("render data computed during the step matches the particles, and is sorted by depth") {
    const std::string effect = one_emitter(
        R"("rate": 70000, "lifetime": {"min": 0.1, "max": 0.5}, "spread": 90, "size": "k * age", "forces": ["gravity"],
        "color": {"curve": [[0, "#f80"], [1, "#0ff0"]]})",
        R"("parameters": {"k": {"default": 1}})");
    Run drawn(effect);
    for (int frame = 1; frame < 40; ++frame) {
        drawn.player.play(0.013);
        if (frame % 7 == 0)
            drawn.set(0, frame);
        const VertexData vertices = drawn.player.prepare(0, 0, {0, 0.6, -0.8});
        const Draw& draw = drawn.player.program().emitters[0].draws[0];
        const auto read = [&](VertexAttribute attribute, size_t component, size_t particle) {
            return vertices.read(*draw.state, draw.state->find(attribute)->components[component], particle);
        };
        const auto particles = drawn.player.particles(0);
        auto next = particles.begin();
        for (size_t slot = 0; slot < vertices.count && frame % 3 == 1; ++slot) {
            if (read(VertexAttribute::size, 0, slot) == 0)
                continue;
            next = std::find_if(next, particles.end(), [](const ParticleState& p) { return p.size[0] > 0; });
            REQUIRE(next != particles.end());
            REQUIRE(Vec(read(VertexAttribute::position, 1, slot), read(VertexAttribute::size, 0, slot), 0) ==
                    near(Vec(next->position[1], next->size[0], 0)));
            REQUIRE(read(VertexAttribute::color, 1, slot) == near(next++->color[1], 5e-4));
        }
        const auto depth = [&](size_t rank) {
            return 0.6 * read(VertexAttribute::position, 1, vertices.order[rank]) -
                   0.8 * read(VertexAttribute::position, 2, vertices.order[rank]);
        };
        std::vector<bool> is_drawn(vertices.count);
        const double tie = (depth(0) - depth(vertices.count - 1)) / 16'384 + 1e-6;
        bool is_in_order = true;
        for (size_t rank = 0; rank < vertices.count; ++rank) {
            is_drawn.at(vertices.order[rank]) = true;
            is_in_order = is_in_order && (rank == 0 || depth(rank) <= depth(rank - 1) + tie);
        }
        REQUIRE((is_in_order && std::ranges::count(is_drawn, false) == 0));
    }
}

TEST_CASE(
    "the depth sort is correct within its tolerance at every size and range, and breaks ties by index") {
    std::mt19937 random(8);
    for (const size_t count : {1, 100, 5000, 300'000}) {
        for (const float width : {0.F, 1e-3F, 50.F, 3000.F, 1e9F}) {
            std::vector<float> depths(count + cpu::padding);
            for (float& depth : depths)
                depth = width * (static_cast<float>(random() % 100'000) / 100'000 - 0.5F);
            cpu::DrawSorter sorter;
            const uint32_t* const order =
                sorter.sort({depths.data(), depths.data(), depths.data()}, {1, 0, 0}, count, count);
            const float tolerance = 1.01F * std::min(1e-3F, width / 16'384);
            size_t misordered = 0, sum = order[0];
            for (size_t rank = 1; rank < count; sum += order[rank++]) {
                const float before = depths.at(order[rank - 1]), now = depths.at(order[rank]);
                misordered +=
                    now - before > tolerance || (now == before && order[rank] < order[rank - 1]) ? 1 : 0;
            }
            CHECK_MESSAGE((misordered == 0 && sum == count * (count - 1) / 2), count, " within ", width);
        }
    }
}

TEST_CASE("a small depth sort is exact, even if outliers crowd the rest into one bucket") {
    std::mt19937 random(9);
    cpu::DrawSorter sorter;
    for (size_t count = 1; count <= 4096; count += 1 + count / 3) {
        for (const float outlier : {0.F, 1e6F, HUGE_VALF}) {
            std::vector<float> depths(count + cpu::padding), zeros(depths);
            std::ranges::generate(depths,
                                  [&] { return static_cast<float>(random() % (4 * count)) / 64 - 3; });
            depths[random() % count] += outlier;
            std::vector<uint32_t> expected(count);
            std::iota(expected.begin(), expected.end(), 0U);
            std::ranges::stable_sort(expected, std::greater(), [&](uint32_t i) { return depths[i]; });
            const uint32_t* const order =
                sorter.sort({depths.data(), zeros.data(), zeros.data()}, {1, 0, 0}, count, count);
            CHECK_MESSAGE(std::equal(expected.begin(), expected.end(), order), count, " with ", outlier);
        }
    }
}

TEST_CASE("the neighbour search finds exactly the points that brute force does") {
    std::mt19937 random(4);
    for_each_instruction_set([&] {
        // The sides give from a fraction of a neighbour to hundreds.
        for (const auto& cloud :
             {std::pair<size_t, float>{1, 1}, {17, 2}, {300, 0.5F}, {700, 4}, {1500, 60}}) {
            const size_t count = cloud.first;
            const float side = cloud.second;
            cpu::Streams points, sorted;
            points.reserve(3, count), sorted.reserve(3, count);
            for (size_t i = 0; i < 3 * count; ++i)
                points[i % 3][i / 3] = (static_cast<float>(random() % 1024) / 1024 - 0.5F) * side;
            cpu::NeighbourGrid grid;
            grid.build(points, count, count, 1);
            for (size_t i = 0; i < 3 * count; ++i)
                sorted[i % 3][i / 3] = points[i % 3][grid.order()[i / 3]];

            cpu::NeighbourLists lists;
            size_t wrong = 0;
            for (size_t self = 0; self < count; ++self) {
                const size_t lane = self % cpu::NeighbourLists::points;
                if (lane == 0)
                    grid.find_neighbours(sorted, self, lists);
                std::vector<int> times_found(count + 1);
                for (const uint32_t other : std::span(lists.indices + lane * lists.stride, lists.length))
                    ++times_found.at(other);
                for (size_t other = 0; other < count; ++other) {
                    const auto along = [&](size_t axis) { return sorted[axis][other] - sorted[axis][self]; };
                    const float squared = along(0) * along(0) + along(1) * along(1) + along(2) * along(2);
                    wrong += times_found[other] < (squared <= 1 ? 1 : 0) ||
                                     times_found[other] > (squared < 1.001 ? 1 : 0)
                                 ? 1
                                 : 0;
                }
            }
            CHECK_MESSAGE(wrong == 0, count, " points");
        }
    });
}

BACKEND_TEST("sampling a mesh stays within its table for any number of spawns") {
    Run run(one_emitter(
        R"("bursts": [{"count": "n"}], "speed": 0, "shape": {"type": "mesh", "file": "builtin:box"})",
        R"("parameters": {"n": {"default": 1, "max": 300}})"));
    for (uint32_t count = 1; count < 300; count += 7) {
        run.set(0, count);
        run.player.restart();
        const auto particles = run.at(0);
        REQUIRE(particles.size() == count);
        CHECK(length(position(particles.back())) < 1);
    }
}

TEST_CASE("the particle store keeps survivors in order, matching a std::vector") {
    std::mt19937 random(5);
    cpu::ThreadPool workers;
    cpu::ParticleStore store(2, 300);
    std::vector<float> list;
    float next = 0;
    for (int round = 0; round < 400; ++round) {
        const size_t births = random() % 150, before = store.size();
        if (before + births > store.slots())
            store.grow(before + births);
        store.append(births, workers);
        for (size_t i = before; i < store.size(); ++i)
            list.push_back(store.column(0)[i] = store.column(1)[i] = next++);

        // Kill particles within one contiguous range: among the oldest, the newest or in between.
        const size_t first = random() % (list.size() + 1),
                     count = std::min<size_t>(random() % 200, list.size() - first);
        std::array<uint64_t, 4> bits{};
        for (size_t i = count; i-- > 0;) {
            if (random() % 4 == 0 && round % 5 != 0)
                continue;
            bits[i / 64] |= uint64_t{1} << (i % 64);
            list.erase(list.begin() + static_cast<ptrdiff_t>(first + i));
        }
        store.mark_dead(first, bits.data(), count);
        store.remove_dead(workers);
        REQUIRE(std::vector<float>(store.column(1), store.column(1) + store.size()) == list);
    }
}

TEST_CASE("a draw whose attributes are all constant has no streams, and can still be prepared") {
    Run run(
        one_emitter(R"("bursts": [{"count": 3}], "lifetime": "infinite", "speed": 0, "offset": "-position",
        "size": 0, "render": {"blend": "additive"})",
                    R"("allow": ["never_visible"])"));
    REQUIRE(run.player.program().emitters[0].draws[0].kernel.outputs.empty());
    run.player.seek(0.1);
    CHECK(run.player.prepare(0, 0, {0, 0, -1}).count == 3);
}

TEST_CASE("a particle stores only what cannot be recomputed") {
    const auto bytes = [](const std::string& members) {
        return compiled(one_emitter(R"("rate": 1, )" + members))->emitters[0].bytes_per_particle();
    };
    CHECK(
        bytes(
            R"("lifetime": {"min": 1, "max": 2}, "mass": {"min": 1, "max": 2}, "spin": {"min": 0, "max": 9}, "forces": ["gravity", "wind"])") ==
        36);
    CHECK(bytes(R"("lifetime": "1 + time")") == 40);
}

} // namespace
} // namespace mote::test
