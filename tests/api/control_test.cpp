#include "api/support.hpp"

#include <cmath>
#include <thread>

namespace {

const char* const still_particle = R"("bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0)";

TEST_CASE("a tint multiplies the colour and the lights, and keeps instances in one batch") {
    mote::World world;
    const mote::Effect effect =
        effect_of(still_particle +
                  std::string(R"(, "color": [1, 2, 4, 0.5], "render": [{"blend": "additive"}, "light"])"));
    world.add(effect);
    mote::Instance tinted = world.add(effect);
    tinted.set_tint({0.5, 1, 2, 0.5});
    REQUIRE(world.batches(flat_camera()).size() == 1);
    const mote_particle particle = drawn_by(world).at(1);
    CHECK(std::to_array(particle.color) == std::array{0.5F, 2.F, 8.F, 0.25F});
    CHECK(drawn_by(world).at(0).color[2] == 4);
    CHECK(world.lights()[1].color[2] == about(4 * 0.5 * 2 * 0.5));

    tinted.set_tint({1, 1, 1, 0});
    CHECK(drawn_by(world).size() == 1);
    CHECK(world.lights().size() == 1);
    for (const std::array<float, 4>& invalid :
         {std::array{1.F, 1.F, 1.F, 2.F}, {-1, 1, 1, 1}, {NAN, 1, 1, 1}})
        CHECK_THROWS_AS(tinted.set_tint(invalid), std::invalid_argument);
}

TEST_CASE("a fade reaches materials, premultiplied sprites and solid meshes") {
    const auto faded = [](const std::string& render, size_t batches) {
        mote::World world;
        world.add(effect_of(still_particle + (R"(, "render": )" + render))).set_tint({1, 1, 1, 0.25});
        CHECK(world.batches(flat_camera()).size() == batches);
        return std::to_array(drawn_by(world).at(0).color);
    };
    CHECK(faded(R"-({"pixel": {"color": "vec4(uv, 0, 1)"}})-", 1) == std::array{1.F, 1.F, 1.F, 0.25F});
    CHECK(faded(R"({"blend": "premultiplied"})", 1) == std::array{0.25F, 0.25F, 0.25F, 0.25F});
    CHECK(faded(R"({"type": "mesh", "file": "builtin:box"})", 2)[3] == 0.25F);
}

TEST_CASE("a layer mask and visibility choose what is drawn, and hidden instances keep playing") {
    mote::World world;
    const mote::Effect effect = effect_of(R"("bursts": [{"count": 1}], "lifetime": 9)");
    std::vector<mote::Instance> instances;
    for (const int layer : {0, 5, 31}) {
        instances.push_back(world.add(effect, {{static_cast<float>(layer), 0, 0}}));
        instances.back().set_layer(layer);
    }
    world.set_layer_mask(1U << 31U);
    REQUIRE(drawn_by(world).size() == 1);
    CHECK(drawn_by(world)[0].position[0] == 31);
    instances[2].set_visible(false);
    play(world, 60);
    CHECK(drawn_by(world).empty());
    instances[2].set_visible(true);
    CHECK(drawn_by(world).at(0).position[1] == about(1));
    world.set_layer_mask(~0U);
    CHECK(drawn_by(world).size() == 3);
    CHECK_THROWS_AS(instances[0].set_layer(32), std::invalid_argument);
}

TEST_CASE("the speed scales an instance's clock, and not the velocity that the host sees it inherit") {
    mote::World world;
    mote::Instance instance =
        world.add(effect_of(R"("bursts": [{"count": 1}], "lifetime": 99, "inherit_velocity": 1)"));
    instance.set_velocity({3, 0, 0});
    instance.set_speed(4);
    play(world, 4, 0.25);
    CHECK(instance.time() == about(4));
    CHECK(drawn_by(world).at(0).position[1] == about(4));
    CHECK(drawn_by(world).at(0).position[0] == about(3));
    instance.set_speed(0);
    play(world, 4);
    CHECK(instance.time() == about(4));
    CHECK_THROWS_AS(instance.set_speed(-1), std::invalid_argument);
}

TEST_CASE("a world lists and clears its instances, and ids are not reused") {
    mote::World world;
    int owner = 0;
    for (int i = 0; i < 3; ++i)
        world.add(effect_of(still_particle)).set_user_data(i == 1 ? &owner : nullptr);
    std::vector<mote::Instance> instances = world.instances();
    REQUIRE(instances.size() == 3);
    CHECK(instances[1].id() == 2);
    CHECK(instances[1].user_data() == &owner);
    world.clear();
    CHECK(world.size() == 0);
    CHECK(instances[0].is_finished());
    CHECK(world.add(effect_of(still_particle)).id() == 4);
}

TEST_CASE("shifting the origin moves every particle and changes nothing else") {
    const mote::Effect effect = effect_of(
        R"("rate": 40, "rate_over_distance": 5, "spread": 60, "inherit_velocity": 1, "forces": ["gravity"], "colliders": ["plane"], "render": [{}, "trail"])");
    mote::World still, shifted;
    mote::Instance a = still.add(effect), b = shifted.add(effect, {{5000, 0, 0}});
    for (int frame = 0; frame < 50; ++frame) {
        if (frame == 25)
            shifted.shift_origin({-5000, 8, 0});
        const float x = static_cast<float>(frame) / 8;
        a.set_transform({{x, 0, 0}});
        b.set_transform({{frame < 25 ? 5000 + x : x, frame < 25 ? 0.F : 8.F, 0}});
        still.update(0.02);
        shifted.update(0.02);
    }
    const std::vector<mote_particle> expected = drawn_by(still), actual = drawn_by(shifted);
    REQUIRE(actual.size() == expected.size());
    for (size_t i = 0; i < actual.size(); ++i) {
        CHECK(actual[i].position[0] == about(expected[i].position[0]));
        CHECK(actual[i].position[1] == about(expected[i].position[1] + 8));
    }
    CHECK_THROWS_AS(shifted.shift_origin({NAN, 0, 0}), std::invalid_argument);
}

