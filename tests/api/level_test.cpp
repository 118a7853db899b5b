#include "api/support.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <cmath>
#include <set>

namespace {

// A room from -`half` to `half` on each axis, which only rays from inside hit.
mote::LevelTest room(float half, size_t* calls = nullptr) {
    return [=](std::span<const mote_segment> segments, std::span<mote_hit> hits) {
        if (calls != nullptr)
            ++*calls;
        for (size_t i = 0; i < segments.size(); ++i) {
            const float wall = half - segments[i].radius;
            for (int axis = 0; axis < 3; ++axis) {
                const float from = segments[i].from[axis], to = segments[i].to[axis],
                            fraction = (std::copysign(wall, to) - from) / (to - from);
                if (std::abs(from) <= wall && std::abs(to) > wall &&
                    (glm::make_vec3(hits[i].normal) == glm::vec3(0) || fraction < hits[i].fraction)) {
                    hits[i] = {fraction};
                    hits[i].normal[axis] = 3;
                }
            }
        }
    };
}

const std::string falls =
    R"("speed": 0, "lifetime": "infinite", "forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], )";

TEST_CASE("a particle bounces off the host's level and reports the impact, in the host's units") {
    mote::World world;
    world.set_conventions({MOTE_UP_Z, 1, 100});
    world.set_level(room(150));
    mote::Instance instance = world.add(effect_of(
        falls +
        R"("bursts": [{"count": 1}], "colliders": [{"type": "host", "particle_radius": 0.25}], "events": [{"on": "collision", "name": "thud"}])"));
    int owner = 0;
    instance.set_user_data(&owner);
    while (world.events().empty() && instance.time() < 1)
        world.update(1.0 / 60);
    REQUIRE(world.events().size() == 1);
    const mote_event event = world.events()[0];
    CHECK(event.name == std::string("thud"));
    CHECK(event.emitter == std::string("e"));
    CHECK(event.instance == instance.id());
    CHECK(event.user_data == &owner);
    CHECK(event.time == about(0.5));
    CHECK(event.position[2] == about(-125));
    CHECK(event.velocity[2] == about(250));
    CHECK(event.normal[2] == 1);
    play(world, 200);
    CHECK(world.batches(flat_camera(1000))[0].particles[0].position[2] == about(-125));
}

TEST_CASE("a particle slides along the level with friction, until a wall stops it") {
    mote::World world;
    world.set_level(room(5));
    world.add(effect_of(
        falls +
        R"("bursts": [{"count": 2}], "position": [0, -4.999, 0], "velocity": ["4 + 16 * index", 0, 0], "colliders": [{"type": "host", "restitution": 0, "friction": 0.4}])"));
    play(world, 120);
    const std::vector<mote_particle> particles = drawn_by(world);
    CHECK(std::abs(particles.at(0).position[0] - 4.0 * 4 / (2 * 0.4 * 10)) < 0.1);
    CHECK(particles.at(1).position[0] == about(5));
    CHECK(particles.at(1).position[1] == about(-5));
}

TEST_CASE("one call in each step tests all instances and emitters, and nothing leaves a closed room") {
    const std::string emitter =
        R"-({"rate": 40, "lifetime": 9, "spread": 180, "speed": "pow(10, random(-1, 1.7))", "forces": ["gravity"]})-";
    const mote::Effect effect = mote::Effect::parse(
        R"({"emitters": [)" + emitter + "," + emitter +
        R"-(], "colliders": [{"type": "host", "restitution": "id % 3 * 0.5", "friction": "id % 2 * 0.2"}]})-");
    mote::World world;
    size_t calls = 0;
    std::set<void*> owners;
    world.set_level(
        [&, test = room(2, &calls)](std::span<const mote_segment> segments, std::span<mote_hit> hits) {
            for (const mote_segment& segment : segments)
                owners.insert(segment.user_data);
            test(segments, hits);
        });
    std::array<int, 5> users{};
    for (uint32_t i = 0; i < users.size(); ++i) {
        mote::Instance instance = world.add(effect);
        instance.set_seed(i);
        instance.set_user_data(&users[i]);
    }
    play(world, 2, 0.05);
    calls = 0;
    for (int frame = 0; frame < 80; ++frame) {
        world.update(0.05);
        for (const mote_particle& particle : drawn_by(world))
            REQUIRE(std::max({std::abs(particle.position[0]), std::abs(particle.position[1]),
                              std::abs(particle.position[2])}) < 2);
    }
    CHECK(drawn_by(world).size() == 1640);
    CHECK(calls == 240);
    CHECK(owners.size() == 5);
    CHECK(world.statistics().segments > 4500);
}

