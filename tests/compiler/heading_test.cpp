#include "support/harness.hpp"

#ifdef MOTE_TEST_GL
#include "support/gl_harness.hpp"
#endif

#include <fmt/core.h>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/mat4x4.hpp>
#include <mote/mote.hpp>

namespace mote::test {
namespace {

// One particle's motion, and the direction in which it last moved from `from` seconds on.
struct HeadingCase {
    const char* members;
    double from;
    Vec heading;
};

// `stateless` can run these.
const std::vector<HeadingCase> closed_form_cases{
    {R"("velocity": [-3, -4, 0], "forces": [{"type": "drag", "linear": 40}])", 0, {-3, -4, 0}},
    // The drag stops this particle within its first step.
    {R"("velocity": [3, -4, 0], "forces": [{"type": "drag", "linear": 1e5}])", 0, {3, -4, 0}},
    // The two forces cancel, apart from rounding.
    {R"("velocity": [1, 0, 0], "mass": 3, "forces": [{"type": "gravity", "acceleration": [0, -0.7, 0]},
        {"type": "custom", "force": [0, 2.1, 0]}, {"type": "drag", "linear": 90}])",
     0,
     {1, 0, 0}},
    {R"("velocity": [-2e-5, 0, 0])", 0, {-1, 0, 0}},
    {R"("offset": ["age * 0.01", 0, 0])", 0, {1, 0, 0}},
    {R"("velocity": [0, -0.01, 0], "offset": ["-0.01 * time", 0, 0])", 0, {-1, -1, 0}},
    {R"-("velocity": [0.5, 0, 0], "offset": ["-0.5 * max(age - 1, 0)", 0, 0])-", 0, {1, 0, 0}},
    // A brief movement long before the frame, which ends on another course than it began.
    {R"("offset": {"over": "age", "curve": [[0.6, [0, 0, 0]], [0.7, [0.5, 0, 0]], [0.8, [0, -0.5, 0]]]})",
     0.72,
     {-1, -1, 0}},
    // The jump at 0.7 s is not motion.
    {R"-("offset": ["-min(age, 0.5)", "age < 0.7 ? 0 : 0.5", 0])-", 0, {-1, 0, 0}},
    {R"-("space": "local", "position": ["min(time, 0.5)", "-min(time, 0.5)", 0])-", 0, {1, -1, 0}},
    {R"-("space": "local", "orientation": [0, 0, 90], "offset": [0, "min(age, 0.5)", 0])-", 0, {-1, 0, 0}},
    // A particle that has never moved is upright.
    {R"("forces": [{"type": "drag", "linear": 1}])", 0, {0, 1, 0}}};

const std::vector<HeadingCase> stepped_cases{
    {R"("velocity": [-2, 0, 0], "forces": ["gravity"], "colliders": [{"type": "plane", "friction": 0.8}])",
     0.05,
     {-1, 0, 0}},
    // The particle sticks where it hits.
    {R"("position": [0, 0.5, 0], "velocity": [1, -1, 0],
        "colliders": [{"type": "plane", "restitution": 0, "friction": 10}])",
     0,
     {1, -1, 0}},
    {R"("velocity": [2, 0, 0], "colliders": [{"type": "box", "position": [1, 0, 0], "restitution": 0}])",
     0,
     {1, 0, 0}},
    // Friction holds the particle on a slope, after it has slid uphill.
    {R"("velocity": [0.8, 0.6, 0], "forces": ["gravity"],
        "colliders": [{"type": "plane", "normal": [-3, 4, 0], "restitution": 0, "friction": 1}])",
     0.05,
     {4, 3, 0}},
    {R"("velocity": [1, -1, 0], "forces": [{"type": "speed_limit", "max": "age < 0.3 ? 9 : 0"}])",
     0,
     {1, -1, 0}},
    {R"-("velocity": [-1, 0, 0], "forces": [{"type": "set_speed", "speed": "max(1 - 2 * age, 0)"}])-",
     0,
     {-1, 0, 0}},
    {R"("velocity": [-1, 1, 0], "forces": [{"type": "drag", "linear": 5, "quadratic": 50}])", 0, {-1, 1, 0}},
    // The spring is overdamped, so the particle creeps up to the anchor.
    {R"("forces": [{"type": "spring", "anchor": [0.3, -0.4, 0], "stiffness": 100, "damping": 25}])",
     0.05,
     {3, -4, 0}}};

