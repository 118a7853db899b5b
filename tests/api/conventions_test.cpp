#include "api/support.hpp"

#include <glm/gtc/type_ptr.hpp>

namespace {

struct Convention {
    mote_conventions conventions;
    glm::mat3 axes; // An effect's axes in the host's.
};

const std::array<Convention, 5> all_conventions{{{{MOTE_UP_Z, 0, 1}, {1, 0, 0, 0, 0, 1, 0, -1, 0}},
                                                 {{MOTE_UP_Z, 1, 100}, {1, 0, 0, 0, 0, 1, 0, 1, 0}},
                                                 {{MOTE_UP_Y, 1, 0}, {1, 0, 0, 0, 1, 0, 0, 0, -1}},
                                                 {{MOTE_UP_NEGATIVE_Y, 1, 32}, {1, 0, 0, 0, -1, 0, 0, 0, 1}},
                                                 {{MOTE_UP_NEGATIVE_Z, 0, 2}, {1, 0, 0, 0, 0, -1, 0, 1, 0}}}};

TEST_CASE("in every convention, gravity points down and all results are in the host's axes and units") {
    const mote::Effect effect =
        effect_of(R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0, "velocity": [1, 0, 2], "size": 0.5,
        "forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], "events": [{"on": "interval", "interval": 1, "name": "second"}],
        "render": [{"facing": "velocity", "soft": 0.25}, {"type": "light", "range": 3}])");
    for (const Convention& convention : all_conventions) {
        const float units = std::max(convention.conventions.units_per_metre, 1.F);
        const auto check = [&](const float* actual, glm::vec3 metres) {
            CHECK(glm::distance(glm::make_vec3(actual), convention.axes * metres * units) < 1e-3 * units);
        };
        mote::World world;
        world.set_conventions(convention.conventions);
        const glm::vec3 start = convention.axes * glm::vec3(0, 7, 0) * units;
        const mote::Instance instance = world.add(effect, {{start.x, start.y, start.z}});
        play(world, 60);

        const mote_batch batch = world.batches(flat_camera(1000)).front();
        check(batch.particles[0].position, {1, 2, 2});
        check(batch.particles[0].up, {1, -10, 2});
        CHECK(batch.particles[0].size[0] == 0.5F * units);
        CHECK(batch.material->soft == 0.25F * units);
        REQUIRE(world.events().size() == 1);
        check(world.events()[0].position, {1, 2, 2});
        check(world.events()[0].velocity, {1, -10, 2});
        check(world.lights()[0].position, {1, 2, 2});
        CHECK(world.lights()[0].range == 3 * units);
        CHECK(world.lights()[0].color[0] == about(units * units));
        const mote::Bounds bounds = instance.bounds().value();
        const glm::vec3 low = glm::make_vec3(bounds.low.data()), high = glm::make_vec3(bounds.high.data());
        CHECK(glm::all(glm::lessThan(low, high)));
        check(glm::value_ptr((low + high) / 2.F), {1, 2, 2});
    }
}

TEST_CASE("in every convention, rotations and a mesh's axes follow the host's own arithmetic") {
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0, "position": [1, 2, 3], "inherit_velocity": 1, "size": 1,
        "render": [{"type": "mesh", "file": "builtin:box"}, {"facing": "velocity"}])");
    const glm::quat rotation = glm::angleAxis(0.8F, glm::normalize(glm::vec3(1, 2, -2)));
    const glm::vec3 spin(0.5, -1, 2);
    for (const Convention& convention : all_conventions) {
        const glm::mat3 expected = glm::mat3_cast(rotation) * convention.axes *
                                   std::max(convention.conventions.units_per_metre, 1.F);
        const auto check = [&](glm::vec3 actual, glm::vec3 wanted) {
            CHECK(glm::distance(actual, wanted) < 1e-4 * glm::length(wanted));
        };
        mote::World world;
        world.set_conventions(convention.conventions);
        world.add(effect, {.rotation = {rotation.x, rotation.y, rotation.z, rotation.w}})
            .set_velocity({}, {spin.x, spin.y, spin.z});
        const std::span<const mote_batch> batches = world.batches(flat_camera(1000));
        REQUIRE(batches.size() == 2);
        const mote_particle mesh = batches[0].particles[0];
        const glm::vec3 right = glm::make_vec3(mesh.right), top = glm::make_vec3(mesh.up),
                        position = expected * glm::vec3(1, 2, 3);
        check(glm::make_vec3(mesh.position), position);
        check(right * mesh.size[0], expected[0]);
        check(top * mesh.size[1], expected[1]);
        check(glm::cross(right, top) * mesh.size[0], expected[2]);
        check(glm::make_vec3(batches[1].particles[0].up), glm::cross(spin, position));
    }
}

TEST_CASE("conventions must be valid, and set on an empty world") {
    mote::World world;
    CHECK_THROWS_AS(world.set_conventions({4}), std::invalid_argument);
    CHECK_THROWS_AS(world.set_conventions({MOTE_UP_Y, 0, -1}), std::invalid_argument);
    world.add(effect_of(R"("rate": 1)"));
    CHECK_THROWS_WITH(world.set_conventions({MOTE_UP_Z}), doctest::Contains("no instances"));
}

} // namespace
