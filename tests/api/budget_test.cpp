#include "api/support.hpp"

#include <cmath>

namespace {

// A perspective camera at (x, 0, 10) that looks along -Z.
mote::Camera camera_at(float x, float z = 10) {
    const glm::mat4 view = glm::translate(glm::mat4(1), {-x, 0, -z}),
                    projection = glm::perspective(1.F, 1.F, 0.1F, 1000.F);
    return {&view[0][0], &projection[0][0]};
}

std::vector<float> heights_seen(mote::World& world, const mote::Camera& camera) {
    std::vector<float> heights;
    for (const mote_batch& batch : world.batches(camera))
        for (const mote_particle& particle : std::span(batch.particles, batch.count))
            heights.push_back(particle.position[1]);
    std::ranges::sort(heights);
    return heights;
}

void watch(mote::World& world, int frames, const mote::Camera& camera) {
    for (int frame = 0; frame < frames; ++frame) {
        world.update(0.1);
        world.batches(camera);
    }
}

// Plays an effect unseen for a time, with and without sleep. Returns the frames until both show the same.
int frames_to_wake(const std::string& emitter, int frames_unseen) {
    const mote::Effect effect = effect_of(emitter);
    mote::World sleepy, awake;
    sleepy.set_budget({.sleep_after = 0.3F, .max_wake_steps = 40});
    const mote::Instance instance = sleepy.add(effect), twin = awake.add(effect);
    watch(sleepy, frames_unseen, camera_at(100));
    watch(awake, frames_unseen, camera_at(100));
    CHECK(instance.is_sleeping());
    CHECK(!twin.is_sleeping());
    CHECK(sleepy.statistics().sleeping_instances == 1);
    CHECK(sleepy.statistics().particles == 0);
    CHECK(instance.time() == about(twin.time()));

    int frames = 0;
    for (; heights_seen(sleepy, camera_at(0)).empty() && frames < 50; ++frames) {
        sleepy.update(0.1);
        awake.update(0.1);
    }
    const std::vector<float> actual = heights_seen(sleepy, camera_at(0)),
                             expected = heights_seen(awake, camera_at(0));
    REQUIRE(actual.size() == expected.size());
    for (size_t i = 0; i < actual.size(); ++i)
        CHECK(actual[i] == about(expected[i]));
    CHECK(instance.time() == about(twin.time()));
    return frames;
}

TEST_CASE("a steady effect wakes at once, as though it had played all along") {
    CHECK(frames_to_wake(R"("rate": 20, "lifetime": 2.01)", 600) == 0);
}

TEST_CASE("a periodic effect wakes in phase, and its work is spread over frames") {
    const int frames =
        frames_to_wake(R"("bursts": [{"count": 3, "interval": 4}], "lifetime": 3.99, "speed": 0.5)", 360);
    CHECK(frames >= 1);
    CHECK(frames <= 7);
}

TEST_CASE("an effect that ends wakes at its exact time") {
    CHECK(frames_to_wake(R"("rate": 20, "duration": 60, "lifetime": 1, "speed": {"min": 0.5, "max": 2})",
                         300) == 0);
}

TEST_CASE("an endless effect fills up before it sleeps, and one that ends asleep is removed") {
    mote::World world;
    world.set_budget({.sleep_after = 0.1F});
    const mote::Instance endless = world.add(effect_of(R"("rate": 10, "lifetime": 3.01)"));
    world.add(effect_of(R"("bursts": [{"count": 5}], "lifetime": 2)"));
    watch(world, 15, camera_at(100));
    CHECK(!endless.is_sleeping());
    CHECK(world.statistics().sleeping_instances == 1);
    watch(world, 20, camera_at(100));
    CHECK(world.size() == 1);
    CHECK(endless.is_sleeping());
    CHECK(endless.particle_count() == 31);
}

TEST_CASE("a change wakes an instance, an unchanged value does not, and its lights stay") {
    mote::World world;
    world.set_budget({.sleep_after = 0.1F});
    const mote::Effect effect =
        effect_of(R"("rate": "20 * heat", "lifetime": 0.3, "render": [{}, {"type": "light", "max": 1}])",
                  R"("parameters": {"heat": {"default": 1}})");
    mote::Instance instance = world.add(effect), exempt = world.add(effect);
    exempt.set_can_sleep(false);
    const std::vector<std::function<void()>> changes{[&] {
                                                         instance.set_transform({{1, 0, 0}});
                                                     },
                                                     [&] { instance.set_parameter("heat", 2); },
                                                     [&] {
                                                         instance.set_tint({2, 2, 2, 1});
                                                     },
                                                     [&] { instance.set_layer(3); },
                                                     [&] { instance.set_speed(2); },
                                                     [&] { instance.bind_emitter("e", {}); }};
    for (const auto& change : changes) {
        watch(world, 10, camera_at(100));
        REQUIRE(instance.is_sleeping());
        CHECK(world.lights().size() == 2);
        change();
        CHECK(!instance.is_sleeping());
        watch(world, 10, camera_at(100));
        change();
        CHECK(instance.is_sleeping());
    }
    CHECK(!exempt.is_sleeping());
    world.shift_origin({100, 0, 0});
    world.batches(camera_at(100));
    CHECK(!instance.is_sleeping());
    watch(world, 10, camera_at(0));
    CHECK(world.instances().size() == 2);
    instance.remove();
    CHECK(world.size() == 1);
}

TEST_CASE("an instance beyond the maximum distance is not drawn, and sleeps") {
    mote::World world;
    world.set_budget({.sleep_after = 0.1F, .max_distance = 50});
    const mote::Instance instance =
        world.add(effect_of(R"("rate": 20, "lifetime": 0.3, "colliders": ["sphere"])"));
    watch(world, 10, camera_at(0, 60));
    CHECK(instance.is_sleeping());
    CHECK(heights_seen(world, camera_at(0, 60)).empty());
    CHECK(!heights_seen(world, camera_at(0, 40)).empty());
    world.set_budget({.sleep_after = 0.1F, .max_distance = 5});
    watch(world, 10, camera_at(0, 60));
    world.set_budget({});
    world.update(0.1);
    CHECK(!instance.is_sleeping());
}

TEST_CASE("the quality thins crowds by setting and by distance, but not a flash or a pattern") {
    const auto count = [](const std::string& emitter, const mote_budget& budget, float distance = 1) {
        mote::World world;
        world.set_budget(budget);
        world.batches(camera_at(0, distance));
        const mote::Instance instance = world.add(effect_of(emitter + R"(, "lifetime": 9)"));
        watch(world, 10, camera_at(0, distance));
        return instance.particle_count();
    };
    CHECK(count(R"("rate": 400)", {.quality = 0.25}) == 100);
    CHECK(count(R"("bursts": [{"count": 400}])", {.quality = 0.5, .full_quality_distance = 10}, 40) == 50);
    CHECK(count(R"("rate": 400)", {.full_quality_distance = 10}, 9) == 400);
    CHECK(count(R"("bursts": [{"count": 1}])", {.quality = 0.1F}) == 1);
    CHECK(count(R"("bursts": [{"count": 100}], "shape": "grid")", {.quality = 0.1F}) == 100);
    CHECK(count(R"("rate": 100, "render": "ribbon")", {.quality = 0.1F}) == 100);
    mote::World world;
    CHECK_THROWS_AS(world.set_budget({.quality = 2}), std::invalid_argument);
    CHECK_THROWS_AS(world.set_budget({.sleep_after = NAN}), std::invalid_argument);
}

TEST_CASE("a particle budget holds, and takes from the lowest priority first") {
    mote::World world;
    world.set_budget({.max_particles = 2000});
    const mote::Effect steady = effect_of(R"("rate": 1000, "lifetime": 1)"),
                       burst = effect_of(R"("bursts": [{"count": 900}], "lifetime": 1)");
    mote::Instance hero = world.add(steady), extra = world.add(steady);
    hero.set_priority(1);
    extra.set_priority(-1);
    for (int i = 0; i < 4; ++i)
        world.add(steady);
    for (int frame = 0; frame < 40; ++frame) {
        world.update(0.1);
        REQUIRE(world.statistics().particles <= 2000);
    }
    CHECK(hero.particle_count() == 1000);
    CHECK(extra.particle_count() < 70);
    CHECK(world.statistics().particles > 1900);

    world.clear();
    uint64_t sum = 0;
    for (int frame = 0; frame < 40; ++frame) {
        world.add(burst);
        world.update(0.1);
        REQUIRE(world.statistics().particles <= 2000);
        sum += world.statistics().particles;
    }
    CHECK(sum / 40 > 1500); // The count dips for a frame whenever a burst dies.
    world.set_budget({});
    const mote::Instance free = world.add(burst);
    world.update(0.1);
    CHECK(free.particle_count() == 900);
}

TEST_CASE("a cap on an effect's instances removes the oldest of the lowest priority") {
    mote::World world;
    const mote::Effect capped = effect_of(R"("rate": 1)"), other = effect_of(R"("rate": 2)");
    world.set_max_instances(capped, 3);
    world.add(other);
    world.add(capped).set_priority(1);
    for (int i = 0; i < 6; ++i)
        world.add(capped);
    const auto ids = [&] {
        std::vector<uint64_t> all;
        for (const mote::Instance& instance : world.instances())
            all.push_back(instance.id());
        return all;
    };
    CHECK(ids() == std::vector<uint64_t>{1, 2, 7, 8});
    world.set_max_instances(capped, 1);
    CHECK(ids() == std::vector<uint64_t>{1, 2});
    world.set_max_instances(capped, 0);
    world.add(capped);
    CHECK(world.size() == 3);
}

TEST_CASE("statistics count what the last update and its cameras did") {
    mote::World world;
    const mote::Effect effect = effect_of(R"("bursts": [{"count": 10}], "lifetime": 9)");
    world.add(effect);
    world.add(effect, {{500, 0, 0}});
    watch(world, 3, camera_at(0));
    const mote_statistics statistics = world.statistics();
    CHECK(statistics.instances == 2);
    CHECK(statistics.particles == 20);
    CHECK(statistics.particle_bytes >= 20 * 24);
    CHECK(statistics.drawn_instances == 1);
    CHECK(statistics.drawn_particles == 10);
    CHECK(statistics.update_seconds > 0);
    CHECK(statistics.draw_seconds > 0);
}

} // namespace
