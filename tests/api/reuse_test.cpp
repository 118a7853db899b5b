// A world reuses the memory of removed instances, which must never show.
#include "api/support.hpp"
#include "support/allocations.hpp"

#include <cstring>

namespace reuse_test {
namespace {

mote::Effect layered_effect() {
    return effect_of(
        R"("rate": "40 * k", "bursts": [{"count": 30}], "lifetime": {"min": 0.1, "max": 0.4}, "spread": 180, "speed": 6,
        "inherit_velocity": 1, "forces": ["gravity", {"type": "repulsion", "radius": 0.5}],
        "colliders": [{"type": "plane", "position": [0, -0.5, 0]}], "events": [{"on": "death", "emitter": "child"}],
        "render": [{}, "trail", "ribbon"]}, {"name": "child", "spread": 90, "lifetime": 0.2, "render": {"blend": "additive"})",
        R"("parameters": {"k": {"default": 1, "max": 2}}, "seed": 3)");
}

bool are_identical(const std::vector<mote_particle>& a, const std::vector<mote_particle>& b) {
    return a.size() == b.size() &&
           std::memcmp(static_cast<const void*>(a.data()), static_cast<const void*>(b.data()),
                       a.size() * sizeof a[0]) == 0;
}

TEST_CASE("an instance plays the same whatever other instances there are or have been") {
    const mote::Effect effect = layered_effect();
    const auto play_new_instance = [&](mote::World& world) {
        const mote::Instance instance = world.add(effect, {{1, 0.5, 0}});
        CHECK((instance.time() == 0 && !instance.is_finished()));
        play(world, 25);
        return drawn_by(world);
    };
    mote::World fresh;
    const std::vector<mote_particle> expected = play_new_instance(fresh);
    REQUIRE(expected.size() > 100);

    for (const bool bursts : {false, true}) {
        mote::World world;
        for (uint32_t i = 0; i < 20; ++i)
            world.add(effect, {{1e4F + static_cast<float>(i), 0, 0}}).set_seed(i); // These are out of view.
        mote::Instance earlier = world.add(effect, {{-9, 4, 2}, {0, 1, 1, 0}, -3});
        earlier.set_seed(77);
        earlier.set_parameter("k", 2);
        earlier.set_velocity({4, 5, 6}, {1, 0, 0});
        if (bursts)
            earlier.burst("e", 500);
        for (int frame = 0; frame < 15; ++frame) {
            earlier.set_transform({{static_cast<float>(frame), 0, 0}});
            world.update(0.013);
            drawn_by(world);
        }
        earlier.stop_emitting();
        earlier.pause();
        earlier.remove();
        earlier = {};
        world.update(0.01);
        CHECK(are_identical(play_new_instance(world), expected));
    }
}

TEST_CASE("a handle to a removed instance never refers to a later one") {
    const mote::Effect effect = effect_of(R"("rate": 100)");
    mote::World world;
    mote::Instance removed = world.add(effect);
    removed.remove();
    world.update(0.1);
    const mote::Instance later = world.add(effect);
    world.update(0.1);
    removed.remove();
    CHECK((removed.is_finished() && removed.time() == 0 && later.time() == about(0.1) && world.size() == 1));
    CHECK_THROWS_AS(removed.restart(), std::invalid_argument);
}

TEST_CASE("once warm, adding, moving, updating, drawing and removing instances allocates nothing") {
    if (!mote::test::allocation_count()) {
        MESSAGE("skipped: a sanitizer has replaced the allocator");
        return;
    }
    const mote::Effect effect = layered_effect();
    const mote::Effect one_shot = effect_of(R"("bursts": [{"count": 9}], "lifetime": 0.1)");
    mote::World world({.threads = 1});
    std::vector<mote::Instance> ring(20);
    const auto frames = [&](size_t count) {
        for (size_t frame = 0; frame < count; ++frame) {
            mote::Instance& oldest = ring[frame % ring.size()];
            oldest.remove();
            oldest = world.add(effect, {{static_cast<float>(frame % 5), 0, 0}});
            oldest.set_seed(static_cast<uint32_t>(frame % 5));
            world.add(one_shot);
            world.update(1.0 / 60);
            oldest.set_transform({{0, 1, 0}});
            world.batches(flat_camera());
        }
    };
    frames(100);
    const std::optional<size_t> before = mote::test::allocation_count();
    frames(40);
    CHECK(mote::test::allocation_count() == before);
}

} // namespace
} // namespace reuse_test
