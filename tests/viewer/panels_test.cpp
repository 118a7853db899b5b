#include "effect/backend.hpp"
#include "format/files.hpp"
#include "viewer/viewer_driver.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <chrono>

namespace mote::test {
namespace {

// A red square of one layer around (420, 200), and a green one of four around (520, 200).
const std::string two_squares = R"({"parameters": {"tint": {"default": "#ff0000"}}, )" + shifted_scene + R"(,
    "emitters": [
        {"bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "position": [0.5, 0, 0], "size": 0.4,
         "render": {"texture": "builtin:square"}, "color": "tint"},
        {"bursts": [{"count": 4}], "lifetime": "infinite", "speed": 0, "position": [1, 0, 0], "size": 0.4,
         "render": {"texture": "builtin:square"}, "color": "#0f0"}]})";

struct Panels : TemporaryFolder, Viewer {
    explicit Panels(const std::string& effect = two_squares, const std::vector<std::string>& environment = {})
        : Viewer(write("a.json", effect), environment) {
        REQUIRE(eventually([&] { return is_widget(pixel(100, 20)) || is_widget(pixel(200, 20)); }));
    }

    static bool is_widget(uint32_t rgb) { return channels_of(rgb).b > channels_of(rgb).r + 25; }
    std::string file() const { return read_file(path("a.json"), 1 << 20).bytes; }

    bool shows_squares(uint32_t left, uint32_t right) const {
        return eventually([&] {
            const Screenshot shot = screen();
            return shot.at(420, 200) == left && shot.at(520, 200) == right;
        });
    }

    // Returns the Y coordinate of an emitter's Solo and Mute checkboxes, which are above its brown capacity
    // bar.
    int checkbox_row(size_t emitter, int scale = 1) const {
        const Screenshot shot = screen();
        const auto is_bar = [&](int y) {
            return channels_of(shot.at(24 * scale, y)) == near(Vec(140, 92, 31), 3);
        };
        std::vector<int> tops;
        for (int y = 1; y < shot.height; ++y)
            if (is_bar(y) && !is_bar(y - 1))
                tops.push_back(y);
        return tops.at(emitter) - 13 * scale;
    }

    // Returns the centres of the radio buttons between the "Emitters" heading and the first emitter.
    std::vector<std::pair<int, int>> backend_buttons() const {
        const Screenshot shot = screen();
        std::vector<std::pair<int, int>> buttons;
        for (int y = 133, count = -1; std::exchange(count, static_cast<int>(buttons.size())) != count;
             y += 23) {
            for (int x = 0, width = 0; x < std::min(273, shot.width * 45 / 100); ++x) {
                width = is_widget(shot.at(x, y)) ? width + 1 : 0;
                if (width == 16)
                    buttons.emplace_back(x - 6, y);
            }
        }
        return buttons;
    }
    bool is_selected(std::pair<int, int> button) const {
        return eventually([&] { return channels_of(pixel(button.first, button.second)).b > 240; });
    }

    void open_view_section() const {
        click(100, 110); // Collapses the Emitters section.
        click(100, 133);
    }
};

TEST_CASE("a slider changes a parameter, and a button saves it") {
    const Panels viewer(square("#f00"));
    viewer.drag(60, 63, 400);
    CHECK(viewer.shows(600, 100, 0xFF0000));
    viewer.click(60, 86);
    CHECK(eventually([&] { return contains(viewer.file(), R"("default": 2,)"); }));
    // The drag ended over the viewport, but did not orbit the camera.
    CHECK(viewer.shows(600, 100, 0xFF0000));
}

