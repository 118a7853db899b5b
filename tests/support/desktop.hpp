#pragma once

#include <cstdint>
#include <string>
#include <vector>

// What a window manager, a file manager or an editor would do on the test's X display. Xlib's macros stay out
// of this header.
namespace mote::test {

using WindowId = unsigned long;

struct Screenshot {
    int width = 0, height = 0;
    std::vector<uint32_t> pixels; // 0xRRGGBB.

    uint32_t at(int x, int y) const { return x < width && y < height ? pixels[y * width + x] : ~0U; }
};

Screenshot screenshot_of(WindowId window); // Empty if it is gone.
void press_close_button(WindowId window);
bool drop_on(WindowId window, const std::string& uri); // Whether the window took it.
std::string clipboard_text();

// The display's density for programs that start while this lives.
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
