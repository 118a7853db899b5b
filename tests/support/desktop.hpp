#pragma once

#include <cstdint>
#include <string>
#include <vector>

// Simulates a window manager, a file manager and a clipboard client on the test's X display. This header
// avoids Xlib because of its macros.
namespace mote::test {

using WindowId = unsigned long;

struct Screenshot {
    int width = 0, height = 0;
    std::vector<uint32_t> pixels; // 0xRRGGBB.

    uint32_t at(int x, int y) const { return x < width && y < height ? pixels[y * width + x] : ~0U; }
};

Screenshot screenshot_of(WindowId window); // Empty if the window has closed.
void press_close_button(WindowId window);
bool drop_on(WindowId window, const std::string& uri); // Returns whether the window accepted the drop.
std::string clipboard_text();

// Sets the display's DPI for programs that start during this object's lifetime.
class DotsPerInch {
public:
    explicit DotsPerInch(int dots);
    ~DotsPerInch();
    DotsPerInch(const DotsPerInch&) = delete;
    DotsPerInch& operator=(const DotsPerInch&) = delete;

private:
    std::string earlier_resources_;
};

} // namespace mote::test
