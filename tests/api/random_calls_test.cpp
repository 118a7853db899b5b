// Seeded sequences of the calls that a game makes, in any order.
#include "api/support.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace {

std::vector<mote::Effect> game_effects() {
    const std::string mesh =
        R"("shape": {"type": "mesh", "file": "builtin:box"}, "spread": 180, "speed": 5, "forces": ["gravity"], )";
    return {
        effect_of(
            mesh +
                R"("rate": 40, "colliders": ["host"], "events": [{"on": "collision", "name": "hit"}], "render": ["trail", "light"])",
            R"("prewarm": 0.5)"),
        effect_of(mesh + R"("bursts": [{"count": 20, "interval": 0.3}], "space": "local", "lifetime": 0.4)",
                  R"("prewarm": 0.2)"),
        effect_of(
            mesh +
            R"("bursts": [{"count": 9}], "colliders": [{"type": "host", "kill": true}], "events": [{"on": "death", "emitter": "debris", "name": "end", "count": 3}]},
                {"name": "debris", "colliders": ["host", "plane"]}, {"parent": "e", "rate": 20, "lifetime": 0.2, "colliders": ["host"], "render": "ribbon")")};
}

// Returns the numbers that the world reported.
std::vector<double> play_at_random(const std::vector<mote::Effect>& effects, uint32_t seed,
                                   mote::World world) {
    std::mt19937 random(seed);
    const auto below = [&](size_t count) { return static_cast<uint32_t>(random() % count); };
    const auto number = [&](float scale) { return static_cast<float>(below(5)) * scale / 4; };
    const auto place = [&] {
        return mote::Transform{
            {number(60) - 15, number(2), number(1)}, {0, number(1), 0, 1}, number(3) - 0.75F};
    };
    world.set_conventions({below(4), static_cast<int32_t>(below(2)), number(2)});
    world.set_level([](std::span<const mote_segment> segments, std::span<mote_hit> hits) {
        for (size_t i = 0; i < segments.size(); ++i)
            if (const float from = segments[i].from[1] + 1, to = segments[i].to[1] + 1; from * to < 0)
                hits[i] = {from / (from - to), {0, 1, 0}};
    });
    std::vector<double> reported;
    std::vector<mote::Instance> held(6);
    for (int call = 0; call < 400; ++call) {
        mote::Instance& instance = held[below(held.size())];
        const std::vector<std::function<void()>> calls{
            [&] { instance = world.add(effects[below(effects.size())], place()); },
            [&] {
                world.set_budget({number(0.2F), number(200), number(1), number(40), below(3) * 100,
                                  below(3) * 4, below(3) * 4});
            },
            [&] { world.set_max_instances(effects[below(effects.size())], below(4)); },
            [&] { below(4) == 0 ? world.clear() : instance.remove(); },
            [&] {
                world.shift_origin({number(20) - 10, 0, 0});
            },
            [&] { world.set_layer_mask(1 + below(3)); },
            [&] { instance.set_layer(static_cast<int>(below(2))); },
            [&] { instance.set_transform(place()); },
            [&] { instance.teleport(place()); },
            [&] { instance.bind_emitter("e", place()); },
            [&] {
                instance.bind_mesh("e", std::array{0.F, 0.F, 0.F, number(1), 0.F, 0.F, 0.F, 1.F, number(1)},
                                   std::array<uint32_t, 3>{0, 1, 2});
            },
            [&] { instance.unbind_emitter("e"); },
            [&] {
                instance.set_tint({1, number(2), 1, number(1)});
            },
            [&] { instance.set_visible(below(2) == 0); },
            [&] { instance.set_speed(number(3)); },
            [&] { instance.set_priority(static_cast<int>(below(3))); },
            [&] { instance.set_can_sleep(below(3) > 0); },
            [&] { instance.set_seed(below(3)); },
            [&] { instance.burst("e", below(9)); },
            [&] { instance.seek(number(1.5F)); },
            [&] { instance.restart(); },
            [&] { below(3) == 0 ? instance.pause() : instance.resume(); },
            [&] { below(2) == 0 ? instance.stop_emitting() : instance.resume_emitting(); },
            [&] {
                reported.insert(reported.end(),
                                {instance.time(), static_cast<double>(instance.particle_count())});
            }};
        const bool is_in_world =
            std::ranges::count(world.instances(), instance.id(), &mote::Instance::id) > 0;
        calls[!is_in_world || below(20) == 0 ? 0 : below(calls.size())]();
        if (below(2) == 0)
            continue;

        world.update(number(0.13F));
        const std::vector<mote::Instance> all = world.instances();
        const mote_statistics statistics = world.statistics();
        REQUIRE((all.size() == world.size() && statistics.instances == all.size()));
        REQUIRE(std::ranges::is_sorted(all, {}, &mote::Instance::id));
        REQUIRE(statistics.sleeping_instances == std::ranges::count_if(all, &mote::Instance::is_sleeping));
        REQUIRE(std::ranges::is_sorted(world.events(), {}, &mote_event::instance));
        for (const mote_event& event : world.events())
            reported.insert(reported.end(),
                            {event.time, event.position[0], event.velocity[1], event.normal[2]});
        for (const mote_light& light : world.lights())
            reported.push_back(light.position[0]);
        for (const mote_batch& batch : world.batches(flat_camera(10)))
            for (const mote_particle& particle : std::span(batch.particles, batch.count))
                reported.push_back(particle.position[0] + particle.position[1] + particle.position[2] +
                                   particle.color[1]);
        reported.push_back(
            static_cast<double>(world.commands(flat_camera(10), {.width = 64, .height = 64}).draw_count));
    }
    return reported;
}

TEST_CASE("random calls keep a world consistent, and give finite results that no thread count changes") {
    const std::vector<mote::Effect> effects = game_effects();
    for (uint32_t seed = 0; seed < 8; ++seed) {
        INFO(seed);
        const std::vector<double> reported = play_at_random(effects, seed, mote::World({.threads = 1}));
        CHECK(reported.size() > 500);
        CHECK(std::ranges::all_of(reported, [](double value) { return std::isfinite(value); }));
        CHECK((reported == play_at_random(effects, seed, mote::World({.threads = 2}))));
    }
}

} // namespace