TEST_CASE("the colour picker edits a colour, Escape closes only the picker, and a button saves the colour") {
    const Panels viewer;
    viewer.click(170, 63);
    REQUIRE(viewer.shows(425, 140, 0xFF0000)); // The picker's preview swatch.
    viewer.click(360, 227);                    // Two thirds down the hue bar.
    REQUIRE(eventually([&] { return channels_of(viewer.pixel(425, 140)) == near(Vec(0, 0, 255), 12); }));
    Viewer::xdotool({"key", "Escape"});
    CHECK(viewer.shows(425, 140, 0));
    CHECK(channels_of(viewer.pixel(420, 170)) == near(Vec(0, 0, 255), 12));

    viewer.click(60, 86);
    CHECK(eventually([&] {
        std::string expected = two_squares;
        return viewer.file() ==
               expected.replace(expected.find("ff0000"), 6, fmt::format("{:06x}", viewer.pixel(420, 170)));
    }));
}

TEST_CASE("Mute hides an emitter, and Solo all others, even after a reload") {
    const Panels viewer;
    REQUIRE(viewer.shows_squares(0xFF0000, 0x00FF00));
    const int first = viewer.checkbox_row(0), second = viewer.checkbox_row(1);
    viewer.click(86, first);
    CHECK(viewer.shows_squares(0, 0x00FF00));
    viewer.click(27, first);
    CHECK(viewer.shows_squares(0xFF0000, 0));
    std::string edited = two_squares;
    viewer.write("a.json", edited.replace(edited.find("ff0000"), 6, "0000ff"));
    CHECK(viewer.shows_squares(0x0000FF, 0));
    viewer.click(27, second);
    CHECK(viewer.shows_squares(0x0000FF, 0x00FF00));
}

TEST_CASE("the overdraw view is blue for one layer and green for four") {
    const Panels viewer;
    Viewer::xdotool({"key", "o"});
    const auto leads = [&](int x, int channel) {
        const Vec color = channels_of(viewer.pixel(x, 200));
        return color[channel] > 1.5 * std::max(color[(channel + 1) % 3], color[(channel + 2) % 3]);
    };
    CHECK(eventually([&] { return leads(420, 2); }));
    CHECK(leads(520, 1));
    CHECK(viewer.pixel(470, 200) == 0);
    CHECK(eventually([&] { return viewer.pixel(636, 3) != 0; })); // The overdraw legend.
    viewer.open_view_section();
    viewer.click(146, 202);
    CHECK(viewer.shows_squares(0xFF0000, 0x00FF00));
}

TEST_CASE("the bounds are outlined") {
    const Panels viewer;
    viewer.open_view_section();
    viewer.click(18, 202);
    for (const int edge : {160, 240})
        CHECK(eventually([&] { return viewer.pixel(470, edge - 1) != 0 || viewer.pixel(470, edge) != 0; }));
    for (const int edge : {380, 560})
        CHECK((viewer.pixel(edge - 1, 200) != 0 || viewer.pixel(edge, 200) != 0));
    CHECK(viewer.pixel(470, 200) == 0);
}

TEST_CASE("the side panel narrows the viewport, and gizmos stay aligned with the particles") {
    // The particle spawns at the centre of a box of 100 x 100 pixels, and is 20 pixels wide.
    const Panels viewer(R"({"emitters": [
        {"bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "size": 0.1, "color": "#f00",
         "render": {"texture": "builtin:square"}},
        {"shape": {"type": "box", "size": [0.5, 0.5, 0.5]}, "rate": 1, "render": []}], )" +
                        centred_scene + "}");
    Viewer::xdotool({"key", "g"});
    const auto is_centred_at = [&](int x) {
        return eventually([&] {
            const Screenshot shot = viewer.screen();
            const auto has_line_at = [&](int edge) {
                return std::ranges::any_of(std::array{edge - 1, edge, edge + 1}, [&](int column) {
                    return channels_of(shot.at(column, 180)).b > 100;
                });
            };
            return shot.at(x - 8, 195) == 0xFF0000 && shot.at(x + 8, 195) == 0xFF0000 &&
                   has_line_at(x - 50) && has_line_at(x + 50);
        });
    };
    CHECK(is_centred_at((273 + 640) / 2));
    Viewer::xdotool({"key", "h"});
    CHECK(is_centred_at(640 / 2));
    Viewer::xdotool({"key", "h"});
    viewer.resize(900, 400);
    CHECK(is_centred_at((273 + 900) / 2));
    viewer.point_at(600, 100);
    Viewer::xdotool({"keydown", "shift", "mousedown", "1", "mousemove_relative", "80", "0", "mouseup", "1",
                     "keyup", "shift", "key", "r"});
    CHECK(is_centred_at((273 + 900) / 2 + 80));
}

