#include "api/support.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <thread>

namespace {

const std::string one_at_rest = R"("bursts": [{"count": 1}], "speed": 0, "lifetime": "infinite")";

TEST_CASE("errors come back as diagnostics, and an invalid effect cannot be played") {
    const mote::Effect effect = mote::Effect::parse("{\n\"emitters\": [{\"rat\": 5}]}", "fx/a.json");
    REQUIRE(!effect);
    const mote::Diagnostic& error = effect.diagnostics().at(0);
    CHECK((error.is_error && error.code == "unknown_key" && error.path == "fx/a.json" && error.line == 2));
    CHECK(error.pointer == "/emitters/0/rat");
    mote::World world;
    CHECK_THROWS_WITH_AS(world.add(effect), doctest::Contains("fx/a.json:2"), std::invalid_argument);
    CHECK_THROWS_AS(world.add({}), std::invalid_argument);
    CHECK(mote::Effect::load("/no/such.json").diagnostics().at(0).code == "unreadable_file");
    CHECK_THROWS_AS(mote::World({.backend = "abacus"}), std::invalid_argument);
    CHECK_THROWS_WITH(world.add(effect_of(R"("rate": 1, "backend": "compute")")),
                      doctest::Contains("GlRenderer"));
}

TEST_CASE("a host's reader serves the effect, its nested effects, and its assets") {
    const std::map<std::string, std::string> pack{
        {"fx/top.json", R"({"effects": [{"file": "parts/inner.json"}]})"},
        {"fx/parts/inner.json",
         R"({"emitters": [{"bursts": [{"count": 1}], "size": 2, "render": {"type": "mesh", "file": "../a.obj"}}]})"},
        {"fx/a.obj", "v 0 0 0\nv 4 0 0\nv 0 4 0\nf 1 2 3\n"}};
    mote::World world;
    world.add(mote::Effect::load("fx/top.json", [&](const std::string& path) {
        return pack.contains(path) ? std::optional(pack.at(path)) : std::nullopt;
    }));
    const auto batches = world.batches(flat_camera());
    REQUIRE(batches.size() == 1);
    CHECK((batches[0].material->shape == MOTE_SHAPE_MESH && batches[0].material->mesh.index_count == 3 &&
           batches[0].writes_depth == 1));
    CHECK(batches[0].particles[0].size[0] == 0.5);
}

TEST_CASE(
    "hot reload goes through a reader, which is called on this thread and not after the effect has gone") {
    std::map<std::string, std::string> pack{
        {"pak://top.json", R"({"effects": [{"file": "./fx/inner.json"}]})"},
        {"pak://fx/inner.json", R"({"emitters": [{"bursts": [{"count": 1}]}]})"}};
    int calls = 0;
    mote::World world, other;
    mote::Effect effect =
        mote::Effect::load("pak://top.json", [&, own = std::this_thread::get_id()](const std::string& path) {
            calls += own == std::this_thread::get_id() ? 1 : 1000;
            return pack.at(path);
        });
    std::array instances{world.add(effect), other.add(effect)};
    pack["pak://fx/inner.json"] = R"({"emitters": [{"bursts": [{"count": 1}], "size": 3}]})";
    const auto reload = [&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(60));
        CHECK((world.reload_changed().empty() && other.reload_changed().empty()));
    };
    reload();
    reload();
    CHECK((drawn_by(world).at(0).size[0] == 3 && drawn_by(other).at(0).size[0] == 3 && calls < 1000));

    effect = {};
    std::ranges::for_each(instances, &mote::Instance::remove);
    calls = 0;
    reload();
    CHECK(calls == 0);
}

TEST_CASE("the scene's colliders move with the instance") {
    mote::World world;
    world.add(effect_of(one_at_rest + R"(, "position": [0, 1, 0], "forces": ["gravity"])",
                        R"("scene": {"objects": [{"type": "plane", "collider": {"restitution": 0}}]})"),
              {{0, -20, 0}});
    play(world, 60);
    CHECK(drawn_by(world).at(0).position[1] == about(-20));
}

