#pragma once

#include <array>
#include <deque>

namespace mote::viewer {

// Dear ImGui before 1.87 polls the mouse once per frame, so at a low frame rate a click would land wherever
// the pointer has moved since. This queue replays each press and release, with its position, in a separate
// frame.
class MouseEventQueue {
public:
    void record(double x, double y, int button, bool is_down);
    void replay(); // Call just before ImGui::NewFrame.
    bool has_pending() const { return !pending_.empty(); }

private:
    struct State {
        float x = 0, y = 0;
        std::array<bool, 3> buttons{};
    };

    State latest_;
    std::deque<State> pending_;
};

// Returns whether mouse input at this position belongs to the previous frame's UI rather than to the
// viewport.
bool is_over_ui(double x, double y);

// Closes any open drop-down list or colour picker, and returns whether one was open.
bool close_popups();

} // namespace mote::viewer