TEST_CASE("the camera is copied as JSON that is valid in a scene") {
    const Panels viewer;
    viewer.point_at(400, 100);
    Viewer::xdotool({"mousedown", "3", "mousemove_relative", "0", "100", "mouseup", "3"}); // Half a metre.
    REQUIRE(viewer.shows(420, 300, 0xFF0000));
    viewer.open_view_section();
    viewer.click(90, 248);
    std::string copied;
    REQUIRE(eventually([&] { return contains(copied = clipboard_text(), "camera"); }));
    const auto camera = nlohmann::json::parse("{" + copied + "}").at("camera");
    CHECK(camera.at("height") == 2);
    CHECK(camera.at("target").at(1).get<double>() == near(0.5, 1e-3));

    const std::string pasted = two_squares.substr(0, two_squares.find(R"("camera")")) + copied +
                               two_squares.substr(two_squares.find("},\n"));
    CHECK(codes_of(pasted).empty());
}

TEST_CASE("the selector offers each back end except gpu, fits the panel, and keeps the image") {
    const Panels viewer;
    const std::vector<std::string> names = choices(Backend{});
    const auto buttons = viewer.backend_buttons();
    REQUIRE(buttons.size() == names.size() - 1);
    CHECK(viewer.is_selected(buttons[0]));
    for (const size_t button : {size_t{2}, size_t{1}}) {
        viewer.click(buttons[button].first, buttons[button].second);
        CHECK(viewer.is_selected(buttons[button]));
        CHECK(viewer.shows_squares(0xFF0000, 0x00FF00));
    }
    viewer.resize(360, 400);
    CHECK(eventually([&] {
        const auto wrapped = viewer.backend_buttons();
        return wrapped.size() == buttons.size() && wrapped[2].second > wrapped[0].second;
    }));
}

TEST_CASE("an unsupported back end is rejected, and the effect keeps playing") {
    const Panels viewer(two_squares, {"MESA_GL_VERSION_OVERRIDE=3.3", "MESA_GLSL_VERSION_OVERRIDE=330"});
    const auto buttons = viewer.backend_buttons();
    CHECK(eventually([&] { // The notice times out, so click until a screenshot catches it.
        viewer.click(buttons.at(2).first, buttons.at(2).second);
        return viewer.pixel(636, 3) != 0;
    }));
    CHECK(viewer.is_selected(buttons[0]));
    CHECK(viewer.shows_squares(0xFF0000, 0x00FF00));
}

