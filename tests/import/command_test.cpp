#include "import/conversion.hpp"
#include "import/imported.hpp"

#include <nlohmann/json.hpp>

#include <random>

namespace mote::test {
namespace {

const std::string fountain =
    R"({"lifetime": {"min": 1, "max": 1.5}, "frequency": 0.01, "pos": {"x": 300, "y": 0},
    "speed": {"start": 200, "end": 200}, "startRotation": {"min": 270, "max": 270}, "acceleration": {"x": 0, "y": 98.00000001},
    "color": {"start": "ff0000", "end": "ffff00"}, "alpha": {"start": 1, "end": 0}, "maxParticles": 500, "blendMode": "add"})";

TEST_CASE("the result is short, in metres, and framed") {
    const Imported effect(fountain, {}, {"--pixels-per-metre", "50"});
    const std::string text = effect.text();
    CHECK(text.substr(0, text.find("  \"scene\"")) == R"({
  "description": "Imported from source (PixiJS).",
  "emitters": [
    {
      "position": [6, 0, 0],
      "rate": 100,
      "bursts": [{ "count": 1 }],
      "lifetime": { "min": 1, "max": 1.5 },
      "speed": 4,
      "forces": [{ "type": "gravity", "acceleration": [0, -1.96, 0] }],
      "size": 1.28,
      "color": { "curve": [[0, "#ff0000"], [1, "#ffff0000"]], "interpolation": "srgb" },
      "rotation": 90,
      "render": { "facing": "velocity", "blend": "additive" }
    }
  ],
)");
    const Picture picture = picture_of(text, 2);
    CHECK(pixel(picture, 32, 12).r > 100);
    CHECK(pixel(picture, 32, 52).r > 100);
    CHECK(pixel(picture, 32, 0) + pixel(picture, 32, 63) == black);
    CHECK(contains(Imported(pixi_file(R"("color": "000000")")).text(), "\"background\""));
    for (const char* wrong : {"0", "-1", "nan", "many"})
        CHECK(Imported(fountain, {}, {"--pixels-per-metre", wrong}).outcome.status == 2);
}

TEST_CASE("encodings, line endings and number spellings do not change the result") {
    const auto utf16 = [](const std::string& ascii) {
        std::string bytes = "\xFF\xFE";
        for (const char c : ascii)
            bytes += {c, '\0'};
        return bytes;
    };
    for (const std::string& clean : {fountain, plist_file({{"speed", "50"}}), pex_file({{"speed", "50"}})}) {
        const std::string expected = Imported(clean).text();
        for (const std::string& saved :
             {"\xEF\xBB\xBF" + clean, utf16(clean), "\n " + replaced(clean, "\n", "\r\n")})
            CHECK(Imported(saved).text() == expected);
    }
    const std::string expected = Imported(pex_file({{"speed", "50"}})).text();
    for (const char* spelling : {"+50", " 50. ", "5E1", ".5e+2", "050.000"})
        CHECK(Imported(pex_file({{"speed", spelling}})).text() == expected);
    CHECK(Imported("// Mine\n" + replaced(fountain, "500,", R"("5e2", /* enough */)")).text() ==
          Imported(fountain).text());
}

TEST_CASE("decimal commas give the same result as points, with one warning") {
    // 1,250 alone would be ambiguous, but the other numbers show what a comma means in this file.
    const Settings points{
        {"angle", "-12.5"}, {"speed", "1.250"}, {"gravityy", "2.5e2"}, {"rotationIsDir", "1.00"}};
    Settings commas;
    for (const auto& [key, value] : points)
        commas[key] = replaced(value, ".", ",");
    for (const auto make_file : {plist_file, pex_file}) {
        const Imported effect(make_file(commas));
        CHECK(effect.text() == Imported(make_file(points)).text());
        CHECK(effect.reports(
            R"("angle" is "-12,5", which has a decimal comma and counts as -12.5; 4 numbers)"));
        CHECK(effect.outcome.errors.find("warning") == effect.outcome.errors.rfind("warning"));
    }
    const std::string expected = Imported(fountain).text();
    for (const char* spelling : {R"("0,01")", "0,01", "0,010", "/* \" */ 1,0e-2", "// \"\n0,01"}) {
        const Imported effect(replaced(fountain, "0.01", spelling));
        CHECK(effect.text() == expected);
        CHECK(effect.reports("decimal comma and counts as 0.01"));
    }
    const Imported list(pixi_file(R"("color": "ff0000", "note: 1,5": [1,5])"));
    CHECK(list.reports("\"note: 1,5\" is not imported"));
    CHECK(!list.reports("decimal comma"));
}

