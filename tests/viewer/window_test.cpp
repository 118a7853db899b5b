#include "format/files.hpp"
#include "viewer/viewer_driver.hpp"

#include <fstream>

namespace mote::test {
namespace {

TEST_CASE("the viewer reloads on save, and shows errors over the last valid effect") {
    const TemporaryFolder folder;
    const std::string file = folder.write("a.json", square("#f00"));
    Viewer viewer(file);
    REQUIRE(viewer.shows(420, 200, 0xFF0000));

    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(420, 200, 0x00FF00));

    std::ofstream(file) << square("#00");
    CHECK(viewer.has_title("error: line 2"));
    CHECK(contains(viewer.process.errors(), "[bad_color]"));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    CHECK(eventually([&] { return viewer.pixel(636, 3) > 0x400000; }));

    std::ofstream(file) << square("#00f");
    CHECK(viewer.shows(420, 200, 0x0000FF));
    CHECK(viewer.shows(636, 3, 0));
    Viewer::xdotool({"key", "Escape"});
    CHECK(viewer.process.wait() == 0);
}

TEST_CASE("the mouse orbits, zooms and moves the effect, and the viewport follows the window's size") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00", centred_scene)));
    REQUIRE(viewer.shows(556, 200, 0xFF0000));
    CHECK(eventually([&] { return viewer.pixel(3, 390) != 0; }));
    Viewer::xdotool({"key", "h"});
    CHECK(viewer.shows(3, 390, 0));

    // A drag of one viewport height orbits by 180 degrees.
    viewer.point_at(120, 200);
    Viewer::xdotool({"mousedown", "1", "mousemove_relative", "200", "0", "mousemove_relative", "200", "0",
                     "mouseup", "1"});
    CHECK(viewer.shows(220, 200, 0xFF0000));
    CHECK(viewer.shows(150, 200, 0));
    Viewer::xdotool({"click", "--repeat", "3", "4"});
    CHECK(viewer.shows(150, 200, 0xFF0000));

    Viewer::xdotool({"key", "f", "space"});
    CHECK(viewer.shows(420, 200, 0xFF0000));
    Viewer::xdotool({"keydown", "shift", "mousedown", "1", "mousemove_relative", "0", "100", "mouseup", "1",
                     "keyup", "shift"});
    CHECK(viewer.shows(420, 300, 0xFF0000));
    viewer.resize(300, 200);
    viewer.point_at(100, 100);
    CHECK(viewer.shows(200, 150, 0xFF0000));
    Viewer::xdotool({"key", "f"});
    CHECK(viewer.shows(200, 100, 0xFF0000));
}

TEST_CASE("keys change the view, take a screenshot and browse a folder") {
    const TemporaryFolder folder;
    folder.write("a.json", square("#f00"));
    folder.write(
        "b.json",
        R"({"emitters": [{"rate": 60, "lifetime": 0.1, "speed": 0, "position": [0.5, 0, 0], "size": 0.4, "color": [0, 1, 0, 0.2],
                               "render": {"texture": "builtin:square"}}], )" +
            shifted_scene + "}");
    const Viewer viewer(folder.path());
    REQUIRE(viewer.shows(420, 200, 0xFF0000));
    Viewer::xdotool({"key", "c"});
    CHECK(viewer.shows(420, 200, 0x7F7F7F)); // Red's luminance is 0.2126.
    Viewer::xdotool({"key", "c", "p"});
    CHECK(eventually([&] { return static_cast<bool>(read_file(folder.path("a-001.png"), 1 << 20)); }));

    Viewer::xdotool({"key", "Right", "b"});
    CHECK(viewer.shows(420, 200, 0x007C00)); // Without blending, only the top layer's alpha of 0.2 shows.
    Viewer::xdotool({"key", "s"});
    CHECK(viewer.shows(420, 200, 0));
    Viewer::xdotool({"key", "s"});
    CHECK(viewer.shows(420, 200, 0x007C00));
    Viewer::xdotool({"key", "space"});
    CHECK(viewer.has_title("b.json (paused)"));
}

TEST_CASE("shortcuts follow the keyboard layout, and are ignored with Ctrl") {
    struct Dvorak {
        Dvorak() { REQUIRE(run({"setxkbmap", "us", "dvorak"}).status == 0); }
        ~Dvorak() { run({"setxkbmap", "us", "basic"}); }
    };
    const TemporaryFolder folder;
    const Dvorak layout;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::xdotool({"key", "ctrl+c", "space"});
    REQUIRE(viewer.has_title("(paused)"));
    CHECK(viewer.shows(420, 200, 0xFF0000));
    Viewer::xdotool({"key", "c"});
    CHECK(viewer.shows(420, 200, 0x7F7F7F));
}

TEST_CASE("a paused viewer shows a save, an error and its fix without any input") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::xdotool({"key", "space"});
    REQUIRE(viewer.has_title("(paused)"));
    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    folder.write("a.json", square("#0"));
    CHECK(eventually([&] { return viewer.pixel(636, 3) > 0x400000; }));
    folder.write("a.json", square("#0f0"));
    CHECK(viewer.shows(636, 3, 0));
}

TEST_CASE("a file or folder that is dropped on the window opens, unless it is not an effect") {
    const TemporaryFolder folder;
    const Viewer viewer(folder.write("a.json", square("#f00")));
    Viewer::xdotool({"key", "space"});
    REQUIRE(viewer.has_title("(paused)"));
    folder.write("my étincelle.json", square("#0f0"));
    REQUIRE(drop_on(viewer.id(), "file://" + folder.path("my%20%C3%A9tincelle.json")));
    CHECK(viewer.shows(420, 200, 0x00FF00));
    // The new effect is not paused, since most effects are empty at time 0.
    CHECK(viewer.has_title("tincelle.json - Mote"));

    folder.write("more/b.json", square("#00f"));
    REQUIRE(drop_on(viewer.id(), "file://" + folder.path("more")));
    CHECK(viewer.shows(420, 200, 0x0000FF));

    const std::string image = "file://" + source_path("docs/images/campfire.png");
    CHECK(eventually([&] { return drop_on(viewer.id(), image) && viewer.pixel(636, 3) != 0; }));
    CHECK(viewer.has_title("b.json"));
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