TEST_CASE("an effect grows from nothing, far from the origin, as precisely as it plays there") {
    for (const float first_scale : {0.F, 1e-6F}) {
        mote::World world;
        mote::Instance instance =
            world.add(effect_of(R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0.5)"),
                      {.position = {11, 40, 0}, .scale = first_scale});
        world.update(0.1);
        CHECK(drawn_by(world).size() == (first_scale > 0 ? 1 : 0));
        instance.set_transform({{11, 40, 0}});
        play(world, 9, 0.1);
        const mote_particle p = drawn_by(world).at(0);
        CHECK((p.position[0] == 11 && p.position[1] - 40 == about(0.5)));
    }
}

TEST_CASE("a move in time that is not played gives no speed") {
    for (const double seconds : {0.0, 2.0, double{NAN}}) {
        mote::World world;
        mote::Instance instance =
            world.add(effect_of(R"("rate": 60, "speed": 0, "inherit_velocity": 1, "lifetime": 9)"));
        world.update(0.1);
        instance.set_transform({{2, 0, 0}}); // In two seconds, that is a metre a second.
        world.update(seconds);
        play(world, 60);
        CHECK(instance.bounds().value().high[0] == doctest::Approx(seconds > 0 ? 3.07 : 2.07).epsilon(0.01));
    }
}

TEST_CASE("the trails of local particles jump with the instance") {
    mote::World world;
    mote::Instance instance =
        world.add(effect_of(R"("bursts": [{"count": 1}], "space": "local", "render": "trail")"));
    play(world, 20);
    instance.teleport({{50, 0, 0}});
    play(world, 2);
    const auto trail = drawn_by(world);
    REQUIRE(trail.front().position[1] > trail.back().position[1]);
    for (const mote_particle& point : trail)
        CHECK(point.position[0] == about(50));
}

TEST_CASE("a query before the first update changes nothing") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(R"("bursts": [{"count": "n"}], "speed": 0)",
                                                  R"("parameters": {"n": {"default": 1, "max": 100}})"));
    CHECK(instance.live_count() == 1);
    instance.set_parameter("n", 50);
    CHECK(!instance.is_finished());
    instance.set_transform({{9, 0, 0}});
    world.update(0.1);
    CHECK((instance.live_count() == 50 && drawn_by(world).at(0).position[0] == 9));
}

TEST_CASE("pausing and stopping are independent, and an abandoned instance with both is removed") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(R"("rate": 60, "lifetime": 9)"));
    play(world, 10);
    instance.stop_emitting();
    instance.pause();
    instance.play();
    play(world, 10);
    CHECK(instance.live_count() == 10);
    instance.resume_emitting();
    play(world, 10);
    CHECK(instance.live_count() == 20);
    instance.stop_emitting();
    instance.pause();
    instance = {};
    world.update(0.1);
    CHECK(world.size() == 0);
}

TEST_CASE("materials with one texture share its id") {
    mote::World world;
    world.add(effect_of(one_at_rest + R"(, "render": [{}, {"distortion": 1}, {"texture": "builtin:disc"}])"));
    const auto batches = world.batches(flat_camera());
    REQUIRE(batches.size() == 3);
    const mote_material &a = *batches[0].material, &b = *batches[1].material, &c = *batches[2].material;
    CHECK((a.id != b.id && a.texture.id == b.texture.id && a.texture.id != c.texture.id));
    CHECK((a.distorts == 0 && b.distorts == 1));
}

