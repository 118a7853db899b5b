#include "support/harness.hpp"
#include "support/process.hpp"

#include <chrono>
#include <fstream>
#include <thread>

namespace mote::test {
namespace {

bool eventually(const std::function<bool()>& condition) {
    for (int attempt = 0; attempt < 600 && !condition(); ++attempt)
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
    return condition();
}

// The viewer, in a real window of the display that the test runs on.
class Viewer {
public:
    explicit Viewer(const std::string& path) : process({"mote", "view", path, "--size", "200x200"}) {
        REQUIRE_MESSAGE(
            eventually([&] {
                return !(window_ = run({"xdotool", "search", "--onlyvisible", "--name", " Mote$"}).output)
                            .empty();
            }),
            process.errors());
        window_.pop_back();
        act({"mousemove", "--window", window_, "100", "100"});
    }

    static void act(std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), "xdotool");
        REQUIRE(run(arguments).status == 0);
    }

    bool shows(int x, int y, uint32_t rgb) const {
        return eventually([&] { return pixel(x, y) == rgb; });
    }
    bool is_titled(const std::string& part) const {
        return eventually([&] { return contains(run({"xdotool", "getwindowname", window_}).output, part); });
    }

    Process process;

private:
    // An X window dump ends with its pixels: four bytes each, blue first.
    uint32_t pixel(int x, int y) const {
        const std::string dump = run({"xwd", "-silent", "-nobdrs", "-id", window_}).output;
        const size_t at = dump.size() - static_cast<size_t>(200 * 200 - y * 200 - x) * 4;
        const auto byte = [&](size_t i) { return uint32_t{static_cast<uint8_t>(dump.at(at + i))}; };
        return byte(0) | byte(1) << 8U | byte(2) << 16U;
    }

    std::string window_;
};

// A square at x = 0.5, which is 150 pixels from the left.
std::string square(const std::string& color) {
    return one_emitter(
        R"("bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "position": [0.5, 0, 0], "size": 0.4,
                          "render": {"texture": "builtin:square"}, "color": ")" +
            color + '"',
        R"("scene": {"camera": {"height": 2}})");
}

TEST_CASE("the viewer follows saves, and keeps the last good effect through a broken one") {
    const TemporaryFolder folder;
    const std::string file = folder.write("a.json", square("#f00"));
    Viewer viewer(file);
    REQUIRE(viewer.shows(150, 100, 0xFF0000));

    folder.write("a.json", square("#0f0")); // By rename.
    CHECK(viewer.shows(150, 100, 0x00FF00));

    std::ofstream(file) << square("#00"); // In place.
    CHECK(viewer.is_titled("error: line 2"));
    CHECK(contains(viewer.process.errors(), "[bad_color]"));
    CHECK(viewer.shows(150, 100, 0x00FF00));

    std::ofstream(file) << square("#00f");
    CHECK(viewer.shows(150, 100, 0x0000FF));
    Viewer::act({"key", "Escape"});
    CHECK(viewer.process.wait() == 0);
}

TEST_CASE("the mouse orbits and zooms, and the keys pause and go through a folder") {
    const TemporaryFolder folder;
    folder.write("a.json", square("#f00"));
    folder.write("b.json", square("#0f0"));
    const Viewer viewer(folder.path());
    REQUIRE(viewer.shows(150, 100, 0xFF0000));

    // A drag of the window's height is half a turn.
    Viewer::act({"mousedown", "1", "mousemove_relative", "100", "0", "mousemove_relative", "100", "0",
                 "mouseup", "1", "mousemove_relative", "--", "-200", "0"});
    CHECK(viewer.shows(50, 100, 0xFF0000));
    CHECK(viewer.shows(15, 100, 0x000000));
    Viewer::act({"click", "--repeat", "3", "4"});
    CHECK(viewer.shows(15, 100, 0xFF0000));

    Viewer::act({"key", "space", "Right"});
    CHECK(viewer.is_titled("b.json (paused)"));
    CHECK(viewer.shows(150, 100, 0x00FF00));
}

} // namespace
} // namespace mote::test
