#include "import/imported.hpp"

#include <bit>
#include <random>

// The expected values follow the equations of cocos2d-x for a plist, and of Starling for a pex.
namespace mote::test {
namespace {

std::string designer_json(const Settings& settings) {
    std::string text = "{";
    for (const auto& [key, value] : with_defaults(settings))
        text += fmt::format("\"{}\": {},\n", key, key.starts_with("texture") ? '"' + value + '"' : value);
    return text + "}";
}

std::string binary_plist(const Settings& given) {
    const auto big_endian = [](uint64_t value, int size) {
        std::string bytes;
        while (size-- > 0)
            bytes += static_cast<char>(value >> (8 * size));
        return bytes;
    };
    const auto ascii = [&](const std::string& text) {
        return "\x5F\x10" + big_endian(text.size(), 1) + text;
    };
    const Settings settings = with_defaults(given);
    std::vector<std::string> objects{"\xDF\x10" + big_endian(settings.size(), 1)};
    for (size_t i = 1; i <= 2 * settings.size(); ++i)
        objects[0] += big_endian(i, 1);
    for (const auto& setting : settings)
        objects.push_back(ascii(setting.first));
    for (const auto& [key, value] : settings)
        objects.push_back(key.starts_with("texture") ? ascii(value)
                          : contains(value, ".")
                              ? big_endian(0x23, 1) + big_endian(std::bit_cast<uint64_t>(std::stod(value)), 8)
                              : "\x13" + big_endian(std::stoll(value), 8));
    std::string file = "bplist00", table;
    for (const std::string& object : objects) {
        table += big_endian(file.size(), 2);
        file += object;
    }
    return file + table + big_endian(0x0201, 8) + big_endian(objects.size(), 8) + big_endian(0, 8) +
           big_endian(file.size(), 8);
}

// About 4000 are alive after 1 s.
Settings with_many_particles(Settings settings) {
    settings["maxParticles"] = "8000";
    return settings;
}

TEST_CASE("a plist, a binary plist and JSON give the same effect") {
    const Settings settings{
        {"speed", "120.5"}, {"angle", "-30"}, {"gravityy", "-90"}, {"finishColorRed", "0.25"}};
    const Imported plist(plist_file(settings));
    CHECK(plist.outcome.errors.empty());
    CHECK(Imported(designer_json(settings)).text() == plist.text());
    const std::string binary = binary_plist(settings);
    CHECK(Imported(binary).text() == plist.text());
    for (const size_t size : {size_t{8}, size_t{50}, binary.size() - 1})
        CHECK(Imported(binary.substr(0, size)).was_refused());
}

TEST_CASE("gravity mode matches a brute-force integration, in each convention of axes") {
    std::mt19937 random(3);
    const auto random_int = [&](int limit) { return static_cast<int>(random() % (2 * limit + 1)) - limit; };
    for (int round = 0; round < 12; ++round) {
        const bool is_pex = round % 2 == 0;
        const int flipped = round % 4 < 2 ? 1 : -1;
        const int angle = random_int(360), speed = 250 + random_int(50), radial = random_int(60),
                  tangential = random_int(90), x = random_int(60), y = random_int(60);
        Settings settings;
        for (const auto& [key, value] : {std::pair("angle", angle),
                                         {"speed", speed},
                                         {"radialAcceleration", radial},
                                         {"tangentialAcceleration", tangential},
                                         {"gravityx", x},
                                         {"gravityy", y},
                                         {"yCoordFlipped", flipped}})
            settings[key] = std::to_string(value);
        const Imported effect(is_pex ? pex_file(settings) : plist_file(settings));
        INFO(effect.text());
        for (const double time : {0.4, 1.0, 1.8}) {
            const ParticleState p = effect.first(time);
            Vec location(0), speed_vector = unit_vector(angle) * double(speed);
            const double substep = p.age / 20'000;
            for (int i = 0; i < 20'000; ++i) {
                const Vec out = i == 0 ? Vec(0) : normalize(location);
                speed_vector +=
                    (Vec(x, y, 0) + out * double(radial) + Vec(-out.y, out.x, 0) * double(tangential)) *
                    substep;
                location += speed_vector * (is_pex ? substep : substep * flipped);
            }
            CHECK(position(p) == near(location * Vec(1, is_pex ? flipped : 1, 1) / 100.0, 2e-3));
        }
    }
}

TEST_CASE("in radius mode a particle lies opposite its angle, and goes from maxRadius to minRadius") {
    Settings settings{
        {"emitterType", "1"}, {"angle", "30"},  {"rotatePerSecond", "100.5"},     {"maxRadius", "50"},
        {"minRadius", "200"}, {"speed", "999"}, {"sourcePositionVariancex", "99"}};
    const auto check = [](const std::string& file, double up, double rate, double end) {
        const Imported effect(file);
        for (const double time : {0.35, 1.9}) {
            REQUIRE(!effect.at(time).empty());
            for (const ParticleState& p : effect.at(time))
                CHECK(position(p) ==
                      near(-unit_vector(30 + rate * p.age) * Vec(1, up, 1) * std::lerp(0.5, end, p.age / 2.0),
                           1e-4));
        }
    };
    check(plist_file(settings), 1, 100.5, 2);
    check(pex_file(settings), -1, 100.5, 2);
    settings.insert({{"yCoordFlipped", "-1"}, {"configName", "swirl"}});
    settings["minRadius"] = "-1";
    check(plist_file(settings), -1, 100, 0.5);
}

TEST_CASE("each variance is a half range with an independent random number") {
    const auto particles = Imported(plist_file(with_many_particles({{"angle", "90"},
                                                                    {"angleVariance", "-20"},
                                                                    {"speed", "100"},
                                                                    {"speedVariance", "50"},
                                                                    {"particleLifespanVariance", "0.5"},
                                                                    {"sourcePositionVariancex", "30"},
                                                                    {"sourcePositionVariancey", "10"},
                                                                    {"startParticleSizeVariance", "5"},
                                                                    {"finishParticleSize", "-1"},
                                                                    {"startColorRed", "0.5"},
                                                                    {"startColorVarianceRed", "0.25"},
                                                                    {"finishColorGreen", "0.5"},
                                                                    {"finishColorVarianceGreen", "0.5"}})))
                               .at(1);
    const auto life = [](const ParticleState& p) { return double{p.age} / p.lifetime; };
    std::vector<ParticleState> aged = particles;
    std::erase_if(aged, [](const ParticleState& p) { return p.age < 0.1; });
    const std::vector<Measure> measures{
        [](const auto& p) { return (degrees_of(velocity(p)) - 70) / 40; },
        [](const auto& p) { return length(velocity(p)) - 0.5; },
        [](const auto& p) { return p.lifetime - 1.5; },
        [](const auto& p) { return (p.position[0] - p.velocity[0] * p.age) / 0.6 + 0.5; },
        [](const auto& p) { return (p.position[1] - p.velocity[1] * p.age) / 0.2 + 0.5; },
        [](const auto& p) { return (p.size[0] - 0.05) / 0.1; },
        [&](const auto& p) { return ((srgb_of(p).r - life(p)) / (1 - life(p)) - 0.25) / 0.5; },
        [&](const auto& p) { return (srgb_of(p).g - 1 + life(p)) / life(p); }};
    for (size_t i = 0; i < measures.size(); ++i) {
        CAPTURE(i);
        CHECK(is_uniform(aged, measures[i]));
        for (size_t j = 0; j < i; ++j)
            CHECK(std::abs(correlation(aged, measures[i], measures[j])) < 0.07);
    }
}

TEST_CASE("size and colour are linear from start to finish, and clamped as in each runtime") {
    const Settings settings{{"startParticleSize", "40"}, {"finishParticleSize", "-20"},
                            {"startColorRed", "2"},      {"finishColorRed", "0"},
                            {"finishColorGreen", "0.2"}, {"finishColorAlpha", "0"}};
    const Imported cocos(plist_file(settings)), starling(pex_file(settings));
    for (const double time : {0.3, 0.9, 1.7}) {
        const ParticleState square = cocos.first(time + 0.1), rectangle = starling.first(time);
        const double life = time / 2;
        CHECK(Vec(square.size[0], square.size[1], 0) == near(Vec(0.4, 0.4, 0) * (1 - life)));
        CHECK(Vec(rectangle.size[0], rectangle.size[1], 0) ==
              near(Vec(1, 0.5, 0) * std::lerp(0.4, 0.001, life)));
        CHECK(srgb_of(square) == near(Vec(1 - life, 1 - 0.8 * life, 1), 0.004));
        CHECK(srgb_of(rectangle) == near(Vec(std::min(2 - 2 * life, 1.0), 1 - 0.8 * life, 1), 0.004));
        CHECK(square.color[3] == near(1 - life, 0.003));
    }
}

TEST_CASE("maxParticles and the mean lifetime set the rate") {
    const auto count = [](const std::string& file, double time) {
        return static_cast<double>(Imported(file).at(time).size());
    };
    for (const auto& [time, cocos, starling] :
         {std::tuple(0.05, 0, 1), {1.05, 10, 10}, {1.06, 10, 11}, {5.01, 20, 19}}) {
        CHECK(count(plist_file({}), time) == cocos);
        CHECK(count(pex_file({}), time) == starling);
    }
    CHECK(count(plist_file({{"duration", "0.55"}}), 1.5) == 5);
    CHECK(count(plist_file({{"emissionRate", "100"}}), 0.105) == 10);
    CHECK(count(plist_file({{"emissionRate", "100"}}), 1) == 20);

    // With a mean lifetime of 0 the pool fills at once, and half of the particles get a lifetime of 0.
    Settings flood{{"maxParticles", "1000"}, {"particleLifespan", "0"}, {"particleLifespanVariance", "1"}};
    // Then 1/30 of the live particles die in each frame, and replacing them takes twice as many free slots.
    CHECK(count(plist_file(flood), 1) == near(1000 / (1 + 2 / 30.0), 25));
    flood["duration"] = "0.01";
    CHECK(count(plist_file(flood), 0.01) == near(495, 60));
    CHECK(count(plist_file(flood), 0.5) == near(250, 55));
}

TEST_CASE(
    "a sprite rotates clockwise from rotationStart to rotationEnd, or starts along its initial direction") {
    const auto points_toward = [](Settings settings, double degrees) {
        settings.insert({{"maxParticles", "1"},
                         {"startParticleSize", "100"},
                         {"finishParticleSize", "100"},
                         {"textureFileName", "arrow.png"},
                         {"rotationStart", "20"},
                         {"rotationEnd", "160"}});
        const Picture picture =
            Imported(plist_file(settings), {{"arrow.png", blocks_png(2, {green, red}, 32)}}).picture(3);
        const Vec left = unit_vector(degrees + 75) * 0.4, right = unit_vector(degrees - 75) * 0.4;
        return at(picture, left.x, left.y) == red && at(picture, right.x, right.y) == red &&
               at(picture, -left.x, -left.y) == green;
    };
    CHECK(points_toward({}, -90));
    CHECK(points_toward({{"rotationIsDir", "1"}, {"speed", "0.1"}, {"angle", "45"}}, 45 - 70));
}

TEST_CASE("blend factors give what OpenGL does with a premultiplied texture") {
    const std::array<uint8_t, 4> texel{255, 255, 255, 153};
    const double texture_alpha = 0.6, alpha = 0.4 * texture_alpha;
    const Vec source = Vec(255, 127.5, 0) * texture_alpha, behind(64);
    const std::vector<std::tuple<int, int, Vec>> pairs{{1, 771, source * 0.4 + behind * (1 - alpha)},
                                                       {770, 1, source * alpha + behind},
                                                       {770, 772, source * alpha + behind},
                                                       {1, 1, source + behind},
                                                       {772, 771, source + behind * (1 - alpha)},
                                                       {0, 771, behind * (1 - alpha)},
                                                       {1, 769, source + behind * (1.0 - source / 255.0)}};
    for (const auto& [from, to, expected] : pairs) {
        Settings settings{{"blendFuncSource", std::to_string(from)},
                          {"blendFuncDestination", std::to_string(to)},
                          {"maxParticles", "1"},
                          {"textureFileName", "veil.png"},
                          {"startParticleSize", "100"}};
        for (const std::string end : {"startColor", "finishColor"})
            settings.insert({{end + "Green", "0.5"}, {end + "Blue", "0"}, {end + "Alpha", "0.4"}});
        const Imported effect(plist_file(settings), {{"veil.png", encode_png(1, 1, 4, texel.data())}});
        INFO(effect.text());
        CHECK(effect.outcome.errors.empty());
        CHECK(at(effect.picture(2.5, "#404040"), 0, 0) == near(expected, 2));
    }
}

TEST_CASE("the quirks of other editors are accepted, reported or rejected") {
    const Imported placeholders(plist_file({{"speed", "100"}, {"maxRadius", "__maxRadius__"}}));
    CHECK((placeholders.outcome.errors.empty() && placeholders.first(1).velocity[0] == 1));
    CHECK(Imported(plist_file({{"speed", "__speed__"}})).was_refused());
    CHECK(Imported(designer_json({{"yCoordFlipped", "-1"}})).reports("Solar2D"));
    CHECK(Imported(plist_file({{"duration", "0.05"}})).reports("too short to spawn"));
    CHECK(Imported(R"({"emitterType": 0, "maxParticles": 9, "lifespan": 700, "emitAngle": 270})")
              .was_refused());
}

TEST_CASE("each Particle Designer field that is not imported gets a warning") {
    const Imported effect(plist_file({{"blendFuncSource", "771"},
                                      {"blendFuncDestination", "768"},
                                      {"positionType", "2"},
                                      {"sparkle", "1"},
                                      {"sourcePositionx", "160"},
                                      {"sourcePositiony", "240"}}));
    for (const char* named : {"\"blendFuncSource\"", "\"positionType\"", "\"sparkle\""})
        CHECK_MESSAGE(effect.reports(named), named);
    CHECK(contains(effect.text(), "sourcePosition, (160, 240)"));
    CHECK(position(effect.first(1)) == near(Vec(0)));
}

} // namespace
} // namespace mote::test
