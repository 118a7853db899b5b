#include "assets/image.hpp"
#include "export/sinks.hpp"
#include "format/files.hpp"
#include "support/gl_harness.hpp"
#include "support/process.hpp"

#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

namespace mote::test {
namespace {

std::string bytes_of(const std::string& path) { return read_file(path, 1 << 26).bytes; }

// A red square that crosses the picture from left to right in its one second: a metre is 16 pixels.
struct Studio : TemporaryFolder {
    const std::string effect =
        write("e.json",
              one_emitter(
                  R"("bursts": [{"count": 1}], "position": [-0.75, 0, 0], "direction": [1, 0, 0], "speed": 2,
        "size": 0.5, "color": "#f00", "render": {"texture": "builtin:square"})",
                  R"("scene": {"camera": {"height": 2}, "background": "#00f"})"));

    std::vector<std::string> call(const std::string& output, const std::vector<std::string>& options,
                                  const std::string& of = "") const {
        std::vector<std::string> words{"mote",   "render", of.empty() ? effect : of, "-o", path(output),
                                       "--size", "32x32"};
        words.insert(words.end(), options.begin(), options.end());
        return words;
    }
    void render(const std::string& output, const std::vector<std::string>& options,
                const std::string& of = "") const {
        const Outcome outcome = run(call(output, options, of));
        REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    }
    // As ffmpeg reads it: RGBA, frame after frame.
    std::string decoded(const std::string& name) const {
        std::vector<std::string> words{"ffmpeg",   "-loglevel", "error",       "-i",
                                       path(name), "-vsync",    "passthrough", "-f",
                                       "rawvideo", "-pix_fmt",  "rgba",        "-"};
        if (name.ends_with(".webm")) // Its own decoder leaves out the alpha.
            words.insert(words.begin() + 1, {"-c:v", "libvpx-vp9"});
        return run(words).output;
    }
    size_t file_count() const {
        return static_cast<size_t>(std::distance(std::filesystem::directory_iterator(path()), {}));
    }
};

double level(const std::string& rgba, size_t pixel, size_t channel) {
    return static_cast<uint8_t>(rgba.at(pixel * 4 + channel));
}
Vec color(const std::string& rgba, size_t pixel) {
    return {level(rgba, pixel, 0), level(rgba, pixel, 1), level(rgba, pixel, 2)};
}

TEST_CASE("a GIF and a video show each frame at its time") {
    const Studio studio;
    for (const char* name : {"a.gif", "-b; $(c).mp4", "c.webm"}) {
        INFO(name);
        studio.render(name, {"--fps", "4"});
        const std::string frames = studio.decoded(name);
        REQUIRE(frames.size() == 4 * 32 * 32 * 4);
        for (size_t frame = 0; frame < 4; ++frame) {
            CHECK(color(frames, (frame * 32 + 16) * 32 + 4 + 8 * frame) ==
                  near(Vec(255, 0, 0), name[0] == 'a' ? 0 : 12));
            CHECK(color(frames, (frame * 32 + 2) * 32 + 16) == near(Vec(0, 0, 255), name[0] == 'a' ? 0 : 12));
        }
    }
}

TEST_CASE("a transparent GIF, MOV or WebM is clear around each frame's square, and keeps none of the last") {
    const Studio studio;
    for (const std::string name : {"a.gif", "a.mov", "a.webm"}) {
        INFO(name);
        const double loss = name == "a.webm" ? 12 : 0;
        studio.render(name, {"--fps", "4", "--transparent"});
        const std::string frames = studio.decoded(name);
        REQUIRE(frames.size() == 4 * 32 * 32 * 4);
        for (size_t frame = 0; frame < 4; ++frame) {
            const size_t row = (frame * 32 + 16) * 32;
            CHECK(color(frames, row + 4 + 8 * frame) == near(Vec(255, 0, 0), loss));
            for (size_t place = 0; place < 4; ++place)
                CHECK(level(frames, row + 4 + 8 * place, 3) == near(place == frame ? 255 : 0, loss));
        }
    }
    CHECK(run(studio.call("a.mp4", {"--transparent"})).status == 2);
}

TEST_CASE("a transparent video keeps partial alpha, and the pixels that make its sides even are clear") {
    const Studio studio;
    const std::string veil = studio.write(
        "veil.json",
        one_emitter(
            R"("bursts": [{"count": 1}], "speed": 0, "size": 1, "color": [1, 1, 1, 0.2159], "render": {"texture": "builtin:square"})",
            R"("scene": {"camera": {"height": 2}})"));
    for (const auto& [name, side] : {std::pair("a.mov", size_t{31}), std::pair("a.webm", size_t{32})}) {
        REQUIRE(run({"mote", "render", veil, "-o", studio.path(name), "--size", "31x31", "--fps", "1",
                     "--transparent"})
                    .status == 0);
        const std::string frame = studio.decoded(name);
        REQUIRE(frame.size() == side * side * 4);
        CHECK(level(frame, 15 * side + 15, 3) == near(128, 4)); // That much light is 128 in sRGB.
        CHECK(level(frame, 15 * side + side - 1, 3) == near(0, 4));
        CHECK(level(frame, (side - 1) * side + 15, 3) == near(0, 4));
    }
}

TEST_CASE("a progress bar shows on a terminal, and nowhere else") {
    const Studio studio;
    std::vector<std::string> call = studio.call("a.gif", {"--fps", "2"});
    CHECK(run(call).errors.empty());

    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
    call[0] = program_path("mote");
    call.insert(call.begin(), {"sh", "-c", R"(exec "$@" 2> "$0")", ptsname(terminal)});
    REQUIRE(run(call).status == 0);
    std::string shown;
    for (char c = 0; read(terminal, &c, 1) == 1;)
        shown += c;
    close(terminal);
    CHECK(shown == "\r[                              ] 0 of 2 frames"
                   "\r[===============               ] 1 of 2 frames"
                   "\r[==============================] 2 of 2 frames\r\n");
}

TEST_CASE("a sheet holds the frames where its atlas says") {
    const Studio studio;
    studio.render("e.png", {"--sheet", "--fps", "4", "--columns", "3", "--transparent"});
    const auto atlas = nlohmann::json::parse(bytes_of(studio.path("e.atlas.json")));
    CHECK(atlas["meta"]["image"] == "e.png");
    CHECK(atlas["meta"]["size"] == nlohmann::json{{"w", 96}, {"h", 64}});
    const std::string sheet = studio.decoded("e.png");
    REQUIRE(atlas["animations"]["e"].size() == 4);
    for (size_t frame = 0; frame < 4; ++frame) {
        const auto& cell = atlas["frames"][atlas["animations"]["e"][frame].get<std::string>()]["frame"];
        const size_t corner = cell["y"].get<size_t>() * 96 + cell["x"].get<size_t>();
        CHECK(color(sheet, corner + 16 * 96 + 4 + 8 * frame) == Vec(255, 0, 0));
        CHECK(level(sheet, corner, 3) == 0);
    }
}

TEST_CASE("a sheet that cannot be written is refused before its frames are drawn") {
    const Studio studio;
    const Process exporting(
        studio.call("missing/e.png", {"--sheet", "--duration", "1000", "--supersample", "8"}));
    CHECK(eventually([&] { return contains(exporting.errors(), "cannot write"); }));
}

TEST_CASE("a part of a sequence has the pixels of the whole run") {
    const Studio studio;
    const std::string fire = studio.path("fire.json");
    REQUIRE(run({"mote", "new", fire}).status == 0);
    const std::vector<std::string> options{"--duration",    "1", "--fps",        "7", "--loop",
                                           "--supersample", "2", "--transparent"};
    studio.render("all_##.png", options, fire);
    for (const char* range : {"2:4", "6:6"}) {
        std::vector<std::string> part = options;
        part.insert(part.end(), {"--frames", range});
        studio.render("part_##.png", part, fire);
    }
    for (const std::string frame : {"02", "03", "04", "06"})
        CHECK(bytes_of(studio.path("part_" + frame + ".png")) ==
              bytes_of(studio.path("all_" + frame + ".png")));
    CHECK(studio.file_count() == 2 + 7 + 4);
    CHECK(bytes_of(studio.path("all_02.png")) != bytes_of(studio.path("all_03.png")));

    // A loop's first frame is the one that would follow its last.
    studio.render("loop_#.png", {"--time", "0", "--duration", "0.5", "--fps", "4", "--loop"});
    CHECK(color(studio.decoded("loop_0.png"), 16 * 32 + 20) == Vec(255, 0, 0));
}

TEST_CASE("a transparent picture composites to what is drawn over black, and over white") {
    const Studio studio;
    const auto effect_on = [&](const std::string& background) {
        return studio.write("soft.json", R"({"emitters": [
            {"bursts": [{"count": 1}], "position": [-0.5, 0, 0], "size": 1, "color": [0.2, 0.2, 0.2, 0.7]},
            {"bursts": [{"count": 1}], "position": [0.5, 0, 0], "size": 1, "color": [0.6, 0.6, 0.6], "render": {"blend": "additive"}}],
            "scene": {"camera": {"height": 2}, "background": ")" +
                                             background + "\"}}");
    };
    studio.render("clear.png", {"--time", "0", "--transparent"}, effect_on("#0f0"));
    const std::string clear = studio.decoded("clear.png");
    for (const double behind : {0, 255}) {
        studio.render("opaque.png", {"--time", "0"}, effect_on(behind == 0 ? "#000" : "#fff"));
        const std::string opaque = studio.decoded("opaque.png");
        // Nothing can be brighter than white, so there only the covering one can match.
        for (size_t pixel = 16 * 32; pixel < 16 * 32 + (behind == 0 ? 32 : 16); ++pixel) {
            const double alpha = level(clear, pixel, 3) / 255;
            CHECK(color(clear, pixel) * alpha + behind * (1 - alpha) == near(color(opaque, pixel), 3));
        }
    }
}

TEST_CASE("supersampling takes the mean in linear light") {
    const Picture checks{2, 2, {255, 0, 0, 0, 0, 0, 0, 0, 0, 255, 0, 0}};
    CHECK(pixel(exporting::downsample_and_blend(checks, checks, 0, 2), 0, 0) ==
          near(encoded({0.5, 0, 0}), 0.5));
}

TEST_CASE("an export that is interrupted or fails leaves no new file, and the older one whole") {
    const Studio studio;
    for (const char* name : {"old.gif", "old.mp4"}) {
        studio.write(name, "older");
        const size_t files = studio.file_count();
        Process exporting(studio.call(name, {"--duration", "10000"}));
        REQUIRE(eventually([&] { return studio.file_count() > files; }));
        exporting.signal(SIGINT);
        CHECK(exporting.wait() == 128 + SIGINT);
        CHECK(studio.file_count() == files);
        CHECK(bytes_of(studio.path(name)) == "older");
    }
    std::vector<std::string> without_ffmpeg = studio.call("old.mp4", {});
    without_ffmpeg[0] = program_path("mote");
    without_ffmpeg.insert(without_ffmpeg.begin(), {"env", "PATH=" + studio.path()});
    const Outcome outcome = run(without_ffmpeg);
    CHECK((outcome.status == 2 && contains(outcome.errors, "ffmpeg")));
    CHECK(studio.file_count() == 3);
}

TEST_CASE("an export under nohup goes on through a hang-up") {
    const Studio studio;
    std::vector<std::string> call = studio.call("#.png", {"--duration", "10000"});
    call[0] = program_path("mote");
    call.insert(call.begin(), "nohup");
    const Process exporting(call);
    REQUIRE(eventually([&] { return studio.file_count() > 1; }));
    exporting.signal(SIGHUP);
    const size_t files = studio.file_count();
    CHECK(eventually([&] { return studio.file_count() > files + 5; }));
}

TEST_CASE("when ffmpeg fails or is interrupted too, the export says so and leaves no file") {
    const Studio studio;
    const auto with_ffmpeg = [&](const std::string& script) {
        std::filesystem::permissions(studio.write("bin/ffmpeg", "#!/bin/sh\n" + script),
                                     std::filesystem::perms::owner_all);
        std::vector<std::string> call = studio.call("a.mp4", {"--duration", "10"});
        call[0] = program_path("mote");
        call.insert(call.begin(), {"env", "PATH=" + studio.path("bin")});
        return run(call);
    };
    const Outcome failed = with_ffmpeg("exit 1");
    CHECK((failed.status == 2 && contains(failed.errors, "ffmpeg stopped")));
    const Outcome interrupted = with_ffmpeg("kill -TERM $PPID; exit 255");
    CHECK((interrupted.status == 128 + SIGTERM && interrupted.errors.empty()));
    CHECK(studio.file_count() == 2);
}

TEST_CASE("new writes an effect with all that it uses, and never overwrites") {
    const Studio studio;
    const std::string before = bytes_of(studio.effect);
    CHECK(run({"mote", "new", studio.effect}).status == 2);
    CHECK(bytes_of(studio.effect) == before);
    CHECK(run({"mote", "new", studio.path("x.json"), "--from", "campfier"}).status == 2);
    for (const std::string& original : files_in(source_path("effects"), ".json")) {
        const std::string name = path_text(native_path(original).stem()),
                          copy = studio.path(name + "/mine.json");
        CHECK(run({"mote", "new", copy, "--from", name}).status == 0);
        CHECK(bytes_of(copy) == bytes_of(original));
        CHECK(compile_file(copy).program != nullptr);
    }
}

// Follows a page as a reader would: a JSON block is saved as the effect, and each `mote` line but the
// viewer's is run.
TEST_CASE("the manual's effects compile, and the tutorial's commands work") {
    std::vector<std::string> pages = files_in(source_path("docs"), ".md");
    pages.push_back(source_path("README.md"));
    for (const std::string& page : pages) {
        const TemporaryFolder folder;
        const bool is_tutorial = page.ends_with("tutorial.md");
        std::istringstream lines(bytes_of(page));
        std::string block;
        for (std::string line; std::getline(lines, line);) {
            if (line == "```" && block.starts_with("```json\n{") && contains(block, "\"emitters\"") &&
                !contains(block, "\"file\"") && !contains(block, ".png"))
                CHECK_MESSAGE(codes_of(bytes_of(folder.write("poof.json", block.substr(8)))).empty(),
                              page << block);
            if (line.starts_with("```"))
                block.clear();
            block.append(line).push_back('\n');
            if (is_tutorial && line.starts_with("mote ") && !line.starts_with("mote view"))
                CHECK_MESSAGE(run({"sh", "-c", R"(cd "$1" && "$2" )" + line.substr(5), "sh", folder.path(),
                                   program_path("mote")})
                                      .status == 0,
                              line);
        }
        CHECK(is_tutorial == static_cast<bool>(read_file(folder.path("poof.atlas.json"), 1 << 20)));
    }
}

} // namespace
} // namespace mote::test
