#pragma once

#include "support/desktop.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

namespace mote::test {

// Runs `mote view` in a real window on the test's X display, and drives it with xdotool.
class Viewer {
public:
    explicit Viewer(const std::string& path, std::vector<std::string> environment = {})
        : process(command_line(path, std::move(environment))) {
        const auto has_window = [&] {
            return !(window_ = run({"xdotool", "search", "--onlyvisible", "--name", " Mote$"}).output)
                        .empty();
        };
        REQUIRE_MESSAGE(eventually(has_window), process.errors());
        window_.pop_back();
        point_at(320, 200);
    }

    static void xdotool(std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), "xdotool");
        REQUIRE(run(arguments).status == 0);
    }
    void point_at(int x, int y) const {
        xdotool({"mousemove", "--window", window_, std::to_string(x), std::to_string(y)});
    }
    // Drags horizontally within about one frame, and then moves the pointer off the panels.
    void drag(int x, int y, int to_x) const {
        xdotool({"mousemove", "--window", window_, std::to_string(x), std::to_string(y), "mousedown", "1",
                 "mousemove", "--window", window_, std::to_string(to_x), std::to_string(y), "mouseup", "1",
                 "mousemove", "--window", window_, "350", "70"});
    }
    void click(int x, int y) const { drag(x, y, x); }
    void resize(int width, int height) const {
        xdotool({"windowsize", window_, std::to_string(width), std::to_string(height)});
    }

    WindowId id() const { return std::stoul(window_); }
    Screenshot screen() const { return screenshot_of(id()); }
    uint32_t pixel(int x, int y) const { return screen().at(x, y); }
    bool shows(int x, int y, uint32_t rgb) const {
        return eventually([&] { return pixel(x, y) == rgb; });
    }
    bool has_title(const std::string& part) const {
        return eventually([&] { return contains(run({"xdotool", "getwindowname", window_}).output, part); });
    }

    Process process;

private:
    static std::vector<std::string> command_line(const std::string& path, std::vector<std::string> words) {
        words.insert(words.begin(), "env");
        words.insert(words.end(), {program_path("mote"), "view", path, "--size", "640x400"});
        return words;
    }

    std::string window_;
};

inline Vec channels_of(uint32_t rgb) { return {rgb >> 16U, rgb >> 8U & 0xFFU, rgb & 0xFFU}; }

// Both scenes show 200 pixels per metre. The side panel is 273 pixels wide, so the viewport's centre is at
// x = 456.5. The first scene puts the origin there, and the second puts it at the window's centre, (320,
// 200).
inline const std::string centred_scene = R"("scene": {"camera": {"height": 2}})";
inline const std::string shifted_scene =
    R"("scene": {"camera": {"position": [0.6825, 0, 5], "target": [0.6825, 0, 0], "height": 2}})";

// Returns an effect with a square at x = 0.5, which is 100 pixels right of the origin. Its size is a
// parameter.
inline std::string square(const std::string& color, const std::string& scene = shifted_scene) {
    return one_emitter(
        R"("bursts": [{"count": 1}], "lifetime": "infinite", "speed": 0, "position": [0.5, 0, 0], "size": "side",
                          "render": {"texture": "builtin:square"}, "color": ")" +
            color + '"',
        R"("parameters": {"side": {"default": 0.4, "min": 0, "max": 2}}, )" + scene);
}

} // namespace mote::test