std::string facing_effect(const std::string& members, const std::string& render) {
    return one_emitter(
        fmt::format(
            R"("bursts": [{{"count": 1}}], "lifetime": "infinite", "speed": 0, "size": [0.2, 0.9], {}, "render": {})",
            members, render),
        R"("scene": {"camera": {"height": 4}})");
}

// Returns the direction in which the top of the world's one particle points.
Vec batch_heading(World& world) {
    const glm::mat4 view(1), projection = glm::ortho(-2e5F, 2e5F, -2e5F, 2e5F, -100.F, 100.F);
    const auto batches = world.batches({&view[0][0], &projection[0][0]});
    REQUIRE(!batches.empty());
    REQUIRE(batches[0].count == 1);
    const Vec up(batches[0].particles[0].up[0], batches[0].particles[0].up[1], batches[0].particles[0].up[2]);
    return up == Vec(0) ? Vec(0, 1, 0) : glm::normalize(up);
}

Instance add_facing(World& world, const std::string& members, const char* render) {
    const Effect effect = Effect::parse(facing_effect(members, render));
    REQUIRE_MESSAGE(static_cast<bool>(effect), (effect ? "" : effect.diagnostics()[0].text));
    return world.add(effect);
}

constexpr std::array facing_renderers{R"({"facing": "velocity"})",
                                      R"({"type": "mesh", "file": "builtin:box", "facing": "velocity"})"};

TEST_CASE("a sprite or mesh has its last heading in every frame, whatever stopped it") {
    for (const auto* cases : {&closed_form_cases, &stepped_cases}) {
        for (const HeadingCase& example : *cases) {
            for (const char* render : facing_renderers) {
                INFO(std::string(example.members), " drawn as ", std::string(render));
                World world({.threads = 1});
                const Instance instance = add_facing(world, example.members, render);
                for (int frame = 0; frame < 3 * 144; ++frame) {
                    world.update(1.0 / 144);
                    CAPTURE(frame);
                    if (instance.time() > example.from)
                        REQUIRE(batch_heading(world) == near(glm::normalize(example.heading), 0.01));
                }
            }
        }
    }
}

TEST_CASE("the heading is tangent to a curved offset, and only motion stretches a sprite") {
    World world({.threads = 1});
    Instance instance = add_facing(
        world, R"-("offset": ["cos(2 * min(age, 2))", "sin(2 * min(age, 2))", 0])-", facing_renderers[0]);
    const auto speed = [&] {
        const glm::mat4 view(1), projection = glm::ortho(-9.F, 9.F, -9.F, 9.F, -9.F, 9.F);
        const float* const up = world.batches({&view[0][0], &projection[0][0]})[0].particles[0].up;
        return glm::length(Vec(up[0], up[1], up[2]));
    };
    for (const double time : {0.0, 0.31, 1.0, 1.777}) {
        instance.seek(time);
        CHECK(batch_heading(world) == near(Vec(-std::sin(2 * time), std::cos(2 * time), 0), 1e-3));
        CHECK(speed() == near(2, 1e-3));
    }
    instance.seek(3);
    // The heading is from the last step that moved, which ends up to 1/30 radian earlier.
    CHECK(batch_heading(world) == near(Vec(-std::sin(4), std::cos(4), 0), 0.04));
    CHECK(speed() < 1e-3);
}

