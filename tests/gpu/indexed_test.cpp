#include "compiler/analysis/backend_choice.hpp"
#include "compiler/compiler.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "gpu/agreement.hpp"
#include <glad/gl.h>

#include <fmt/core.h>

#include <random>

namespace mote::test {
namespace {

std::string reason_against(Backend backend, const std::string& members) {
    return unsupported_reason(backend, compiled(one_emitter(members))->emitters[0]);
}

// Checks for the same ids as on `cpu`, and the same positions within 5 mm, for three seconds.
void check_emitters_match_cpu(const std::vector<std::string>& emitters) {
    for (const std::string& members : emitters) {
        INFO(members);
        Player cpu(compiled(one_emitter(members)), cpu_factory());
        Run gpu(one_emitter(members));
        check_same_particles(cpu, gpu.player, 1.234, 5e-3);
        check_same_particles(cpu, gpu.player, 3, 5e-3);
    }
}

SLOW_BACKEND_TEST("the GPU matches cpu for motion with a closed form", gpu_backends) {
    check_emitters_match_cpu({
        R"-("rate": 700, "lifetime": {"min": 0.2, "max": 4}, "spread": 50, "speed": 5, "mass": {"min": 0.5, "max": 2}, "spin": "index + 40",
           "position": ["sin(time)", 0, 0], "inherit_velocity": 0.5, "forces": ["gravity", {"type": "wind", "drag": 3}])-",
        R"("rate": 2000, "capacity": 900, "lifetime": {"min": 0, "max": 1.5}, "bursts": [{"count": 400, "interval": 0.7}], "spread": 90)",
        R"-("copies": 5, "position": ["copy", 0, 0], "rate": "30 + 30 * sin(time)", "duration": 0.37, "loop": true, "lifetime": "0.5 + fract(time)",
           "shape": {"type": "mesh", "file": "builtin:box"}, "offset": [0, "nearest_copy * age", 0])-"});
}

SLOW_BACKEND_TEST("the GPU matches cpu for turbulence, colliders and links", stateful_gpu_backends) {
    check_emitters_match_cpu({
        R"("rate": 300, "lifetime": 4, "spread": 60, "speed": 3, "forces": ["gravity", "turbulence"],
           "colliders": [{"type": "plane", "position": [0, -2, 0], "kill": true}])",
        R"("bursts": [{"count": 40}], "shape": "line", "lifetime": "index == 20 ? 1 : 9", "speed": 0, "pinned": "index == 0",
           "forces": ["gravity", {"type": "drag", "linear": 4}, {"type": "links", "stiffness": 5000, "damping": 5}])"});
}

SLOW_BACKEND_TEST("random schedules and capacities give the same ids and dropped spawns as on cpu",
                  gpu_backends) {
    std::mt19937 random(7);
    const auto random_up_to = [&](double max) { return std::uniform_real_distribution(0.0, max)(random); };
    for (int round = 0; round < 10; ++round) {
        // The numbers are parameters, so that the shaders are compiled once.
        Run gpu(one_emitter(
            fmt::format(
                R"("rate": "rate", "lifetime": {{"min": 0, "max": "span"}}, "start": {}, "duration": {}, "loop": true, "capacity": {},
                                            "bursts": [{{"count": "size", "interval": {}}}])",
                random_up_to(0.2), 0.1 + random_up_to(1), 50 + random() % 300, 0.01 + random_up_to(0.3)),
            R"("parameters": {"rate": {"default": 1}, "span": {"default": 1}, "size": {"default": 1}})"));
        Player cpu(std::shared_ptr<const Program>(std::shared_ptr<void>(), &gpu.player.program()),
                   cpu_factory());
        for (size_t parameter = 0; parameter < 3; ++parameter) {
            const double value =
                std::array{100 + random_up_to(900), 0.3 + random_up_to(1), random_up_to(50)}[parameter];
            gpu.set(parameter, value);
            cpu.set_parameter(parameter, {&value, 1});
        }
        check_same_particles(cpu, gpu.player, 1 + random_up_to(2), 1e-4);
    }
}

SLOW_BACKEND_TEST("the gallery's closed-form effects render the same as on cpu", gpu_backends) {
    for (const std::string name : {"waves", "parametric_fire", "rainbow_fountain"}) {
        INFO(name);
        const std::string path = source_path("effects/" + name + ".json"),
                          effect = read_file(path, 1 << 20).bytes;
        const Picture on_gpu = picture_of(effect, 3.004, 96, 54, path),
                      on_cpu = picture_on(cpu_factory(), effect, 3.004, 96, 54, path);
        double difference = 0, light = 0;
        for (size_t i = 0; i < on_gpu.pixels.size(); ++i) {
            difference += std::abs(on_gpu.pixels[i] - on_cpu.pixels[i]);
            light += on_cpu.pixels[i];
        }
        CHECK(light / static_cast<double>(on_gpu.pixels.size()) > 10);
        CHECK(difference / static_cast<double>(on_gpu.pixels.size()) < 0.1);
    }
}

SLOW_BACKEND_TEST("particles are drawn back to front, for counts around the sort's tile size") {
    for (const int count : {2, 511, 513, 3000}) {
        // All particles cover the centre pixel, and only the nearest is green.
        const std::string effect = one_emitter(
            fmt::format(
                R"("bursts": [{{"count": {0}}}], "speed": 0, "size": 1, "offset": [0, 0, "-mod(index * 7 + 1, {0}) / 1000"],
                           "color": ["mod(index * 7 + 1, {0}) > 0.5", "mod(index * 7 + 1, {0}) < 0.5", 0, 0.9], "render": {{"texture": "builtin:square"}})",
                count == 511 ? 509 : count),
            R"("scene": {"camera": {"height": 2}})");
        CHECK(pixel(picture_of(effect, 0, 8, 8), 4, 4) ==
              near(encoded({count == 2 ? 0.09 : 0.1, 0.9, 0}), 2));
    }
}