TEST_CASE("a transform moves, rotates and scales an effect, but gravity still pulls down") {
    mote::World world;
    const float half_root = std::sqrt(0.5F); // A quarter turn about Z takes Y to -X.
    mote::Instance instance = world.add(
        effect_of(
            R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 3, "size": 0.5, "forces": [{"type": "gravity", "acceleration": [0, -2, 0]}])"),
        {{10, 0, 1}, {0, 0, half_root, half_root}, 2});
    play(world, 100, 0.01);
    mote_particle p = drawn_by(world).at(0);
    CHECK((p.position[0] == about(10 - 2 * 3) && p.position[1] == about(-2) && p.position[2] == about(1) &&
           p.size[0] == 1));
    const mote::Bounds bounds = instance.bounds().value();
    CHECK((bounds.low[0] <= 3.5 && bounds.low[0] > 2.9 && bounds.high[1] >= -1.5 && bounds.high[1] < -0.9));

    instance.set_transform({{10, 0, 1}, {0, 0, 1, 1}, 4}); // The particle is in world space, so it stays.
    p = drawn_by(world).at(0);
    CHECK((p.position[0] == about(10 - 2 * 3) && p.position[1] == about(-2) && p.size[0] == 1));
    CHECK_THROWS_AS(instance.set_transform({.scale = -2e6}), std::invalid_argument);
    CHECK_THROWS_AS(instance.set_transform({.scale = NAN}), std::invalid_argument);
    CHECK_THROWS_AS(instance.teleport({{NAN, 0, 0}}), std::invalid_argument);
}

TEST_CASE("a steady move leaves an even trail at any frame rate, and a teleport leaves none") {
    for (const double frame : {1.0 / 144, 1.0 / 60, 1.0 / 23}) {
        mote::World world;
        mote::Instance instance =
            world.add(effect_of(R"("rate": 600, "speed": 0, "lifetime": 9, "render": {"sort": false})"));
        for (int i = 1; i * frame < 1; ++i) {
            instance.set_transform({{static_cast<float>(6 * i * frame), 0, 0}});
            world.update(frame);
        }
        const auto trail = drawn_by(world);
        // The instance stands still in its first frame, because the first transform is where it starts.
        for (size_t id = 26; id < trail.size(); ++id)
            REQUIRE(trail[id].position[0] == about(static_cast<double>(id + 1) / 100));
    }

    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("rate": 600, "rate_over_distance": 10, "speed": 0, "inherit_velocity": 1, "lifetime": 9)"));
    play(world, 6);
    instance.teleport({{50, 0, 0}});
    play(world, 6);
    CHECK(instance.live_count() == 120);
    for (const mote_particle& p : drawn_by(world))
        REQUIRE((p.position[0] == 0 || p.position[0] == 50));
}

TEST_CASE("a model gives a batch for each texture, and a mirrored instance gives its mirror image") {
    // Returns a Radiance HDR image with one row.
    const auto image = [](size_t width) {
        return "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X " + std::to_string(width) + "\n" +
               std::string(4 * width, '\x80');
    };
    const std::map<std::string, std::string> pack{
        {"e.json",
         R"({"emitters": [{"bursts": [{"count": 3}], "speed": 0, "size": 4, "render": {"type": "mesh", "file": "m.obj"}}]})"},
        {"m.obj", "mtllib m.mtl\nv 0 0 0\nv 4 0 0\nv 0 2 0\nv 0 0 1\nvt 0 0\nvt 2 1\n"
                  "usemtl a\nf 1/1 3/2 2/2\nusemtl b\nf 1/1 2/2 4/2\nf 1/1 4/2 3/2\n"},
        {"m.mtl", "newmtl a\nmap_Kd -clamp on a.hdr\nnewmtl b\nmap_Kd b.hdr\n"},
        {"a.hdr", image(1)},
        {"b.hdr", image(2)}};
    const mote::Effect effect =
        mote::Effect::load("e.json", [&](const std::string& path) { return pack.at(path); });
    for (const float scale : {1.F, -1.F}) {
        mote::World world;
        world.add(effect, {.scale = scale});
        const auto batches = world.batches(flat_camera());
        REQUIRE(batches.size() == 2);
        const mote_material &first = *batches[0].material, &second = *batches[1].material;
        CHECK((batches[0].count == 3 && batches[1].count == 3 && first.id != second.id));
        CHECK((first.mesh.index_count == 3 && first.texture.width == 1 && first.wrap_u == MOTE_WRAP_CLAMP));
        CHECK((second.mesh.index_count == 6 && second.texture.width == 2 &&
               second.wrap_u == MOTE_WRAP_REPEAT && second.wrap_v == MOTE_WRAP_CLAMP &&
               second.filter == MOTE_FILTER_TRILINEAR));

        // The second part's third corner is (0, 0, 1), and the model's centre is (2, 1, 0.5).
        const mote_particle& p = batches[1].particles[2];
        const glm::vec3 right = glm::make_vec3(p.right), up = glm::make_vec3(p.up);
        const glm::mat3 axes(right * p.size[0], up * p.size[1], glm::cross(right, up) * p.size[0]);
        const glm::vec3 corner =
            glm::make_vec3(p.position) +
            axes * glm::make_vec3(second.mesh.positions + size_t{3} * second.mesh.indices[2]);
        CHECK(glm::distance(corner, glm::vec3(-2, -1, 0.5) * scale) < 1e-5);
        CHECK(glm::determinant(axes) == about(scale));
    }
}

