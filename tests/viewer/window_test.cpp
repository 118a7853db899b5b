#include "format/files.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <fstream>

namespace mote::test {
namespace {

// The viewer, in a real window of the display that the test runs on.
class Viewer {
public:
    explicit Viewer(const std::string& path) : process({"mote", "view", path, "--size", "640x400"}) {
        const auto has_window = [&] {
            return !(window_ = run({"xdotool", "search", "--onlyvisible", "--name", " Mote$"}).output)
                        .empty();
        };
        REQUIRE_MESSAGE(eventually(has_window), process.errors());
        window_.pop_back();
        point_at(320, 200);
    }

    static void act(std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), "xdotool");
        REQUIRE(run(arguments).status == 0);
    }
    void point_at(int x, int y) const {
        act({"mousemove", "--window", window_, std::to_string(x), std::to_string(y)});
    }
    void resize(int width, int height) const {
        act({"windowsize", window_, std::to_string(width), std::to_string(height)});
    }

    // An X window dump has its width and height in its header, and ends with its pixels: four bytes each,
    // blue first.
    uint32_t pixel(size_t x, size_t y) const {
        const std::string dump = run({"xwd", "-silent", "-nobdrs", "-id", window_}).output;
        const auto byte = [&](size_t at) { return uint32_t{static_cast<uint8_t>(dump.at(at))}; };
        const size_t width = byte(18) << 8U | byte(19), height = byte(22) << 8U | byte(23);
        const size_t at = dump.size() - (width * (height - y) - x) * 4;
        return x < width && y < height ? byte(at) | byte(at + 1) << 8U | byte(at + 2) << 16U : ~0U;
    }
    bool shows(size_t x, size_t y, uint32_t rgb) const {
        return eventually([&] { return pixel(x, y) == rgb; });
    }
    bool is_titled(const std::string& part) const {
        return eventually([&] { return contains(run({"xdotool", "getwindowname", window_}).output, part); });
    }

    Process process;

private:
    std::string window_;
};

// A square at x = 0.5, which is 100 pixels right of the middle. Its size is a parameter.
std::string square(const std::string& color) {
    return one_emitter(
        R"("bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "position": [0.5, 0, 0], "size": "side",
                          "render": {"texture": "builtin:square"}, "color": ")" +
            color + '"',
        R"("parameters": {"side": {"default": 0.4, "min": 0, "max": 2}}, "scene": {"camera": {"height": 2}})");
}

TEST_CASE("the viewer follows saves, and keeps the last good effect under an overlay through a broken one") {
    const TemporaryFolder folder;
    const std::string file = folder.write("a.json", square("#f00"));
    Viewer viewer(file);
    REQUIRE(viewer.shows(420, 200, 0xFF0000));

    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(420, 200, 0x00FF00));

    std::ofstream(file) << square("#00");
    CHECK(viewer.is_titled("error: line 2"));
    CHECK(contains(viewer.process.errors(), "[bad_color]"));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    CHECK(eventually([&] { return viewer.pixel(636, 3) > 0x400000; }));

    std::ofstream(file) << square("#00f");
    CHECK(viewer.shows(420, 200, 0x0000FF));
    CHECK(viewer.shows(636, 3, 0));
    Viewer::act({"key", "Escape"});
    CHECK(viewer.process.wait() == 0);
}

TEST_CASE("the mouse orbits, zooms and moves the effect, and the picture follows the window's size") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    REQUIRE(viewer.shows(420, 200, 0xFF0000));
    CHECK(viewer.pixel(3, 390) != 0);
    Viewer::act({"key", "h"});
    CHECK(viewer.shows(3, 390, 0));

    // A drag of the window's height is half a turn.
    viewer.point_at(120, 200);
    Viewer::act({"mousedown", "1", "mousemove_relative", "200", "0", "mousemove_relative", "200", "0",
                 "mouseup", "1"});
    CHECK(viewer.shows(220, 200, 0xFF0000));
    CHECK(viewer.shows(150, 200, 0));
    Viewer::act({"click", "--repeat", "3", "4"});
    CHECK(viewer.shows(150, 200, 0xFF0000));

    Viewer::act({"key", "f", "space"});
    CHECK(viewer.shows(420, 200, 0xFF0000));
    Viewer::act({"keydown", "shift", "mousedown", "1", "mousemove_relative", "0", "100", "mouseup", "1",
                 "keyup", "shift"});
    CHECK(viewer.shows(420, 300, 0xFF0000));
    viewer.resize(300, 200);
    CHECK(viewer.shows(200, 150, 0xFF0000));
}

TEST_CASE("keys change the view, take a screenshot and go through a folder") {
    const TemporaryFolder folder;
    folder.write("a.json", square("#f00"));
    folder.write(
        "b.json",
        R"({"emitters": [{"rate": 60, "lifetime": 0.1, "speed": 0, "position": [0.5, 0, 0], "size": 0.4, "color": [0, 1, 0, 0.2],
                               "render": {"texture": "builtin:square"}}], "scene": {"camera": {"height": 2}}})");
    const Viewer viewer(folder.path());
    REQUIRE(viewer.shows(420, 200, 0xFF0000));
    Viewer::act({"key", "c"});
    CHECK(viewer.shows(420, 200, 0x7F7F7F)); // Red's luminance is 0.2126.
    Viewer::act({"key", "c", "p"});
    CHECK(eventually([&] { return static_cast<bool>(read_file(folder.path("a-001.png"), 1 << 20)); }));

    Viewer::act({"key", "Right", "b"});
    CHECK(viewer.shows(420, 200, 0x007C00)); // Only the top layer's 0.2.
    Viewer::act({"key", "s"});
    CHECK(viewer.shows(420, 200, 0));
    Viewer::act({"key", "s"});
    CHECK(viewer.shows(420, 200, 0x007C00));
    Viewer::act({"key", "space"});
    CHECK(viewer.is_titled("b.json (paused)"));
}

TEST_CASE("a slider changes a parameter, and a button saves it") {
    const TemporaryFolder folder;
    const std::string file = folder.write("a.json", square("#f00"));
    const Viewer viewer(file);
    REQUIRE(viewer.shows(420, 200, 0xFF0000));
    const auto click = [&](int x, int y) {
        const uint32_t plain = viewer.pixel(x + 3, y + 7);
        viewer.point_at(x, y);
        CHECK(eventually(
            [&] { return viewer.pixel(x + 3, y + 7) != plain; })); // It lights up under the pointer.
        Viewer::act({"click", "1"});
    };
    click(178, 63); // The slider's far end.
    CHECK(viewer.shows(600, 100, 0xFF0000));
    click(60, 86);
    CHECK(eventually([&] { return contains(read_file(file, 1 << 20).bytes, R"("default": 2,)"); }));
}

} // namespace
} // namespace mote::test
