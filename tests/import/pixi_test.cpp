#include "import/imported.hpp"

#include <random>

// The expected values follow particle-emitter's equations, with Y and all angles negated.
namespace mote::test {
namespace {

Imported legacy(const std::string& members) {
    return Imported(pixi_file(members), {}, {"--texture", "@white.png"});
}
Imported with_behaviors(const std::string& behaviors, const std::string& members = "") {
    return Imported(
        behaviors_file(behaviors + behavior("textureSingle", R"("texture": "white.png")"), members));
}

const std::string large_wave = R"("particlesPerWave": 4000)";

TEST_CASE("waves spawn at 0, f, 2f..., and none spawns at the end of the emitter's lifetime") {
    const Imported slow_waves = legacy(R"("frequency": 0.25, "emitterLifetime": 1, "particlesPerWave": 3)");
    for (const auto& [time, count] : {std::pair(0.0, 3), {0.24, 3}, {0.26, 6}, {0.6, 9}, {1.9, 9}, {2.1, 6}})
        CHECK(slow_waves.at(time).size() == count);
    const Imported stream = legacy(R"("frequency": 0.008, "emitterLifetime": 0.31)");
    for (const auto& [time, count] : {std::pair(0.0, 1), {0.1, 13}, {1.0, 38}})
        CHECK(stream.at(time).size() == count);
    CHECK(stream.at(0.1)[5].age == near(0.06));
    CHECK(static_cast<double>(legacy(R"("frequency": 0.00005)").at(0.1).size()) == near(2001, 1));
    CHECK(legacy(R"("frequency": 0.01, "maxParticles": 25)").at(1).size() == 25);

    const Imported never = legacy(R"("frequency": 0.5, "emitterLifetime": 0.5)");
    CHECK(never.at(0.1).empty());
    CHECK(never.reports("\"emitterLifetime\""));
}

TEST_CASE("spawnChance is the probability of each particle in a wave") {
    for (const int attempts : {1, 4, 9, 40}) {
        for (const double chance : {0.05, 0.3}) {
            const double mean = 400 * attempts * chance;
            const Imported effect = legacy(fmt::format(
                R"("frequency": 0.004, "particlesPerWave": {}, "spawnChance": {})", attempts, chance));
            CHECK(static_cast<double>(effect.at(1.598).size()) == near(mean, 4 * std::sqrt(mean)));
        }
    }
}

TEST_CASE("a legacy wave shares one lifetime, and with behaviours each particle has its own") {
    const std::string members =
        R"("lifetime": {"min": 1, "max": 3}, "frequency": 0.5, "particlesPerWave": 2000)";
    const auto shared = legacy(members).at(0.5);
    CHECK(shared[0].lifetime == shared[1999].lifetime);
    CHECK(shared[0].lifetime != shared[2000].lifetime);
    CHECK(
        is_uniform(with_behaviors("", members).at(0.5), [](const auto& p) { return (p.lifetime - 1) / 2; }));
}

TEST_CASE("random legacy and behaviour emitters match PixiJS's equations for position, size and colour") {
    std::mt19937 random(10);
    const auto random_int = [&](int low, int high) {
        return low + static_cast<int>(random() % (high - low + 1));
    };
    for (int round = 0; round < 12; ++round) {
        const int heading = random_int(-360, 360), from = random_int(0, 300), to = random_int(-100, 300),
                  x = random_int(-50, 50), y = random_int(-50, 50);
        const double small = random_int(0, 20) / 10.0, large = random_int(0, 40) / 10.0,
                     alpha = random_int(0, 100) / 100.0;
        const Vec start(random_int(0, 255), random_int(0, 255), random_int(0, 255)),
            end(random_int(0, 255), random_int(0, 255), random_int(0, 255));
        const auto hex = [](Vec c) {
            return fmt::format("\"{:02x}{:02x}{:02x}\"", int(c.r), int(c.g), int(c.b));
        };
        const bool is_legacy = round % 2 == 0;
        const auto curve = [&](const char* type, const char* key, const auto& a, const auto& b) {
            return is_legacy
                       ? fmt::format(R"("{}": {{"start": {}, "end": {}}}, )", key, a, b)
                       : behavior(
                             type,
                             fmt::format(
                                 R"("{}": {{"list": [{{"time": 0, "value": {}}}, {{"time": 1, "value": {}}}]}})",
                                 key, a, b));
        };
        const std::string curves = curve("moveSpeed", "speed", from, to) +
                                   curve("scale", "scale", small, large) + curve("alpha", "alpha", 1, alpha) +
                                   curve("color", "color", hex(start), hex(end));
        const std::string rotation = fmt::format(R"("min": {0}, "max": {0})", heading),
                          location = fmt::format(R"("pos": {{"x": {}, "y": {}}})", x, y);
        const Imported effect =
            is_legacy ? legacy(fmt::format(R"({}"startRotation": {{{}}}, {})", curves, rotation, location))
                      : with_behaviors(curves + behavior("rotationStatic", rotation), location);
        INFO(effect.text());
        CHECK(effect.outcome.errors.empty());
        for (const double t : {0.0, 0.3, 1.01, 1.9}) {
            const ParticleState p = effect.first(t);
            const double life = t / 2, distance_moved = from * t + (to - from) * t * t / 4,
                         scale = std::lerp(small, large, life);
            CHECK(position(p) ==
                  near((Vec(x, -y, 0) + unit_vector(-heading) * distance_moved) / 100.0, 1e-3));
            CHECK(Vec(p.size[0], p.size[1], 0) == near(Vec(0.2, 0.1, 0) * scale, 1e-4));
            CHECK(srgb_of(p) * 255.0 == near(start + (end - start) * life, 0.1));
            CHECK(p.color[3] == near(std::lerp(1, alpha, life), 0.003));
        }
    }
}

TEST_CASE("one random multiplier scales the whole curve, and both the width and the height") {
    const Imported effect =
        legacy(large_wave + R"(, "speed": {"start": 200, "end": 100}, "minimumSpeedMultiplier": 0.5,
        "scale": {"start": 1, "end": 3, "minimumScaleMultiplier": 2})");
    const auto initial = effect.at(0), aged = effect.at(1);
    const Measure relative_speed = [](const auto&p) { return p.position[0] / 1.75 * 2 - 1; },
                  relative_size = [](const auto&p) { return p.size[0] / 0.4 - 1; };
    CHECK(is_uniform(aged, relative_speed));
    CHECK(is_uniform(aged, relative_size));
    CHECK(std::abs(correlation(aged, relative_speed, relative_size)) < 0.06);
    for (size_t i = 0; i < 20; ++i)
        CHECK(aged[i].size[1] == near(initial[i].size[0]));
}

TEST_CASE("key lists are linear or stepped, and hold their last value") {
    const std::string list =
        R"({"list": [{"time": 0, "value": 1}, {"time": 0.25, "value": 3}, {"time": 0.6, "value": 2}])";
    const Imported straight = legacy(R"("scale": )" + list + "}");
    const Imported stepped =
        legacy(R"("scale": )" + list + R"(, "isStepped": true}, "alpha": {"start": 1, "end": 0},
        "color": {"isStepped": true, "list": [{"time": 0, "value": "#ff0000"}, {"time": 0.5, "value": "0x800000ff"}]})");
    for (const auto& [time, scale] : {std::pair(0.25, 2.0), {0.85, 2.5}, {1.9, 2.0}})
        CHECK(straight.first(time).size[0] == near(0.2 * scale));
    for (const auto& [time, scale] : {std::pair(0.49, 1.0), {0.51, 3.0}, {1.19, 3.0}, {1.21, 2.0}}) {
        const ParticleState p = stepped.first(time);
        CHECK(p.size[0] == near(0.2 * scale));
        CHECK(srgb_of(p) == near(time < 1 ? Vec(1, 0, 0) : Vec(0, 0, 1)));
        CHECK(p.color[3] == near(1 - time / 2, 0.003));
    }
    const Imported two_keys =
        legacy(R"("scale": {"list": [{"time": 0, "value": 1}, {"time": 1, "value": 3}], "isStepped": true})");
    CHECK(two_keys.first(1).size[0] == near(0.4));
}

TEST_CASE("the emitter's ease applies before a curve's ease, and either may overshoot") {
    const Imported effect = with_behaviors(
        behavior(
            "scale",
            R"("scale": {"list": [{"time": 0, "value": 1}, {"time": 1, "value": 3}], "ease": [{"s": 0, "cp": 0, "e": 1}]})") +
            behavior("moveSpeed",
                     R"("speed": {"list": [{"time": 0, "value": 0}, {"time": 1, "value": 100}]})"),
        R"("ease": [{"s": 0, "cp": 0.1, "e": 0.8}, {"s": 0.8, "cp": 1.6, "e": 1}])");
    const auto eased = [](double life) {
        const double u = life < 0.5 ? 2 * life : 2 * life - 1;
        return life < 0.5 ? 2 * u * (1 - u) * 0.1 + u * u * 0.8
                          : (1 - u) * (1 - u) * 0.8 + 2 * u * (1 - u) * 1.6 + u * u;
    };
    double distance_moved = 0;
    for (int substep = 1; substep < 2000; ++substep) {
        distance_moved += eased((substep - 0.5) / 2000) * 0.001;
        if (substep % 230 == 0) {
            const ParticleState p = effect.first(substep * 0.001);
            CHECK(p.size[0] == near(0.2 * (1 + 2 * std::pow(eased(substep / 2000.0), 2)), 0.002));
            CHECK(position(p) == near(Vec(distance_moved, 0, 0), 0.003));
        }
    }
}

TEST_CASE("with acceleration only the first speed counts, and maxSpeed caps it") {
    const Imported thrown =
        legacy(R"("speed": {"start": 300, "end": 0}, "startRotation": {"min": 270, "max": 270},
        "acceleration": {"x": 50, "y": 400})");
    const Imported capped = with_behaviors(
        behavior("moveAcceleration",
                 R"("minStart": 100, "maxStart": 100, "accel": {"x": 200, "y": 0}, "maxSpeed": 200)"));
    for (const double t : {0.5, 1.0, 1.7}) {
        CHECK(position(thrown.first(t)) == near(Vec(0.25 * t * t, 3 * t - 2 * t * t, 0), 1e-4));
        CHECK(position(capped.first(t)) == near(Vec(0.75 + 2 * (t - 0.5), 0, 0), 1e-3));
    }
}

TEST_CASE(
    "a rectangle is given by its corner, a circle is uniform in radius, and chains are uniform in length") {
    const auto box =
        legacy(large_wave + R"(, "spawnType": "rect", "spawnRect": {"x": 100, "y": 200, "w": 300, "h": 50})")
            .at(0);
    CHECK(is_uniform(box, [](const auto& p) { return (p.position[0] - 1) / 3; }));
    CHECK(is_uniform(box, [](const auto& p) { return (-p.position[1] - 2) / 0.5; }));

    const auto circle =
        legacy(large_wave + R"(, "spawnType": "circle", "spawnCircle": {"x": 0, "y": 100, "r": 200})").at(0);
    CHECK(is_uniform(circle, [](const auto& p) { return std::hypot(p.position[0], p.position[1] + 1) / 2; }));
    CHECK(
        is_uniform(circle, [](const auto& p) { return degrees_of(position(p) + Vec(0, 1, 0)) / 360 + 0.5; }));

    const auto chains = with_behaviors(behavior("spawnShape", R"("type": "polygonalChain", "data": [
        [{"x": 0, "y": 0}, {"x": 100, "y": 0}, {"x": 100, "y": 100}], [{"x": 500, "y": 0}, {"x": 700, "y": 0}]])"),
                                       large_wave)
                            .at(0);
    CHECK(is_uniform(chains, [](const auto& p) {
        return (p.position[0] < 2 ? p.position[0] - p.position[1] : p.position[0] - 3) / 4;
    }));
}

TEST_CASE("a ring adds its angle to the heading, and a burst spaces its headings") {
    const auto ring =
        legacy(large_wave + R"(, "spawnType": "ring", "spawnCircle": {"x": 0, "y": 0, "r": 200, "minR": 100},
        "speed": {"start": 100, "end": 100}, "startRotation": {"min": 90, "max": 90})")
            .at(0);
    CHECK(is_uniform(ring, [](const auto& p) { return length(position(p)) - 1; }));
    for (const ParticleState& p : std::span(ring).first(20))
        CHECK(velocity(p) == near(unit_vector(degrees_of(position(p)) - 90), 1e-4));

    const Imported fan =
        with_behaviors(behavior("spawnBurst", R"("start": 10, "spacing": 45, "distance": 50)") +
                           behavior("moveSpeedStatic", R"("min": 100, "max": 100)"),
                       R"("particlesPerWave": 3, "frequency": 0.5)");
    REQUIRE(fan.at(0.75).size() == 6);
    for (const ParticleState& p : fan.at(0.75))
        CHECK(position(p) == near(unit_vector(-10 - 45.0 * (p.id % 3)) * (0.5 + p.age), 1e-4));
    CHECK(
        is_uniform(legacy(large_wave + R"(, "spawnType": "burst", "particleSpacing": 0, "speed": 100)").at(1),
                   [](const auto& p) { return degrees_of(position(p)) / 360 + 0.5; }));
}

TEST_CASE("a path is followed along each particle's own heading") {
    const std::vector<std::pair<std::string, std::function<double(double)>>> paths{
        {"sin(x/10)*20", [](double x) { return std::sin(x / 10) * 20; }},
        {"-(x / 10) ** 2 / +4 - Math.PI * E",
         [](double x) { return -x * x / 400 - std::numbers::pi * std::numbers::e; }},
        {"hypot(x, 30, .4e2) - cbrt(-x) + max(1, log10(x + 1), 2) * sinh(x / 100 - 1)", [](double x) {
             return std::hypot(x, 50) + std::cbrt(x) +
                    std::max(std::log10(x + 1), 2.0) * std::sinh(x / 100 - 1);
         }}};
    for (const auto& [text, path] : paths) {
        const Imported effect =
            legacy(R"("speed": {"start": 150, "end": 50}, "startRotation": {"min": 0, "max": 360},
            "particlesPerWave": 4, "extraData": {"path": ")" +
                   text + "\"}");
        for (const double t : {0.4, 1.5}) {
            for (const ParticleState& p : effect.at(t)) {
                const double x = 150 * t - 25 * t * t, heading = degrees_of(velocity(p));
                CHECK(position(p) ==
                      near((unit_vector(heading) * x + unit_vector(heading - 90) * path(x)) / 100.0, 1e-3));
            }
        }
    }
    for (const std::string& text : {std::string("alert(1)"), std::string("5x +"), std::string(9000, '(')}) {
        const Imported effect =
            with_behaviors(behavior("movePath", R"("speed": 100, "path": ")" + text + "\""));
        CHECK(effect.reports("config.path\" is not imported"));
        CHECK(position(effect.first(1)) == near(Vec(1, 0, 0), 1e-4));
    }
}

TEST_CASE("a sprite rotates with its heading, its spin or its velocity") {
    // The sprite is 1 m long, and its leading half is red.
    const auto sprite_direction = [](const std::string& members, double time) {
        const Imported effect(pixi_file(members),
                              {{"arrow.png", blocks_png(4, {black, black, red, red}, 25)}},
                              {"--texture", "@arrow.png"});
        const ParticleState p = effect.first(time);
        const Picture picture = effect.picture(time);
        Vec sum(0);
        for (int y = 0; y < 64; ++y)
            for (int x = 0; x < 64; ++x)
                sum += (Vec(x - 31.5, 31.5 - y, 0) / 32.0 - position(p)) * pixel(picture, x, y).r;
        return std::pair(normalize(sum), velocity(p));
    };
    const std::string aimed = R"("speed": 10, "startRotation": {"min": 30, "max": 30})";
    CHECK(sprite_direction(aimed, 1).first == near(unit_vector(-30), 0.03));
    CHECK(sprite_direction(aimed + R"(, "noRotation": true)", 1).first == near(unit_vector(0), 0.03));
    CHECK(sprite_direction(aimed + R"(, "rotationSpeed": {"min": 40, "max": 40}, "rotationAcceleration": 60)",
                           1)
              .first == near(unit_vector(-100), 0.03));
    for (const std::string& members :
         {aimed + R"(, "acceleration": {"x": 0, "y": -40})",
          std::string(R"("speed": 10, "startRotation": {"min": 20, "max": 340})")}) {
        const auto [pointing, moving] = sprite_direction(members, 1);
        CHECK(pointing == near(normalize(moving), 0.03));
    }
}

TEST_CASE("blend modes and draw order match PixiJS") {
    const auto centre_color = [](const std::string& members) {
        return at(legacy(R"("scale": 5, )" + members).picture(1, "#404040"), 0, 0);
    };
    const std::string half = R"("color": "ff8000", "alpha": 0.5, "blendMode": )";
    CHECK(centre_color(half + R"("normal")") == near(Vec(160, 96, 32), 2));
    CHECK(centre_color(half + R"("ADD")") == near(Vec(192, 128, 64), 2));
    CHECK(centre_color(half + R"("multiply")") == near(Vec(64, 48, 32), 2));
    CHECK(centre_color(half + R"("screen")") == near(Vec(160, 112, 64), 2));
    const std::string two = R"("frequency": 1, "color": {"start": "ff0000", "end": "0000ff"}, "addAtBack": )";
    CHECK(centre_color(two + "false") == near(red, 2));
    CHECK(centre_color(two + "true") == near(Vec(127.5, 0, 127.5), 2));
}

TEST_CASE("a legacy key in a file with behaviours is named as such, with its replacement") {
    const Imported effect =
        with_behaviors(behavior("scale", R"("scale": {"start": 1, "end": 1, "minimumScaleMultiplier": 0.5})"),
                       R"("speed": {"start": 50, "end": 50}, "spawnCircle": {"x": 0, "y": 0, "r": 9})");
    for (const std::string key : {"speed", "spawnCircle", "behaviors[0].config.scale.minimumScaleMultiplier"})
        CHECK_MESSAGE(effect.reports('"' + key + "\" is not imported: it is a legacy key"), key);
    for (const char* replacement : {"\"moveSpeed\"", "\"torus\"", "\"minMult\""})
        CHECK_MESSAGE(effect.reports(replacement), replacement);
    CHECK(!effect.reports("unknown"));
    CHECK(Imported(pixi_file(R"("angle": {"min": 0, "max": 9})"))
              .reports("\"angle\" is not imported: it is a legacy key"));
    CHECK(position(effect.first(1)) == near(Vec(0, 0, 0)));
}

TEST_CASE("each PixiJS field that is not imported gets a warning") {
    const Imported effect =
        with_behaviors(behavior("glow", R"("size": 3)") + behavior("blendMode", R"("blendMode": "overlay")") +
                           behavior("alphaStatic", R"("alpha": 0.1)") +
                           behavior("alphaStatic", R"("alpha": 0.4, "beta": 1)"),
                       R"("emit": false, "autoUpdate": true, "spawnType": "ring", "pos": {"x": 1, "x": 2})");
    for (const char* named : {"\"glow\"", "\"overlay\"", "\"behaviors[2]\"", "\"behaviors[3].config.beta\"",
                              "\"emit\"", "\"spawnType\"", "\"pos.x\""})
        CHECK_MESSAGE(effect.reports(named), named);
    CHECK(!effect.reports("autoUpdate"));
    CHECK(effect.first(0).color[3] == near(0.4));
    CHECK(position(effect.first(0)) == near(Vec(0.02, 0, 0)));
}

} // namespace
} // namespace mote::test
