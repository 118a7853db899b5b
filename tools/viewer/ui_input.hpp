#pragma once

#include <array>
#include <deque>

namespace mote::viewer {

// Dear ImGui before 1.87 looks at the mouse once a frame, so under a slow effect a click would land wherever
// the pointer had gone since. This keeps each press and release, with its place, for a frame of its own.
class MouseEventQueue {
public:
    void record(double x, double y, int button, bool is_down);
    void replay(); // Just before ImGui::NewFrame.
    bool has_pending() const { return !backlog_.empty(); }

private:
    struct State {
        float x = 0, y = 0;
        std::array<bool, 3> buttons{};
    };

    State latest_;
    std::deque<State> backlog_;
};

// Whether the mouse there belongs to the panels of the last frame, rather than to the picture.
bool is_over_ui(double x, double y);

// Closes any open list or colour picker, and says whether there was one.
bool close_popups();

} // namespace mote::viewer