TEST_CASE("a negative scale mirrors an effect, and gravity still pulls down") {
    mote::World world;
    // Reversing every axis, and then Y and Z again by a half turn about X, leaves only X reversed.
    world.add(
        effect_of(R"("bursts": [{"count": 1}], "lifetime": 9, "speed": 0, "size": 1, "position": [1, 2, 3],
                           "velocity": [4, 0, 5], "forces": [{"type": "gravity", "acceleration": [0, -2, 0]}])"),
        {.rotation = {1, 0, 0, 0}, .scale = -2});
    play(world, 60);
    const mote_particle p = drawn_by(world).at(0);
    CHECK((p.position[0] == about(-10) && p.position[1] == about(2) && p.position[2] == about(16)));
    CHECK(p.size[0] == 2);
}

TEST_CASE("a stated velocity is inherited from the first particle on, until it is cleared") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("bursts": [{"count": 1}], "position": [1, 0, 0], "speed": 0, "inherit_velocity": 1, "lifetime": 9,
           "render": {"sort": false})"));
    CHECK(instance.live_count() == 1);
    instance.set_velocity({3, 0, 0}, {0, 0, 2});
    CHECK_THROWS_AS(instance.set_velocity({NAN, 0, 0}), std::invalid_argument);
    CHECK_THROWS_AS(instance.set_velocity({}, {0, INFINITY, 0}), std::invalid_argument);
    world.update(0.1);
    instance.clear_velocity();
    instance.burst("e", 1);
    play(world, 9, 0.1);
    const auto particles = drawn_by(world);
    CHECK((particles.at(0).position[0] == about(4) && particles.at(0).position[1] == about(2)));
    CHECK((particles.at(1).position[0] == about(1) && particles.at(1).position[1] == about(0)));
}

TEST_CASE("each burst after a teleport keeps its own floor and scale") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("position": [0, 1, 0], "speed": 0, "size": 1, "lifetime": 9, "forces": ["gravity"],
           "colliders": [{"type": "plane", "restitution": 0}], "render": {"sort": false})"));
    for (const float hit : {3.F, 1.F, 5.F}) {
        instance.teleport({.position = {hit, hit, 0}, .scale = hit});
        instance.burst("e", 1);
        world.update(0.1);
    }
    play(world, 60);
    const auto particles = drawn_by(world);
    REQUIRE(particles.size() == 3);
    for (const mote_particle& p : particles)
        CHECK((p.position[1] == about(p.position[0]) && p.size[0] == about(p.position[0])));
}

