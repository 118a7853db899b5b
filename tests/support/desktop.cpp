#include "support/desktop.hpp"

#include "support/process.hpp"

#include <X11/Xatom.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace mote::test {
namespace {

// Returns the connection that all tests share.
Display* display() {
    static Display* const connection = XOpenDisplay(nullptr);
    if (connection == nullptr)
        throw std::runtime_error("this test needs an X display; CTest gives it one through xvfb-run");
    // Ignore errors, because a window may close or resize during a request.
    XSetErrorHandler([](Display* /*display*/, XErrorEvent* /*error*/) { return 0; });
    return connection;
}

Atom atom(const char* name) { return XInternAtom(display(), name, False); }

// Returns a hidden window, which X selections need as their owner.
Window own_window() {
    static const Window window =
        XCreateSimpleWindow(display(), XDefaultRootWindow(display()), 0, 0, 1, 1, 0, 0, 0);
    return window;
}

void send_message(Window to, const char* type, const std::array<unsigned long, 5>& words) {
    XEvent event{};
    event.xclient.type = ClientMessage;
    event.xclient.window = to;
    event.xclient.message_type = atom(type);
    event.xclient.format = 32;
    std::copy(words.begin(), words.end(), event.xclient.data.l);
    XSendEvent(display(), to, False, NoEventMask, &event);
    XFlush(display());
}

bool receive(int type, XEvent& event, Atom message_type = None) {
    return eventually([&] {
        return XCheckTypedEvent(display(), type, &event) == True &&
               (message_type == None || event.xclient.message_type == message_type);
    });
}

std::string text_property(Window window, Atom property) {
    Atom type = None;
    int format = 0;
    unsigned long length = 0, rest = 0;
    unsigned char* bytes = nullptr;
    XGetWindowProperty(display(), window, property, 0, 1 << 20, False, AnyPropertyType, &type, &format,
                       &length, &rest, &bytes);
    std::string text(bytes, bytes + length);
    XFree(bytes);
    return text;
}

void set_text_property(Window window, Atom property, Atom type, const std::string& text) {
    XChangeProperty(display(), window, property, type, 8, PropModeReplace,
                    reinterpret_cast<const unsigned char*>(text.data()), static_cast<int>(text.size()));
    XSync(display(), False);
}

void set_resources(const std::string& text) {
    set_text_property(XDefaultRootWindow(display()), XA_RESOURCE_MANAGER, XA_STRING, text);
}

} // namespace

Screenshot screenshot_of(WindowId window) {
    XWindowAttributes size{};
    if (XGetWindowAttributes(display(), window, &size) == 0)
        return {};
    XImage* const image = XGetImage(display(), window, 0, 0, size.width, size.height, AllPlanes, ZPixmap);
    if (image == nullptr)
        return {};
    Screenshot shot{size.width, size.height, {}};
    for (int y = 0; y < size.height; ++y)
        for (int x = 0; x < size.width; ++x)
            shot.pixels.push_back(XGetPixel(image, x, y) & 0xFFFFFFU);
    XDestroyImage(image);
    return shot;
}

void press_close_button(WindowId window) {
    send_message(window, "WM_PROTOCOLS", {atom("WM_DELETE_WINDOW"), CurrentTime});
}

// Implements the drag source's side of the XDND protocol, version 5.
bool drop_on(WindowId window, const std::string& uri) {
    const Window source = own_window();
    const Atom uri_list = atom("text/uri-list");
    XEvent event{};
    XSetSelectionOwner(display(), atom("XdndSelection"), source, CurrentTime);
    send_message(window, "XdndEnter", {source, 5U << 24U, uri_list});
    send_message(window, "XdndPosition",
                 {source, 0, 400U << 16U | 100U, CurrentTime, atom("XdndActionCopy")});
    if (!receive(ClientMessage, event, atom("XdndStatus")) || event.xclient.data.l[1] % 2 == 0)
        return false;
    send_message(window, "XdndDrop", {source, 0, CurrentTime});
    if (!receive(SelectionRequest, event))
        return false;

    const XSelectionRequestEvent request = event.xselectionrequest;
    set_text_property(request.requestor, request.property, uri_list, uri + "\r\n");
    event.xselection = {
        SelectionNotify,  0,           True, display(), request.requestor, request.selection, uri_list,
        request.property, request.time};
    XSendEvent(display(), request.requestor, False, NoEventMask, &event);
    return receive(ClientMessage, event, atom("XdndFinished"));
}

std::string clipboard_text() {
    XConvertSelection(display(), atom("CLIPBOARD"), atom("UTF8_STRING"), atom("PASTED"), own_window(),
                      CurrentTime);
    XEvent event{};
    return receive(SelectionNotify, event) && event.xselection.property != None
               ? text_property(own_window(), event.xselection.property)
               : "";
}

DotsPerInch::DotsPerInch(int dots)
    : earlier_resources_(text_property(XDefaultRootWindow(display()), XA_RESOURCE_MANAGER)) {
    set_resources("Xft.dpi:\t" + std::to_string(dots) + "\n");
}

DotsPerInch::~DotsPerInch() { set_resources(earlier_resources_); }

} // namespace mote::test