TEST_CASE("a particle that spawns within a step of a wall is brought back, and children collide too") {
    mote::World world;
    world.set_level(room(2));
    world.add(mote::Effect::parse(
        R"({"emitters": [{"name": "a", "rate": 200, "duration": 0.2, "position": [1.9, 0, 0], "direction": [1, 0, 0], "speed": 30, "lifetime": 9},
        {"parent": "a", "bursts": [{"count": 1, "time": 0.1}], "speed": 20, "lifetime": 9}], "colliders": ["host"]})"));
    play(world, 40);
    CHECK(drawn_by(world).size() == 80);
    for (const mote_particle& particle : drawn_by(world))
        CHECK(std::max(std::abs(particle.position[0]), std::abs(particle.position[1])) < 2);
}

TEST_CASE("a callback that fails gives a clear error, and leaves the world usable") {
    mote::World world;
    mote::Instance instance = world.add(
        effect_of(falls + R"("bursts": [{"count": 1}], "colliders": [{"type": "host", "restitution": 0}])"));
    const std::vector<std::pair<mote::LevelTest, const char*>> failures{
        {[](auto, auto) { throw std::logic_error("no physics yet"); },
         "the level's callback failed: no physics yet"},
        {[](auto, auto hits) {
             hits[0] = {NAN, {0, 1, 0}};
         },
         "fraction must be from 0 to 1"},
        {[&](auto, auto) { world.clear(); }, "must not use the world"},
        {[&](auto, auto) { instance.remove(); }, "must not use the world"}};
    for (const auto& [test, message] : failures) {
        world.set_level(test);
        CHECK_THROWS_WITH_AS(world.update(0.05), doctest::Contains(message), std::runtime_error);
    }
    CHECK(drawn_by(world).at(0).position[1] == about(-5 * 0.2 * 0.2));
    world.set_level(room(1));
    play(world, 60);
    CHECK(drawn_by(world).at(0).position[1] == about(-1));
    world.set_level({});
    play(world, 60);
    CHECK(drawn_by(world).at(0).position[1] < -5);
}

TEST_CASE("events come by instance and then by time, the same for any thread count, and a full queue counts "
          "its drops") {
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 50}], "lifetime": {"min": 0.01, "max": 0.1}, "events": [{"on": "death", "name": "pop"}])");
    const auto events_with = [&](int threads, uint32_t limit) {
        mote::World world({threads});
        world.set_budget({.max_events = limit});
        for (uint32_t seed = 0; seed < 40; ++seed)
            world.add(effect).set_seed(seed);
        world.update(0.2);
        std::vector<std::tuple<uint64_t, double, uint32_t>> events;
        for (const mote_event& event : world.events())
            events.emplace_back(event.instance, event.time, event.particle);
        CHECK(world.size() == 0);
        CHECK(world.events().back().name == std::string("pop"));
        CHECK(events.size() + world.statistics().dropped_events == 2000);
        world.update(0.2);
        CHECK(world.events().empty());
        return events;
    };
    const auto events = events_with(1, 0);
    CHECK(events.size() == 2000);
    CHECK(std::ranges::is_sorted(events));
    CHECK(events_with(2, 0) == events);
    CHECK(events_with(2, 70) == decltype(events)(events.begin(), events.begin() + 70));
}

TEST_CASE("a seek does not report events again, and a query does not repeat the first ones") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("bursts": [{"count": 1, "interval": 0.2}], "events": [{"on": "birth", "name": "tick"}])"));
    CHECK(instance.particle_count() == 1);
    instance.set_transform({{1, 0, 0}});
    world.update(0.25);
    CHECK(world.events().size() == 2);
    instance.seek(0.21);
    world.update(0.1);
    CHECK(world.events().empty());
    instance.restart();
    world.update(0.1);
    CHECK(world.events().size() == 1);
}

} // namespace