TEST_CASE("a stopped instance with no handle is removed when its mortal particles have died") {
    // Returns the seconds from stopping to removal.
    const auto seconds_to_removal = [](const std::string& emitters) {
        mote::World world;
        {
            mote::Instance instance = world.add(effect_of(emitters));
            world.update(0);
            instance.stop_emitting();
        }
        int frames = 0;
        for (; world.size() > 0 && frames < 600; ++frames)
            world.update(0.1);
        return frames * 0.1;
    };
    const auto after = [](double seconds) {
        return doctest::Approx(seconds + 0.1).epsilon(0.15 / (1 + seconds));
    };
    CHECK(seconds_to_removal(one_at_rest) == after(0));
    CHECK(seconds_to_removal(one_at_rest + R"(}, {"bursts": [{"count": 1}], "lifetime": 2)") == after(2));
    CHECK(seconds_to_removal(R"("bursts": [{"count": 2}], "lifetime": "index == 0 ? infinite : 25")") ==
          after(25));
    // An immortal particle has 10 seconds to reach a collider that kills it.
    const std::string above_killer =
        one_at_rest + R"(, "position": [0, 3, 0], "colliders": [{"type": "plane", "kill": true}])";
    CHECK(seconds_to_removal(above_killer + R"(, "velocity": [0, -1, 0])") == after(3));
    CHECK(seconds_to_removal(above_killer) == after(10));
    CHECK(seconds_to_removal(one_at_rest + R"(, "events": [{"on": "birth", "emitter": "spark"},
        {"on": "interval", "interval": 0.1, "emitter": "spark"}]}, {"name": "spark", "lifetime": 1)") <=
          11.3);

    mote::World world;
    world.add(effect_of(one_at_rest)); // An instance that was never stopped is a decoration, and stays.
    mote::Instance held = world.add(effect_of(one_at_rest));
    world.update(0);
    held.stop_emitting();
    play(world, 80, 0.25);
    CHECK(drawn_by(world).size() == 2);
}

TEST_CASE("additive particles share one batch if their `order` keeps other blend modes from between them") {
    const auto additive_batches = [](const std::string& order) {
        mote::World world;
        const mote::Effect effect =
            effect_of(one_at_rest + R"(, "render": [{}, {"blend": "additive", "order": )" + order + "}]");
        for (int i = 0; i < 40; ++i)
            world.add(effect, {{0, 0, static_cast<float>(i)}});
        return std::ranges::count(world.batches(flat_camera()), MOTE_BLEND_ADDITIVE,
                                  [](const mote_batch& batch) { return batch.material->blend; });
    };
    CHECK(additive_batches("1") == 1);
    CHECK(additive_batches("0") == 40); // Each instance's smoke must cover the glow of those behind it.
}

TEST_CASE("local particles are exactly where the host has the instance") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(one_at_rest + R"(, "space": "local")"));
    for (int frame = 0; frame < 20; ++frame) {
        const float x = std::sin(static_cast<float>(frame));
        instance.set_transform({{x, 0, 0}});
        world.update(0.007);
        REQUIRE(drawn_by(world).at(0).position[0] == about(x));
    }
}

TEST_CASE("an instance plays, pauses, stops, restarts and seeks") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(R"("rate": "n", "lifetime": 1, "spread": 90)",
                                                  R"("parameters": {"n": {"default": 10, "max": 100}})"));
    instance.set_parameter("n", 1000);
    CHECK_THROWS_WITH(instance.set_parameter("m", 1), doctest::Contains("one of: n"));
    CHECK_THROWS_AS(instance.set_parameter("n", {1, 2}), std::invalid_argument);
    play(world, 30);
    CHECK(instance.live_count() == 50);
    const float x = drawn_by(world).at(0).position[0];
    instance.pause();
    play(world, 30);
    CHECK(instance.time() == about(0.5));

    instance.play();
    instance.stop_emitting();
    play(world, 30);
    CHECK((instance.live_count() == 50 && !instance.is_finished()));
    play(world, 31);
    CHECK((instance.is_finished() && !instance.bounds()));

    instance.restart();
    CHECK((instance.time() == 0 && !instance.is_finished()));
    instance.seek(0.5);
    CHECK(drawn_by(world).at(0).position[0] == x);
    instance.set_seed(5);
    instance.seek(0.5);
    CHECK(drawn_by(world).at(0).position[0] != x);
    CHECK_THROWS_AS(instance.seek(1e300), std::invalid_argument);
}