TEST_CASE("a particle that a force turns round keeps its heading at the instant when it is still") {
    World world({.threads = 1});
    Instance instance = add_facing(
        world, R"("velocity": [-1, 0, 0], "forces": [{"type": "gravity", "acceleration": [2, 0, 0]}])",
        facing_renderers[0]);
    instance.seek(0.49);
    CHECK(batch_heading(world) == near(Vec(-1, 0, 0)));
    instance.seek(0.5); // Rounding decides which way the particle moves now, but it is never upright.
    CHECK(std::abs(batch_heading(world).x) == near(1));
    instance.seek(0.51);
    CHECK(batch_heading(world) == near(Vec(1, 0, 0)));
}

TEST_CASE("a local-space particle faces its instance's motion, and keeps that heading through a teleport") {
    for (const char* render : facing_renderers) {
        World world({.threads = 1});
        Instance instance = add_facing(world, R"("space": "local")", render);
        world.update(0.1);
        for (int frame = 1; frame <= 100; ++frame) {
            instance.set_transform({.position = {-0.01F * static_cast<float>(std::min(frame, 50)), 0, 0}});
            if (frame >= 75)
                instance.teleport({.position = {0, -5, 0}});
            world.update(1.0 / 144);
            CAPTURE(frame);
            REQUIRE(batch_heading(world) == near(Vec(-1, 0, 0), 1e-3));
        }
    }
}

TEST_CASE("a particle keeps its heading when a parameter stops it") {
    const Effect effect = Effect::parse(one_emitter(
        R"("bursts": [{"count": 1}], "lifetime": 9, "direction": [1, 0, 0], "render": {"facing": "velocity"},
           "forces": [{"type": "drag", "linear": "brake"}])",
        R"("parameters": {"brake": {"default": 0}})"));
    World world({.threads = 1});
    Instance instance = world.add(effect);
    instance.seek(1);
    instance.set_parameter("brake", 1e4F);
    instance.seek(3);
    CHECK(batch_heading(world) == near(Vec(1, 0, 0)));
}

TEST_CASE("a heading is stored only if a renderer reads it and the particle can stop") {
    const auto bytes = [](const char* members, const char* render) {
        return compiled(facing_effect(members, render))->emitters[0].bytes_per_particle();
    };
    const char* const falls = R"("forces": ["gravity", {"type": "drag", "linear": 1}])";
    const char* const stops = R"("forces": [{"type": "drag", "linear": 1}])";
    CHECK(bytes(falls, facing_renderers[0]) == bytes(falls, "{}"));
    CHECK(bytes(stops, facing_renderers[0]) == bytes(stops, "{}") + 12);
}

#ifdef MOTE_TEST_GL

// Returns the mean position of a channel's light in pixels, with Y up.
Vec channel_centroid(const Picture& picture, int channel) {
    Vec sum(0);
    double weight = 0;
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            sum += Vec(x, -y, 0) * pixel(picture, x, y)[channel];
            weight += pixel(picture, x, y)[channel];
        }
    }
    REQUIRE(weight > 0);
    return sum / weight;
}

// Draws a red bar ahead of the particle and a green one behind it, and measures the direction between them.
void check_drawn_headings(const std::vector<HeadingCase>& cases) {
    constexpr const char* bars = R"([
        {"texture": "builtin:square", "facing": "velocity", "pivot": [0, -0.5], "color": "#f00"},
        {"texture": "builtin:square", "facing": "velocity", "pivot": [0, 0.5], "color": "#0f0"}])";
    for (const HeadingCase& example : cases) {
        for (const double time : {example.from + 0.105, 20.005}) {
            INFO(std::string(example.members), " at ", time);
            const Picture picture = picture_of(facing_effect(example.members, bars), time, 96, 96);
            CHECK(glm::normalize(channel_centroid(picture, 0) - channel_centroid(picture, 1)) ==
                  near(glm::normalize(example.heading), 0.05));
        }
    }
}

SLOW_BACKEND_TEST("a sprite is drawn along its last visible motion") {
    check_drawn_headings(closed_form_cases);
}

SLOW_BACKEND_TEST("a sprite is drawn along its last motion after a collider or a constraint stops it",
                  stateful_backends) {
    check_drawn_headings(stepped_cases);
}

#endif

} // namespace
} // namespace mote::test