SLOW_BACKEND_TEST("events from a CPU emitter spawn particles in a GPU sub-emitter", stateful_gpu_backends) {
    const std::string effect = R"({"emitters": [
        {"rate": 40, "lifetime": 0.4, "spread": 40, "events": [{"on": "death", "emitter": "1", "count": 9, "inherit_velocity": 1}]},
        {"spread": 180, "lifetime": {"min": 0.1, "max": 1}, "forces": ["gravity"], "capacity": 150}]})";
    Player cpu(compiled(effect), cpu_factory());
    Player mixed(compiled(effect), [](const EmitterProgram& emitter) {
        return (emitter.is_sub_emitter ? current_factory() : cpu_factory())(emitter);
    });
    check_same_particles(cpu, mixed, 3, 5e-3);
}

TEST_CASE("two million particles run on pingpong") {
    Player player(compiled(one_emitter(
                      R"("bursts": [{"count": 2000000}], "speed": "index / 1e6", "forces": ["gravity"])")),
                  gpu_factory(Backend::pingpong));
    player.seek(0.1);
    const auto particles = player.particles(0);
    REQUIRE(particles.size() == 2'000'000);
    for (uint32_t id = 0; id < particles.size(); id += 999)
        REQUIRE(position(particles.at(id)) == near(Vec(0, id * 1e-7 - 9.81 * 0.01 / 2, 0)));
    check_gl_errors();
}