TEST_CASE("a bound emitter and its children emit along the point's path, and the others stay") {
    const mote::Effect effect =
        mote::Effect::parse(R"({"emitters": [{"name": "hand", "rate": 100, "speed": 0, "lifetime": 9},
        {"name": "child", "parent": "hand", "bursts": [{"count": 1}], "speed": 0, "lifetime": 9, "position": [0, 1, 0]}, {"name": "body", "rate": 100, "speed": 0, "lifetime": 9}]})");
    mote::World world;
    mote::Instance instance = world.add(effect, {{-7, 0, 0}});
    instance.bind_emitter("hand", {{0, 3, 0}});
    for (int frame = 1; frame <= 10; ++frame) {
        instance.bind_emitter("hand", {{frame == 1 ? 0.F : static_cast<float>(frame - 1), 3, 0}});
        world.update(0.1);
    }
    std::vector<mote_particle> particles = drawn_by(world);
    REQUIRE(particles.size() == 300);
    for (size_t i = 0; i < 100; ++i) {
        const double x = std::max(static_cast<double>(i + 1) / 10 - 1, 0.0);
        CHECK(particles[i].position[0] == about(x));
        CHECK(particles[100 + i].position[0] == about(x));
        CHECK(particles[100 + i].position[1] == about(4));
        CHECK(particles[200 + i].position[0] == about(-7));
    }
    instance.unbind_emitter("hand");
    world.update(0.1);
    CHECK(drawn_by(world).at(109).position[0] == about(-7));
    CHECK_THROWS_WITH_AS(instance.bind_emitter("child", {}), doctest::Contains("Bind that one"),
                         std::invalid_argument);
}

TEST_CASE("a bound mesh emits evenly by its current area, along its normals and with its velocity") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("shape": {"type": "mesh", "file": "builtin:sphere"}, "rate": 20000, "lifetime": 9, "speed": 2, "direction": "outward",
        "inherit_velocity": 1, "render": {"facing": "velocity"})"));
    // Two triangles that face +Z. The second has three times the area, and rises at 10 m/s.
    const auto positions = [](float y) {
        return std::array<float, 18>{-2, 0, 0, -1, 0, 0, -2, 1, 0, 1, y, 0, 4, y, 0, 1, y + 1, 0};
    };
    instance.bind_mesh("e", positions(0), std::array<uint32_t, 6>{0, 1, 2, 3, 4, 5});
    world.update(0.1);
    instance.restart();
    instance.bind_mesh("e", positions(1));
    world.update(0.1);
    size_t on_second = 0;
    const std::vector<mote_particle> particles = drawn_by(world);
    for (const mote_particle& particle : particles) {
        const bool is_second = particle.position[0] > 0;
        on_second += is_second ? 1 : 0;
        REQUIRE(particle.up[2] == about(2));
        REQUIRE(particle.up[1] == about(is_second ? 10 : 0));
        // A particle that moves with the surface is still over its triangle.
        const float u = is_second ? (particle.position[0] - 1) / 3 : particle.position[0] + 2,
                    v = particle.position[1] - (is_second ? 1.F : 0.F);
        REQUIRE((u >= 0 && v >= -1e-3 && u + v <= 1.001));
    }
    REQUIRE(particles.size() == 2000);
    CHECK(std::abs(static_cast<double>(on_second) - 1500) < 4 * std::sqrt(2000 * 0.75 * 0.25));

    CHECK_THROWS_AS(instance.bind_mesh("e", positions(0), std::array<uint32_t, 3>{0, 1, 6}),
                    std::invalid_argument);
    CHECK_THROWS_AS(instance.bind_mesh("e", std::array<float, 3>{}), std::invalid_argument);
    CHECK_THROWS_AS(instance.bind_mesh("e", positions(NAN)), std::invalid_argument);
    CHECK_THROWS_WITH(
        world.add(effect_of(still_particle)).bind_mesh("e", positions(0), std::array<uint32_t, 3>{0, 1, 2}),
        doctest::Contains("\"mesh\""));
}

TEST_CASE("settings and bindings outlive a reload, and do not pass to the next instance") {
    std::string text = R"({"emitters": [{"name": "e", "rate": 60, "speed": 0}]})";
    const mote::Effect effect = mote::Effect::load("e.json", [&](const std::string&) { return text; });
    mote::World world;
    mote::Instance instance = world.add(effect);
    instance.set_tint({2, 1, 1, 1});
    instance.bind_emitter("e", {{4, 0, 0}});
    text = R"({"emitters": [{"name": "e", "rate": 60, "speed": 0, "size": 3}]})";
    for (int frame = 0; frame < 2000 && (drawn_by(world).empty() || drawn_by(world).back().size[0] != 3);
         ++frame) {
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        world.reload_changed();
        world.update(0.02);
    }
    world.update(0.1);
    CHECK(drawn_by(world).back().size[0] == 3);
    CHECK(drawn_by(world).back().position[0] == 4);
    CHECK(drawn_by(world).back().color[0] == 2);

    instance.remove();
    world.add(effect);
    world.update(0.1);
    CHECK(drawn_by(world).back().position[0] == 0);
    CHECK(drawn_by(world).back().color[0] == 1);
}

} // namespace