nlohmann::json camera_of(const Imported& effect) {
    return nlohmann::json::parse(effect.text()).at("scene").at("camera");
}

TEST_CASE("particles that travel far off the screen are framed as one screen around their emitter") {
    // The particles fall 25,000 pixels from a line that is 600 pixels wide.
    const std::string rain = plist_file({{"maxParticles", "400"},
                                         {"particleLifespan", "10"},
                                         {"gravityy", "-500"},
                                         {"sourcePositionVariancex", "300"}});
    for (const int pixels_per_metre : {100, 10}) {
        const nlohmann::json camera =
            camera_of(Imported(rain, {}, {"--pixels-per-metre", std::to_string(pixels_per_metre)}));
        const double height = camera.at("height").get<double>() * pixels_per_metre;
        CHECK(height == near(1200, 120));
        CHECK(camera.at("target").at(0).get<double>() * pixels_per_metre == near(0, 100));
        const double top = camera.at("target").at(1).get<double>() * pixels_per_metre + height / 2;
        CHECK(top == near(100, 100));
    }
}

TEST_CASE("the camera shows more than a screen for large sprites or a large spawn area") {
    const Imported large(plist_file({{"startParticleSize", "3000"}, {"finishParticleSize", "3000"}}));
    CHECK(camera_of(large).at("height").get<double>() == near(33, 3));
    // A screen at the centre of this ring would be empty.
    const Imported ring(pixi_file(R"("particlesPerWave": 200, "spawnType": "ring",
                                     "spawnCircle": {"x": 0, "y": 0, "r": 2000, "minR": 2000})"));
    CHECK(camera_of(ring).at("height").get<double>() == near(45, 5));
}

TEST_CASE("an invalid or unrelated file is an error with a position, and nothing is written") {
    const std::vector<std::pair<std::string, const char*>> cases{
        {"", "is empty"},
        {"```json\n" + fountain + "\n```", "Markdown code fence"},
        {blocks_png(1, {red}), "not an effect"},
        {R"({"name": "a package", "scale": 2})", "not an effect"},
        {"<plist><dict><key>frames</key><dict/></dict></plist>", "not an effect"},
        {R"({"emitters": [{"rate": 5}]})", "nothing to import"},
        {replaced(fountain, "\"lifetime\"", "\"life\""), "\"lifetime\" is missing"},
        {replaced(fountain, "ffff00", "yellow"), "source:3:41: error: \"color.end\""},
        {replaced(fountain, "0.01", "[]"), "\"frequency\" is not a number"},
        {pixi_file(R"("particlesPerWave": 1e9, "maxParticles": 1e9)"), "limit"},
        {behaviors_file(behavior("spawnShape", R"("type": "star", "data": {})")), "\"star\""},
        {pex_file({{"speed", "1,500"}}), "Write 1.5 or 1500."},
        {replaced(fountain, "500,", "1,000,"), "Write 1 or 1000."},
        {pex_file({{"speed", "1,500.5"}}), "\"speed\" is \"1,500.5\", not a number"},
        {pex_file({{"speed", "1,2,3"}}), "not a number"},
        {pex_file({{"speed", "1,"}}), "not a number"},
        {plist_file({{"speed", "nan"}}), "\"speed\""},
        {plist_file({{"emitterType", "2"}}), "\"emitterType\""},
        {replaced(plist_file({}), "<real>20</real>", ""), "do not alternate"},
        {std::string(limits::effect_file_bytes + 1, ' '), "16 MiB"}};
    for (const auto& example : cases) {
        const Imported effect(example.first);
        INFO(effect.outcome.errors);
        CHECK(effect.was_refused());
        CHECK(effect.reports(example.second));
    }
}

TEST_CASE("XML entities are not expanded") {
    const std::string doctype = R"(<!DOCTYPE x [<!ENTITY fast "50"><!ENTITY art SYSTEM "name.txt">]>)";
    const Imported number(doctype + pex_file({{"speed", "&fast;"}}));
    CHECK(number.was_refused());
    CHECK(number.reports("\"&fast;\""));
    const Imported name(doctype + pex_file({{"textureFileName", "&art;"}}), {{"name.txt", "white.png"}});
    CHECK(name.reports("\"&art;\", which is missing"));
}

TEST_CASE("a truncated file is rejected, and one with extreme numbers is rejected or compiles") {
    const TemporaryFolder folder;
    importing::TextureFinder textures;
    std::mt19937 random(7);
    const std::array extreme{"0", "-1", "1e-30", "1e30", "-1e30", "1e9", "0.5", "2"};
    const Settings moving{
        {"speed", "5"}, {"radialAcceleration", "5"}, {"particleLifespanVariance", "1"}, {"angle", "5"}};
    for (const std::string& complete : {fountain, plist_file(moving), pex_file(moving)}) {
        for (size_t size = 0; size < complete.size(); ++size)
            REQUIRE(importing::Conversion(folder.write("cut", complete.substr(0, size)), textures, 100)
                        .has_errors());
        for (int round = 0; round < 25; ++round) {
            std::string text = complete;
            const size_t start = text.find_first_of("0123456789", random() % text.find_last_of("0123456789"));
            text.replace(start, text.find_first_not_of("0123456789.", start) - start,
                         extreme[random() % extreme.size()]);
            INFO(text);
            const importing::Conversion conversion(folder.write("odd", text), textures, 100);
            CHECK((conversion.has_errors() ||
                   compile_text(conversion.text("builtin:soft"), "odd.json").program != nullptr));
        }
    }
}

TEST_CASE("nothing is overwritten without --force, and a source file never is") {
    const Imported::Files older{{"out/effect.json", "mine"}};
    const Imported kept(plist_file({}), older);
    CHECK(kept.outcome.status == 2);
    CHECK(bytes_of(kept.path()) == "mine");
    CHECK(!file_exists(kept.folder.path("out/white.png")));
    CHECK(bytes_of(Imported("{", older, {"--force"}).path()) == "mine");

    const Imported forced(plist_file({}), older, {"--force"});
    CHECK(!forced.at(1).empty());
    for (const char* input : {"source", "out/../source", "white.png"}) {
        const std::string path = forced.folder.path(input), before = bytes_of(path);
        CHECK(run({"mote", "import", forced.folder.path("source"), "-o", path, "--force"}).status == 2);
        CHECK(bytes_of(path) == before);
    }
}

TEST_CASE("a folder is imported as a batch, and a failing file does not stop the others") {
    const TemporaryFolder folder;
    create_directories(native_path(folder.path("deep")));
    folder.write("fire.pex", pex_file({}));
    folder.write("fire.plist", plist_file({}));
    folder.write("deep/spray.txt", fountain);
    folder.write("cut.json", fountain.substr(0, 90));
    folder.write("package.json", "{}");
    const std::vector<std::string> command{"mote", "import", folder.path(), "-o", folder.path("out")};
    const Outcome first = run(command);
    CHECK(first.status == 1);
    CHECK(contains(first.output, "imported: 3, failed: 1, warnings: 3, other files skipped: 1"));
    for (const char* name : {"out/fire.json", "out/fire-plist.json", "out/deep/spray.json"})
        CHECK(compile_file(folder.path(name)).program != nullptr);
    CHECK(contains(run(command).output, "imported: 0, failed: 4"));
    CHECK(run({"mote", "import", folder.path("out"), "-o", folder.path("again")}).status == 2);

    CHECK(run({"mote", "import", folder.path("fire.pex"), "-o", folder.path("deep")}).status == 0);
    CHECK(file_exists(folder.path("deep/fire.json")));
}

CORPUS_TEST("every effect of the corpus imports, compiles and emits") {
    const std::vector<std::pair<std::string, size_t>> sets{
        {"pd-zame", 15},       {"pex-flixel", 1},           {"pex-starling", 4},     {"pex-urho", 2},
        {"plist-cocos2d", 15}, {"pixi-editor/effects", 20}, {"pixi-v4/effects", 27}, {"pixi-v5/effects", 28}};
    for (const auto& set : sets) {
        const std::string sources = corpus_folder(set.first);
        const TemporaryFolder folder;
        const Outcome outcome = run({"mote", "import", sources, "-o", folder.path()});
        INFO(set.first, outcome.errors);
        CHECK(outcome.status == 0);
        CHECK(!contains(outcome.errors, "missing or unusable"));
        const std::vector<std::string> results = files_in(folder.path(), ".json");
        CHECK(results.size() == set.second);
        for (const std::string& path : results) {
            Run playing(bytes_of(path), path);
            CHECK_MESSAGE((!playing.at(0.11).empty() || !playing.at(1).empty()), path);
        }
    }
}

} // namespace
} // namespace mote::test
