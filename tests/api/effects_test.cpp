// What a host with its own renderer gets from rings, ribbons, materials, parents and lights.
#include "api/support.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <numbers>

namespace {

TEST_CASE("a ring's batch has a quad for each segment, with counter-clockwise faces on top") {
    mote::World world;
    world.add(
        effect_of(
            R"("bursts": [{"count": 1}], "size": 4, "render": {"type": "ring", "arc": 180, "segments": 6,
        "cull": "back", "depth_test": false, "blend": "subtract", "pixel": {"mask": {}}})"),
        {{10, 0, 0}});
    const std::span<const mote_batch> batches = world.batches(flat_camera());
    REQUIRE((batches.size() == 1 && batches[0].count == 24 && batches[0].strip_length == 4));
    const mote_material& material = *batches[0].material;
    CHECK((material.shape == MOTE_SHAPE_SURFACE && material.blend == MOTE_BLEND_SUBTRACT &&
           material.cull == MOTE_CULL_BACK));
    CHECK((material.has_shader == 1 && material.depth_test == 0 && material.lit == 0));
    const auto corner = [&](size_t i) { return glm::make_vec3(batches[0].particles[i].position); };
    for (size_t i = 0; i < 24; ++i) {
        const float angle = batches[0].particles[i].uv[0] * std::numbers::pi_v<float>,
                    radius = 2 - batches[0].particles[i].uv[1];
        CHECK(glm::distance(corner(i), {10 + radius * std::cos(angle), 0, -radius * std::sin(angle)}) <
              1e-5F);
    }
    CHECK(glm::cross(corner(1) - corner(0), corner(2) - corner(0)).y > 0);
}

TEST_CASE("each ribbon is a strip in a batch, from its youngest particle to its oldest") {
    mote::World world;
    world.add(effect_of(
        R"("copies": 2, "bursts": [{"count": "3 + copy"}], "offset": ["index", "copy", 0], "size": 0.5,
        "render": {"type": "ribbon", "tile_length": 4, "smooth": 5})"));
    std::vector<uint32_t> lengths;
    for (const mote_batch& batch : world.batches(flat_camera())) {
        CHECK((batch.material->shape == MOTE_SHAPE_TRAIL && batch.material->smooth == 5 &&
               batch.material->wrap_u == MOTE_WRAP_REPEAT));
        lengths.push_back(batch.strip_length);
        REQUIRE(batch.count == batch.strip_length);
        for (uint32_t i = 0; i < batch.count; ++i) {
            const mote_particle& point = batch.particles[i];
            CHECK(glm::make_vec3(point.position) == glm::vec3(batch.count - 1 - i, batch.count - 3, 0));
            CHECK((point.size[0] == 0.5F && point.uv[0] == about(i / 4.0)));
        }
    }
    CHECK(lengths == std::vector<uint32_t>{3, 4});
}

TEST_CASE("lights reach the host in world space, even out of view, and are in no batch") {
    mote::World world;
    mote::Instance instance =
        world.add(effect_of(R"("bursts": [{"count": 5}], "position": [1, 0, 0], "speed": 0,
        "color": [1, 0.5, 0], "render": {"type": "light", "intensity": "index", "range": 3, "max": 2})"),
                  {.position = {0, 900, 0}, .scale = 2});
    CHECK(world.batches(flat_camera(1000)).empty());
    const std::span<const mote_light> lights = world.lights();
    REQUIRE(lights.size() == 2);
    CHECK(glm::make_vec3(lights[0].position) == glm::vec3(2, 900, 0));
    // Twice the scale is twice the range, and four times the light at 1 m.
    CHECK((glm::make_vec3(lights[0].color) == glm::vec3(16, 8, 0) && lights[1].color[0] == 12 &&
           lights[0].range == 6));
    play(world, 61);
    CHECK((world.lights().empty() && instance.is_finished()));
}

TEST_CASE("an instance with children finishes with the last of them, and only parents take bursts") {
    mote::World world;
    mote::Instance instance = world.add(mote::Effect::parse(R"({"emitters": [{"name": "e", "lifetime": 0.5},
        {"name": "child", "parent": "e", "start": 0.25, "bursts": [{"count": 3}], "lifetime": 1}]})"));
    CHECK_THROWS_AS(instance.burst("child", 1), std::invalid_argument);
    instance.burst("e", 200);
    play(world, 20);
    CHECK(instance.particle_count() == 800);
    play(world, 50);
    CHECK((instance.particle_count() == 600 && !instance.is_finished()));
    play(world, 10);
    CHECK(instance.is_finished());
}

} // namespace
