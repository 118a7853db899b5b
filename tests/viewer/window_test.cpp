#include "format/files.hpp"
#include "viewer/viewer_driver.hpp"

#include <fstream>

namespace mote::test {
namespace {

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
    CHECK(eventually([&] { return viewer.pixel(3, 390) != 0; }));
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
    viewer.point_at(100, 100);
    CHECK(viewer.shows(200, 150, 0xFF0000));
    Viewer::act({"key", "f"});
    CHECK(viewer.shows(200, 100, 0xFF0000));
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

TEST_CASE("keys go by their labels, and one with Ctrl does nothing") {
    struct Dvorak {
        Dvorak() { REQUIRE(run({"setxkbmap", "us", "dvorak"}).status == 0); }
        ~Dvorak() { run({"setxkbmap", "us", "basic"}); }
    };
    const TemporaryFolder folder;
    const Dvorak layout;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::act({"key", "ctrl+c", "space"});
    REQUIRE(viewer.is_titled("(paused)"));
    CHECK(viewer.shows(420, 200, 0xFF0000));
    Viewer::act({"key", "c"});
    CHECK(viewer.shows(420, 200, 0x7F7F7F));
}

TEST_CASE("a paused viewer shows a save, an error and its mending, with no key or mouse") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::act({"key", "space"});
    REQUIRE(viewer.is_titled("(paused)"));
    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    folder.write("a.json", square("#0"));
    CHECK(eventually([&] { return viewer.pixel(636, 3) > 0x400000; }));
    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(636, 3, 0));
}

TEST_CASE("a file or folder that is dropped on the window opens, unless it is no effect") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::act({"key", "space"});
    REQUIRE(viewer.is_titled("(paused)"));
    folder.write("my étincelle.json", square("#0f0"));
    REQUIRE(drop_on(viewer.id(), "file://" + folder.path("my%20%C3%A9tincelle.json")));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    CHECK(viewer.is_titled("tincelle.json - Mote")); // It plays: at time 0, most effects show nothing.

    folder.write("more/b.json", square("#00f"));
    REQUIRE(drop_on(viewer.id(), "file://" + folder.path("more")));
    CHECK(viewer.shows(420, 200, 0x0000FF));

    const std::string image = "file://" + source_path("docs/images/campfire.png");
    CHECK(eventually([&] { return drop_on(viewer.id(), image) && viewer.pixel(636, 3) != 0; }));
    CHECK(viewer.is_titled("b.json"));
    CHECK(viewer.pixel(420, 200) == 0x0000FF);
}

TEST_CASE("the window's close button ends the viewer") {
    const TemporaryFolder folder;
    Viewer viewer(folder.write("a.json", square("#f00")));
    press_close_button(viewer.id());
    REQUIRE(eventually([&] { return viewer.screen().pixels.empty(); }));
    CHECK(viewer.process.wait() == 0);
}

} // namespace
} // namespace mote::test