TEST_CASE("the timeline steps, restarts, scrubs in both directions, loops and changes speed") {
    // A 10-pixel square that moves right from the origin at 20 pixels per second, or 10 per step.
    const Panels viewer(one_emitter(
        R"("bursts": [{"count": 1}], "lifetime": "infinite", "direction": [1, 0, 0], "speed": 0.1, "size": 0.05,
           "render": {"texture": "builtin:square"}, "color": "#f00")",
        R"("steps_per_second": 2, )" + shifted_scene));
    const auto wait_for_x = [&](int min_x, int max_x) {
        return eventually([&] {
            const Screenshot shot = viewer.screen();
            int left = 273;
            while (left < shot.width && shot.at(left, 200) != 0xFF0000)
                ++left;
            return left + 5 >= min_x && left + 5 <= max_x;
        });
    };
    constexpr int buttons = 360, restart = 294, back = 324, play = 365, forward = 407, loop = 434, bar = 383;
    viewer.click(play, buttons);
    CHECK(viewer.has_title("(paused)"));
    viewer.click(restart, buttons);
    CHECK(wait_for_x(320, 320));
    for (const int button : {forward, forward, forward, back})
        viewer.click(button, buttons);
    Viewer::xdotool({"key", "period", "period", "comma"});
    CHECK(wait_for_x(350, 350));

    viewer.drag(300, bar, 639);
    CHECK(wait_for_x(520, 520));
    viewer.drag(600, bar, 456);
    CHECK(wait_for_x(419, 421));

    viewer.drag(300, bar, 639);
    viewer.click(loop, buttons);
    CHECK(wait_for_x(520, 520));
    viewer.click(play, buttons);
    CHECK(wait_for_x(320, 400));

    viewer.drag(520, buttons, 400); // Sets the speed to 0.05, which is one pixel per second.
    viewer.drag(600, bar, 456);
    CHECK(viewer.has_title("(paused)"));
    viewer.click(restart, buttons);
    CHECK(wait_for_x(320, 320));
    const auto start = std::chrono::steady_clock::now();
    viewer.click(play, buttons);
    CHECK(wait_for_x(322, 400));
    CHECK(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > 1);
}

TEST_CASE("a paused timeline is rescaled whenever a reload changes the effect's duration") {
    const auto moving_square = [](const std::string& lifetime, const std::string& color) {
        return one_emitter(
            fmt::format(R"("bursts": [{{"count": 1}}], "lifetime": {}, "direction": [1, 0, 0], "speed": 0.1,
                                          "size": 0.05, "render": {{"texture": "builtin:square"}}, "color": "{}")",
                        lifetime, color),
            shifted_scene);
    };
    const Panels viewer(moving_square(R"("infinite")", "#f00"));
    // The middle of the timeline is half of its length, and the square moves 20 pixels per second.
    const auto is_at_middle = [&](int x, uint32_t color) {
        viewer.drag(600, 383, 456);
        return viewer.shows(x, 200, color);
    };
    const auto reload = [&](const std::string& lifetime, uint32_t color) {
        viewer.drag(600, 383, 274);
        REQUIRE(eventually([&] { return viewer.pixel(320, 200) != 0; })); // The drag has reached time 0.
        viewer.write("a.json", moving_square(lifetime, fmt::format("#{:06x}", color)));
        REQUIRE(viewer.shows(320, 200, color));
    };
    CHECK(is_at_middle(420, 0xFF0000));
    reload("3.5", 0x00FF00);
    CHECK(is_at_middle(360, 0x00FF00));
    reload("15.5", 0x0000FF);
    CHECK(is_at_middle(480, 0x0000FF));
    reload(R"("infinite")", 0xFF0000);
    CHECK(is_at_middle(420, 0xFF0000));
}

TEST_CASE("the drop-down list includes an effect that was added to the folder later") {
    const Panels viewer;
    viewer.write("b.json", square("#00f"));
    viewer.click(100, 18);
    // The list's second row covers this pixel.
    REQUIRE(eventually([&] { return !Panels::is_widget(viewer.pixel(120, 62)); }));
    viewer.click(100, 58);
    CHECK(viewer.has_title("b.json"));
    CHECK(viewer.shows_squares(0x0000FF, 0));
}

TEST_CASE("on a display of twice the density, the window and its panels are twice as large") {
    const DotsPerInch dense(192);
    const Panels viewer;
    REQUIRE(viewer.shows(840, 400, 0xFF0000));
    const Screenshot shot = viewer.screen();
    CHECK(std::pair(shot.width, shot.height) == std::pair(1280, 800));
    CHECK(shot.at(2 * 273 - 1, 400) != 0);
    CHECK(shot.at(2 * 273, 400) == 0);
    viewer.click(2 * 86, viewer.checkbox_row(0, 2));
    CHECK(viewer.shows(840, 400, 0));
}

} // namespace
} // namespace mote::test
