#include "support/desktop.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

#include <algorithm>

namespace mote::test {
namespace {

TEST_CASE("in the example game, unseen torches sleep, and a shot hits the pillar ahead and then a wall") {
    Process game({"sdl_game", source_path("tools/examples/game")});
    std::string window;
    const auto has_title = [&](const char* pattern) {
        return eventually([&] {
            return !(window = run({"xdotool", "search", "--onlyvisible", "--name", pattern}).output).empty();
        });
    };
    REQUIRE_MESSAGE(has_title("Targets hit: 0 .* [12][0-9] of 27 effects asleep"), game.errors());
    window.pop_back();
    run({"xdotool", "mousemove", "--window", window, "400", "200", "windowfocus", window});

    // The torch in the player's hand is a bright flame in the lower right quarter.
    const Screenshot screen = screenshot_of(std::stoul(window));
    int bright = 0;
    for (int y = 225; y < 450; ++y)
        for (int x = 450; x < 800; ++x)
            bright += screen.at(x, y) >> 16U == 0xFF ? 1 : 0;
    CHECK(bright > 200);

    run({"xdotool", "key", "space"});
    CHECK(has_title("Targets hit: 1 "));
    CHECK(game.output().starts_with("impact at 7.50 0.00 1.20\n"));

    run({"xdotool", "keydown", "Left", "sleep", "0.6", "keyup", "Left", "key", "space"});
    CHECK(eventually([&] { return contains(game.output(), " 6.00 1.20\n"); }));
    run({"xdotool", "key", "Escape"});
    CHECK(game.wait() == 0);
}

} // namespace
} // namespace mote::test