TEST_CASE("a requested burst spawns at once, beyond a derived capacity but not beyond a stated one") {
    mote::World world;
    mote::Instance instance = world.add(effect_of(
        R"("speed": 0, "size": "index + 1", "events": [{"on": "death", "emitter": "after", "count": 2}]},
        {"name": "after", "lifetime": 9}, {"name": "few", "capacity": 7, "lifetime": 9)"));
    world.update(0.123);
    for (const float x : {-3.F, 4.F}) {
        instance.set_transform({{x, 0, 0}});
        instance.burst("e", 500);
    }
    const auto particles = drawn_by(world);
    REQUIRE(particles.size() == 1000);
    CHECK((particles[499].position[0] == about(-3) && particles[499].size[0] == 500 &&
           particles[500].position[0] == about(4)));
    instance.burst("few", 100);
    play(world, 70);
    CHECK(instance.live_count() == 2007);
    CHECK_THROWS_AS(instance.burst("nobody", 1), std::invalid_argument);
    CHECK_THROWS_AS(instance.burst("e", ~0U), std::invalid_argument);
}

TEST_CASE("a huge, negative or NaN time step neither hangs nor corrupts") {
    mote::World world;
    const mote::Instance instance =
        world.add(effect_of(R"("rate": 100, "lifetime": 9, "forces": ["turbulence"])"));
    for (const double seconds : {1e300, -1.0, double{NAN}, double{INFINITY}, -double{INFINITY}, 1e-320})
        world.update(seconds);
    CHECK((instance.time() == 0.5 && instance.live_count() == 50));
    for (const mote_particle& p : drawn_by(world))
        REQUIRE(std::abs(p.position[1]) < 2);
}

TEST_CASE("an instance lasts while it plays or has a handle, and a handle may outlive its world") {
    mote::Instance kept;
    {
        mote::World world;
        const mote::Effect spark = effect_of(R"("bursts": [{"count": 3}], "lifetime": 0.1)");
        kept = world.add(spark);
        world.add(spark);
        world.add(spark).remove();
        world.update(0.05);
        CHECK((world.size() == 2 && drawn_by(world).size() == 6));
        play(world, 10);
        CHECK(world.size() == 1);
        kept.restart();
        CHECK(kept.live_count() == 3);
    }
    CHECK((kept.is_finished() && kept.live_count() == 0));
    CHECK_THROWS_AS(kept.restart(), std::invalid_argument);
}

TEST_CASE("batches hold what each renderer draws, from far to near") {
    mote::World world;
    world.add(effect_of(
        R"("bursts": [{"count": 9}], "speed": 0, "shape": {"type": "grid", "count": [3, 3], "size": [2, 2]}, "lifetime": "index == 0 ? 0.1 : 9",
        "size": [0.5, 0.25], "rotation": 90, "color": [0.25, "index / 8", 4, "1 - index / 16"], "render": [
        {"order": 1, "facing": "axis", "pivot": [0, -0.5], "flipbook": {"grid": [2, 2], "fps": 3}, "texture": "builtin:disc"},
        {"order": 2, "type": "point", "blend": "additive"}, {"order": 3, "type": "trail", "segments": 2}, {"type": "surface", "blend": "opaque"}])"));
    play(world, 60);
    const auto batches = world.batches(flat_camera());
    REQUIRE(batches.size() == 4);
    const mote_batch &cells = batches[0], &billboards = batches[1], &points = batches[2],
                     &trails = batches[3];
    CHECK((cells.material->shape == MOTE_SHAPE_SURFACE && cells.strip_length == 4 && cells.count == 3 * 4));
    CHECK((cells.particles[11].position[0] == 1 && cells.particles[11].uv[1] == 1));
    CHECK((points.material->blend == MOTE_BLEND_ADDITIVE && points.count == 8 &&
           points.particles[0].size[1] == 0.5));
    CHECK((trails.material->shape == MOTE_SHAPE_TRAIL && trails.count == 8 * trails.strip_length));
    CHECK(trails.particles[trails.strip_length - 1].uv[0] == about(1));

    CHECK((billboards.material->facing == MOTE_FACING_AXIS && billboards.material->columns == 2 &&
           billboards.material->texture.width > 1));
    const mote_particle& nearest = billboards.particles[7];
    CHECK((billboards.particles[0].position[2] == -1 && nearest.position[2] == 1 &&
           nearest.rotation == about(1.5708)));
    CHECK((nearest.size[1] == 0.25 && nearest.pivot[1] == -0.5 && nearest.up[1] == 1 && nearest.cell == 3));
    CHECK((nearest.color[0] == 0.25 && nearest.color[1] == 1 && nearest.color[2] == 4 &&
           nearest.color[3] == 0.5));
}

TEST_CASE("instances share a batch where the order allows, and those out of view are left out") {
    const auto batches_of = [](const std::string& blend) {
        mote::World world;
        const mote::Effect effect = effect_of(one_at_rest + R"(, "size": 2, "render": [{"blend": ")" + blend +
                                              R"("}, {"type": "point", "blend": ")" + blend + "\"}]");
        for (const float x : {0.F, 5.F, 10.9F, 30.F})
            world.add(effect, {{x, 0, x}});
        std::string counts;
        for (const mote_batch& batch : world.batches(flat_camera(10)))
            counts += std::to_string(batch.count);
        return counts;
    };
    CHECK(batches_of("additive") == "33");
    CHECK(batches_of("opaque") == "33");
    CHECK(batches_of("alpha") == "111111");
}

TEST_CASE("hot reload keeps the particles and the parameters, and survives an invalid save") {
    const auto path = std::filesystem::temp_directory_path() /
                      ("mote-api-" + std::to_string(std::random_device{}()) + ".json");
    const auto save = [&](const std::string& size) {
        std::ofstream(path)
            << R"({"parameters": {"k": {"default": 1}}, "emitters": [{"rate": 10, "lifetime": 9, "size": ")"
            << size << "\"}]}";
    };
    mote::World world;
    std::vector<mote::Diagnostic> diagnostics;
    const auto reload_until = [&](const auto& condition) {
        for (int wait = 0; wait < 6000 && !condition();
             ++wait, std::this_thread::sleep_for(std::chrono::milliseconds(5)))
            diagnostics = world.reload_changed();
        return condition();
    };
    save("k");
    const mote::Effect effect = mote::Effect::load(path.string());
    mote::Instance instance = world.add(effect);
    instance.set_parameter("k", 3);
    instance.burst("0", 500);
    play(world, 60);
    save("k * 2");
    CHECK(reload_until([&] { return drawn_by(world).at(0).size[0] == 6; }));
    save("k * * 2");
    REQUIRE(reload_until([&] { return !diagnostics.empty(); }));
    CHECK(diagnostics[0].code == "expression_syntax");
    CHECK(drawn_by(world).size() == 510);

    world.add(effect, {{0, 0, 9}}).seek(0.1); // The version that is playing, not the one that was loaded.
    CHECK(drawn_by(world).back().size[0] == 2);
    std::filesystem::remove(path);
}

TEST_CASE("a paused instance that was culled is drawn as soon as it or the camera changes") {
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 1}], "space": "local", "speed": 0, "velocity": [-100, 0, 0], "lifetime": 9,
           "offset": ["500 - shift - 500 * id", 0, 0], "colliders": [{"type": "plane", "position": [0, -1, 0]}])",
        R"("parameters": {"shift": {"default": 0}})");
    const std::vector<std::function<void(mote::Instance&)>> changes{
        [](mote::Instance& instance) { instance.set_parameter("shift", 500); },
        [](mote::Instance& instance) {
            instance.set_transform({{-500, 0, 0}});
        },
        [](mote::Instance& instance) {
            instance.teleport({{-500, 0, 0}});
        },
        [](mote::Instance& instance) { instance.seek(5); },
        [](mote::Instance& instance) { instance.burst("e", 1); }};
    for (const auto& change : changes) {
        mote::World world;
        world.add(effect).pause();
        mote::Instance instance = world.add(effect);
        instance.pause();
        CHECK((drawn_by(world).empty() && drawn_by(world).empty()));
        CHECK(world.batches(flat_camera(600))[0].count == 2);
        CHECK(drawn_by(world).empty());
        change(instance);
        CHECK(!drawn_by(world).empty());
    }
}

} // namespace
