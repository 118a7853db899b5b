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

// A temporary folder with an effect: a red square that crosses the picture from left to right in 1 s. A metre
// is 16 pixels.
struct ExportFolder : TemporaryFolder {
    const std::string effect =
        write("e.json",
              one_emitter(
                  R"("bursts": [{"count": 1}], "position": [-0.75, 0, 0], "direction": [1, 0, 0], "speed": 2,
        "size": 0.5, "color": "#f00", "render": {"texture": "builtin:square"})",
                  R"("scene": {"camera": {"height": 2}, "background": "#00f"})"));

    std::vector<std::string> command(const std::string& output, const std::vector<std::string>& options,
                                     const std::string& of = "") const {
        std::vector<std::string> words{"mote",   "render", of.empty() ? effect : of, "-o", path(output),
                                       "--size", "32x32"};
        words.insert(words.end(), options.begin(), options.end());
        return words;
    }
    void render(const std::string& output, const std::vector<std::string>& options,
                const std::string& of = "") const {
        const Outcome outcome = run(command(output, options, of));
        REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    }
    // Decodes a file with ffmpeg to consecutive RGBA frames.
    std::string decoded(const std::string& name) const {
        std::vector<std::string> words{"ffmpeg",   "-loglevel", "error",       "-i",
                                       path(name), "-vsync",    "passthrough", "-f",
                                       "rawvideo", "-pix_fmt",  "rgba",        "-"};
        if (name.ends_with(".webm")) // ffmpeg's native VP9 decoder drops alpha.
            words.insert(words.begin() + 1, {"-c:v", "libvpx-vp9"});
        return run(words).output;
    }
    size_t file_count() const {
        return static_cast<size_t>(std::distance(std::filesystem::directory_iterator(path()), {}));
    }
};

double channel_of(const std::string& rgba, size_t pixel, size_t channel) {
    return static_cast<uint8_t>(rgba.at(pixel * 4 + channel));
}
Vec color(const std::string& rgba, size_t pixel) {
    return {channel_of(rgba, pixel, 0), channel_of(rgba, pixel, 1), channel_of(rgba, pixel, 2)};
}

TEST_CASE("a GIF and a video show each frame at its time") {
    const ExportFolder exports;
    for (const char* name : {"a.gif", "-b; $(c).mp4", "c.webm"}) {
        INFO(name);
        exports.render(name, {"--fps", "4"});
        const std::string frames = exports.decoded(name);
        REQUIRE(frames.size() == 4 * 32 * 32 * 4);
        for (size_t frame = 0; frame < 4; ++frame) {
            CHECK(color(frames, (frame * 32 + 16) * 32 + 4 + 8 * frame) ==
                  near(Vec(255, 0, 0), name[0] == 'a' ? 0 : 12));
            CHECK(color(frames, (frame * 32 + 2) * 32 + 16) == near(Vec(0, 0, 255), name[0] == 'a' ? 0 : 12));
        }
    }
}

TEST_CASE("every video format is tagged with the primaries and transfer function of sRGB") {
    const ExportFolder exports;
    for (const std::string name : {"a.mp4", "a.mov", "a.mkv", "a.webm", "alpha.mov", "alpha.webm"}) {
        INFO(name);
        std::vector<std::string> options{"--fps", "2"};
        if (name.starts_with("alpha"))
            options.emplace_back("--transparent");
        exports.render(name, options);
        const std::string stream =
            run({"ffprobe", "-v", "error", "-show_streams", exports.path(name)}).output;
        CHECK(contains(stream, "color_primaries=bt709\n"));
        CHECK(contains(stream, "color_transfer=iec61966-2-1\n"));
        if (name != "alpha.mov") // QuickTime Animation stores RGB, which needs no matrix.
            CHECK(contains(stream, "color_range=tv\ncolor_space=bt709\n"));
    }
}

TEST_CASE("a transparent GIF, MOV or WebM is transparent around each frame's square, with no trace of "
          "earlier frames") {
    const ExportFolder exports;
    for (const std::string name : {"a.gif", "a.mov", "a.webm"}) {
        INFO(name);
        const double tolerance = name == "a.webm" ? 12 : 0;
        exports.render(name, {"--fps", "4", "--transparent"});
        const std::string frames = exports.decoded(name);
        REQUIRE(frames.size() == 4 * 32 * 32 * 4);
        for (size_t frame = 0; frame < 4; ++frame) {
            const size_t row = (frame * 32 + 16) * 32;
            CHECK(color(frames, row + 4 + 8 * frame) == near(Vec(255, 0, 0), tolerance));
            for (size_t column = 0; column < 4; ++column)
                CHECK(channel_of(frames, row + 4 + 8 * column, 3) ==
                      near(column == frame ? 255 : 0, tolerance));
        }
    }
    CHECK(run(exports.command("a.mp4", {"--transparent"})).status == 2);
}

TEST_CASE("a transparent video keeps partial alpha, and its padding to an even size is transparent") {
    const ExportFolder exports;
    const std::string translucent = exports.write(
        "veil.json",
        one_emitter(
            R"("bursts": [{"count": 1}], "speed": 0, "size": 1, "color": [1, 1, 1, 0.2159], "render": {"texture": "builtin:square"})",
            R"("scene": {"camera": {"height": 2}})"));
    for (const auto& [name, side] : {std::pair("a.mov", size_t{31}), std::pair("a.webm", size_t{32})}) {
        REQUIRE(run({"mote", "render", translucent, "-o", exports.path(name), "--size", "31x31", "--fps", "1",
                     "--transparent"})
                    .status == 0);
        const std::string frame = exports.decoded(name);
        REQUIRE(frame.size() == side * side * 4);
        CHECK(channel_of(frame, 15 * side + 15, 3) == near(128, 4)); // A linear 0.2159 is 128 in sRGB.
        CHECK(channel_of(frame, 15 * side + side - 1, 3) == near(0, 4));
        CHECK(channel_of(frame, (side - 1) * side + 15, 3) == near(0, 4));
    }
}

TEST_CASE("a progress bar shows on a terminal, and nowhere else") {
    const ExportFolder exports;
    std::vector<std::string> command = exports.command("a.gif", {"--fps", "2"});
    CHECK(run(command).errors.empty());

    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
    command[0] = program_path("mote");
    command.insert(command.begin(), {"sh", "-c", R"(exec "$@" 2> "$0")", ptsname(terminal)});
    REQUIRE(run(command).status == 0);
    std::string shown;
    for (char c = 0; read(terminal, &c, 1) == 1;)
        shown += c;
    close(terminal);
    CHECK(shown == "\r[                              ] 0 of 2 frames"
                   "\r[===============               ] 1 of 2 frames"
                   "\r[==============================] 2 of 2 frames\r\n");
}

TEST_CASE("a sheet holds the frames where its atlas says") {
    const ExportFolder exports;
    exports.render("e.png", {"--sheet", "--fps", "4", "--columns", "3", "--transparent"});
    const auto atlas = nlohmann::json::parse(bytes_of(exports.path("e.atlas.json")));
    CHECK(atlas["meta"]["image"] == "e.png");
    CHECK(atlas["meta"]["size"] == nlohmann::json{{"w", 96}, {"h", 64}});
    const std::string sheet = exports.decoded("e.png");
    REQUIRE(atlas["animations"]["e"].size() == 4);
    for (size_t frame = 0; frame < 4; ++frame) {
        const auto& cell = atlas["frames"][atlas["animations"]["e"][frame].get<std::string>()]["frame"];
        const size_t corner = cell["y"].get<size_t>() * 96 + cell["x"].get<size_t>();
        CHECK(color(sheet, corner + 16 * 96 + 4 + 8 * frame) == Vec(255, 0, 0));
        CHECK(channel_of(sheet, corner, 3) == 0);
    }
}

TEST_CASE("a sheet that cannot be written is refused before its frames are drawn") {
    const ExportFolder exports;
    const Process exporting(
        exports.command("missing/e.png", {"--sheet", "--duration", "1000", "--supersample", "8"}));
    CHECK(eventually([&] { return contains(exporting.errors(), "cannot write"); }));
}

TEST_CASE("a frame range of a sequence matches the same frames of the full export") {
    const ExportFolder exports;
    const std::string fire = exports.path("fire.json");
    REQUIRE(run({"mote", "new", fire}).status == 0);
    const std::vector<std::string> options{"--duration",    "1", "--fps",        "7", "--loop",
                                           "--supersample", "2", "--transparent"};
    exports.render("all_##.png", options, fire);
    for (const char* range : {"2:4", "6:6"}) {
        std::vector<std::string> part = options;
        part.insert(part.end(), {"--frames", range});
        exports.render("part_##.png", part, fire);
    }
    for (const std::string frame : {"02", "03", "04", "06"})
        CHECK(bytes_of(exports.path("part_" + frame + ".png")) ==
              bytes_of(exports.path("all_" + frame + ".png")));
    CHECK(exports.file_count() == 2 + 7 + 4);
    CHECK(bytes_of(exports.path("all_02.png")) != bytes_of(exports.path("all_03.png")));

    // A loop's first frame is the one that would follow its last.
    exports.render("loop_#.png", {"--time", "0", "--duration", "0.5", "--fps", "4", "--loop"});
    CHECK(color(exports.decoded("loop_0.png"), 16 * 32 + 20) == Vec(255, 0, 0));
}

TEST_CASE("a transparent picture composites to what is drawn over black, and over white") {
    const ExportFolder exports;
    const auto effect_on = [&](const std::string& background) {
        return exports.write("soft.json", R"({"emitters": [
            {"bursts": [{"count": 1}], "position": [-0.5, 0, 0], "size": 1, "color": [0.2, 0.2, 0.2, 0.7]},
            {"bursts": [{"count": 1}], "position": [0.5, 0, 0], "size": 1, "color": [0.6, 0.6, 0.6], "render": {"blend": "additive"}}],
            "scene": {"camera": {"height": 2}, "background": ")" +
                                              background + "\"}}");
    };
    exports.render("clear.png", {"--time", "0", "--transparent"}, effect_on("#0f0"));
    const std::string clear = exports.decoded("clear.png");
    for (const double behind : {0, 255}) {
        exports.render("opaque.png", {"--time", "0"}, effect_on(behind == 0 ? "#000" : "#fff"));
        const std::string opaque = exports.decoded("opaque.png");
        // Additive light cannot exceed white, so over white only the alpha-blended particle can match.
        for (size_t pixel = 16 * 32; pixel < 16 * 32 + (behind == 0 ? 32 : 16); ++pixel) {
            const double alpha = channel_of(clear, pixel, 3) / 255;
            CHECK(color(clear, pixel) * alpha + behind * (1 - alpha) == near(color(opaque, pixel), 3));
        }
    }
}

TEST_CASE("supersampling takes the mean in linear light") {
    const Picture checkerboard{2, 2, {255, 0, 0, 0, 0, 0, 0, 0, 0, 255, 0, 0}};
    CHECK(pixel(exporting::downsample_and_blend(checkerboard, checkerboard, 0, 2), 0, 0) ==
          near(encoded({0.5, 0, 0}), 0.5));
}

TEST_CASE("an export that is interrupted or fails leaves no new file, and keeps the existing file intact") {
    const ExportFolder exports;
    for (const char* name : {"old.gif", "old.mp4"}) {
        exports.write(name, "older");
        const size_t files = exports.file_count();
        Process exporting(exports.command(name, {"--duration", "10000"}));
        REQUIRE(eventually([&] { return exports.file_count() > files; }));
        exporting.signal(SIGINT);
        CHECK(exporting.wait() == 128 + SIGINT);
        CHECK(exports.file_count() == files);
        CHECK(bytes_of(exports.path(name)) == "older");
    }
    std::vector<std::string> without_ffmpeg = exports.command("old.mp4", {});
    without_ffmpeg[0] = program_path("mote");
    without_ffmpeg.insert(without_ffmpeg.begin(), {"env", "PATH=" + exports.path()});
    const Outcome outcome = run(without_ffmpeg);
    CHECK((outcome.status == 2 && contains(outcome.errors, "ffmpeg")));
    CHECK(exports.file_count() == 3);
}

TEST_CASE("an export under nohup survives SIGHUP") {
    const ExportFolder exports;
    std::vector<std::string> command = exports.command("#.png", {"--duration", "10000"});
    command[0] = program_path("mote");
    command.insert(command.begin(), "nohup");
    const Process exporting(command);
    REQUIRE(eventually([&] { return exports.file_count() > 1; }));
    exporting.signal(SIGHUP);
    const size_t files = exports.file_count();
    CHECK(eventually([&] { return exports.file_count() > files + 5; }));
}

TEST_CASE("when ffmpeg fails or is interrupted too, the export says so and leaves no file") {
    const ExportFolder exports;
    const auto with_ffmpeg = [&](const std::string& script) {
        std::filesystem::permissions(exports.write("bin/ffmpeg", "#!/bin/sh\n" + script),
                                     std::filesystem::perms::owner_all);
        std::vector<std::string> command = exports.command("a.mp4", {"--duration", "10"});
        command[0] = program_path("mote");
        command.insert(command.begin(), {"env", "PATH=" + exports.path("bin")});
        return run(command);
    };
    const Outcome failed = with_ffmpeg("exit 1");
    CHECK((failed.status == 2 && contains(failed.errors, "ffmpeg stopped")));
    const Outcome interrupted = with_ffmpeg("kill -TERM $PPID; exit 255");
    CHECK((interrupted.status == 128 + SIGTERM && interrupted.errors.empty()));
    CHECK(exports.file_count() == 2);
}

TEST_CASE("new writes an effect with all its assets, and never overwrites") {
    const ExportFolder exports;
    const std::string before = bytes_of(exports.effect);
    CHECK(run({"mote", "new", exports.effect}).status == 2);
    CHECK(bytes_of(exports.effect) == before);
    CHECK(run({"mote", "new", exports.path("x.json"), "--from", "campfier"}).status == 2);
    for (const std::string& original : files_in(source_path("effects"), ".json")) {
        const std::string name = path_text(native_path(original).stem()),
                          copy = exports.path(name + "/mine.json");
        CHECK(run({"mote", "new", copy, "--from", name}).status == 0);
        CHECK(bytes_of(copy) == bytes_of(original));
        CHECK(compile_file(copy).program != nullptr);
    }
}

// Follows each page as a reader would: saves each JSON block as the effect, and runs each of the tutorial's
// `mote` commands except `mote view`.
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