TEST_CASE(
    "a frame on pingpong or stateless reads nothing back, and stateless allocates no per-particle memory") {
    static size_t reads = 0, bytes = 0;
    check_gl_errors(); // Creates the context.
    static const auto read_texture = glad_glGetTexImage;
    static const auto make_texture = glad_glTexImage3D;
    static const auto make_buffer = glad_glBufferData;
    glad_glGetTexImage = [](auto... arguments) { ++reads, read_texture(arguments...); };
    glad_glTexImage3D = [](GLenum target, GLint level, GLint format, GLsizei width, GLsizei height,
                           GLsizei layers, auto... rest) {
        bytes += size_t{16} * width * height * layers,
            make_texture(target, level, format, width, height, layers, rest...);
    };
    glad_glBufferData = [](GLenum target, GLsizeiptr size, auto... rest) {
        bytes += size, make_buffer(target, size, rest...);
    };
    const auto bytes_for = [](Backend backend, int rate) {
        bytes = 0;
        Player player(compiled(one_emitter(fmt::format(
                          R"("rate": {}, "lifetime": 0.5, "render": {{"blend": "additive"}})", rate))),
                      gpu_factory(backend));
        for (int frame = 0; frame < 40; ++frame) {
            player.play(0.02);
            CHECK(player.prepare(0, 0, {0, 0, -1}).gpu != nullptr);
        }
        return bytes;
    };
    CHECK(bytes_for(Backend::pingpong, 10'000) > 5 * bytes_for(Backend::pingpong, 1000) / 2);
    CHECK(bytes_for(Backend::stateless, 30'000'000) == bytes_for(Backend::stateless, 1000));
    CHECK(reads == 0);
    glad_glGetTexImage = read_texture;
    glad_glTexImage3D = make_texture;
    glad_glBufferData = make_buffer;
}

TEST_CASE("stateless seeks to any time without stepping") {
    // Stepping to these times would take hours.
    Player player(
        compiled(
            R"-({"steps_per_second": 1000, "emitters": [{"rate": 3, "bursts": [{"count": 2, "interval": 10}], "lifetime": 0.9},
        {"bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "offset": ["sin(time)", 0, 0]}]})-"),
        gpu_factory(Backend::stateless));
    player.seek(1e8 + 0.5);
    const auto continuous = player.particles(0);
    REQUIRE(continuous.size() == 5);
    CHECK(continuous.back().id == 300'000'000 + 20'000'002);
    CHECK(continuous.back().position[1] == near(0.5 - 1.0 / 3, 1e-4));
    player.seek(1e6);
    CHECK(player.particles(1).at(0).position[0] == near(std::sin(1e6)));
}

TEST_CASE("on stateless, a parameter change keeps a particle's initial velocity, but changes its forces "
          "retroactively") {
    Player player(
        compiled(one_emitter(
            R"("bursts": [{"count": 1}], "lifetime": 9, "speed": "k", "size": "k", "forces": [{"type": "custom", "force": ["k", 0, 0]}])",
            R"("steps_per_second": 1000, "parameters": {"k": {"default": 1}})")),
        gpu_factory(Backend::stateless));
    player.seek(2);
    player.set_parameter(0, std::array{3.0});
    CHECK(position(player.particles(0).at(0)) == near(Vec(3 * 2 * 2 / 2, 2, 0)));
    CHECK(player.particles(0).at(0).size[0] == 3);
}

TEST_CASE("the closed form is proved from a force's expression, not from its type") {
    CHECK(reason_against(
              Backend::stateless,
              R"("forces": [{"type": "custom", "force": "curl(birth_position) * id"}], "shape": "box")") ==
          "");
    CHECK(reason_against(Backend::stateless, R"("forces": [{"type": "turbulence", "strength": 0}])") == "");
    CHECK(reason_against(Backend::stateless,
                         R"("forces": [{"type": "gravity", "acceleration": [0, "time", 0]}])") ==
          R"(it has no closed form: the force "gravity" changes over a particle's life)");
}

TEST_CASE(
    "the manual's table of back-end features is correct, and each unsupported reason names the feature") {
    struct Feature {
        const char *row, *members, *named;
    };
    const std::vector<Feature> features{
        {"Shapes, rates, bursts, copies, `offset`, curves",
         R"("shape": "cone", "rate": "time", "copies": 2, "offset": "age", "size": {"curve": [[0, 1], [1, 0]]})",
         ""},
        {"`gravity`, linear `drag`, `wind`, or any force that is constant through a life",
         R"("forces": ["gravity", "wind", {"type": "drag", "linear": 1}, {"type": "custom", "force": "id"}])",
         ""},
        {"Forces that change in flight: `turbulence`, `vortex`, `attractor`, `spring`",
         R"("forces": ["vortex", "turbulence", "attractor", "spring"])", "vortex"},
        {"Quadratic `drag`", R"("forces": [{"type": "drag", "quadratic": 1}])", "quadratic"},
        {"`steer`, `speed_limit`", R"("forces": ["gravity", "speed_limit", "steer"])", "speed_limit"},
        {"`mass`, `pinned` or `spin` that changes in flight", R"("spin": "age")", "spin"},
        {"Colliders", R"("colliders": ["plane"])", "plane"},
        {"The `depth` collider", R"("colliders": ["depth"])", "depth"},
        {"Colliders that kill, with a `capacity` that can fill or no end to `lifetime`",
         R"("rate": 100, "capacity": 5, "colliders": [{"type": "plane", "kill": true}])", "collider"},
        {"`links`", R"("shape": "line", "forces": ["links"])", "links"},
        {"`gravitation`, `repulsion`, `flock`", R"("forces": ["repulsion"])", "repulsion"},
        {"Has `events`", R"("events": [{"on": "death", "emitter": "1"}]}, {)", "events"},
        {"Spawned by another emitter's `events`", R"(}, {"events": [{"on": "death", "emitter": "0"}])",
         "events"},
        {"`nearest_copy` in a spawn field", R"("copies": 2, "speed": "nearest_copy")", "nearest_copy"},
        {"The `trail` renderer", R"("render": "trail")", "trail"},
        {"The `ribbon` renderer", R"("render": "ribbon")", "ribbon"},
        {"The `light` renderer", R"("render": "light")", "light"},
        {"Has a `parent`, or is one", R"("parent": "p"}, {"name": "p")", "parent"},
        {"`attributes` with a `step`", R"("attributes": {"a": {"birth": 0, "step": "a + dt"}}, "size": "a")",
         "attribute"},
        {"`let`, `sample`, `pose`, other `attributes`, and materials",
         R"("let": {"a": "age"}, "attributes": {"b": {"birth": "id"}}, "pose": {"scale": "a * b"}, "render": {"type": "ring", "pixel": {"mask": {}}})",
         ""},
        {"The other renderers, and sorting",
         R"("shape": "grid", "bursts": [{"count": 4}], "render": ["billboard", "point", "sphere", "surface", {"type": "mesh", "file": "builtin:box"}])",
         ""}};
    std::string table = "| Feature | `cpu` | `compute` | `pingpong` | `stateless` |\n|---|---|---|---|---|\n";
    for (const Feature& feature : features) {
        table += fmt::format("| {} |", feature.row);
        for (const Backend backend : concrete_backends) {
            const std::string reason = reason_against(backend, feature.members);
            CHECK_MESSAGE((reason.empty() || reason.find(feature.named) != std::string::npos), reason);
            table += reason.empty() ? " yes |" : " no |";
        }
        table += '\n';
    }
    CHECK_MESSAGE(read_file(source_path("docs/backends.md"), 1 << 20).bytes.find(table + '\n') !=
                      std::string::npos,
                  table);
}

TEST_CASE("auto chooses by particle count, features and context, and never changes the result") {
    const GpuCapabilities modern{.max_buffer_bytes = 1U << 30U, .max_texture_size = 16'384},
        old{.no_compute_reason = "3.3", .max_texture_size = 16'384}, software{.is_software = true};
    const auto choice = [](const GpuCapabilities& gpu, const std::string& members,
                           Purpose purpose = Purpose::playing) {
        const auto program =
            compile_text(one_emitter(members, R"("parameters": {"k": {"default": 1}})"), "e.json", purpose)
                .program;
        const BackendChoice chosen =
            choose_backend(program->emitters[0], Backend::automatic, [&] { return gpu; });
        CHECK(chosen.rejected.size() == 3);
        return name_of(chosen.backend);
    };
    const std::string large = R"("rate": 1e5, "render": {"blend": "additive"}, )";
    CHECK(choice(modern, R"("rate": 100)") == "cpu");
    CHECK(choice(software, large + R"("forces": ["gravity"])") == "cpu");
    CHECK(choice({.no_gpu_reason = "none"}, large + R"("forces": ["gravity"])") == "cpu");
    CHECK(choice(modern, large + R"("forces": ["gravity"], "speed": "k", "size": "k")") == "stateless");
    CHECK(choice(modern, large + R"("forces": ["gravity"])", Purpose::embedding) == "stateless");
    CHECK(choice(modern, large + R"("forces": ["gravity"])", Purpose::editing) == "compute");
    CHECK(choice(modern, R"("rate": 1e5)") == "compute");
    CHECK(choice(old, R"("rate": 1e5)") == "stateless");
    CHECK(choice(old, large + R"("forces": [{"type": "drag", "linear": "k"}])") == "pingpong");
    CHECK(choice(old, large + R"("forces": ["turbulence"])") == "pingpong");
    CHECK(choice(old, large + R"("forces": ["repulsion"])") == "cpu");
}

TEST_CASE("a named back end that cannot run an emitter is an error") {
    CHECK(codes_of(one_emitter(R"("rate": 9, "backend": "stateless", "forces": ["turbulence"])")) ==
          "unsupported_backend");
    CHECK(codes_of(one_emitter(R"("rate": 9, "backend": "pingpong", "forces": ["turbulence"])")) == "");
    const auto program = compiled(one_emitter(R"("forces": ["gravitation"])"));
    for (const Backend backend : {Backend::pingpong, Backend::gpu})
        CHECK_THROWS_WITH(choose_backend(program->emitters[0], backend,
                                         [] { return GpuCapabilities{.no_compute_reason = "3.3"}; }),
                          doctest::Contains("gravitation"));
}

} // namespace
} // namespace mote::test
