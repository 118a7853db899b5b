#include "system/interruption.hpp"

#ifdef _WIN32
#include <windows.h>
#endif

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <initializer_list>

namespace mote::system {
namespace {

std::atomic<int> noted_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free, "a signal handler may use no other kind");

#ifdef _WIN32
// It runs on a thread of its own.
BOOL WINAPI note_console_event(DWORD event) {
    if (noted_signal.exchange(SIGINT) != 0)
        return FALSE;
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(INFINITE); // For the other events, Windows ends the program as soon as this returns.
    return TRUE;
}
#else
void note_signal(int number) { noted_signal = number; }
#endif

} // namespace

bool is_interrupted() { return noted_signal != 0; }

#ifdef _WIN32

void defer_interruptions() { SetConsoleCtrlHandler(note_console_event, TRUE); }

void end_if_interrupted() {
    if (is_interrupted())
        std::exit(static_cast<int>(STATUS_CONTROL_C_EXIT));
}

#else

void defer_interruptions() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        struct sigaction action {};
        sigaction(number, nullptr, &action);
        if (action.sa_handler == SIG_IGN) // As nohup asks.
            continue;
        action.sa_handler = note_signal;
        action.sa_flags = SA_RESTART | SA_RESETHAND;
        sigaction(number, &action, nullptr);
    }
}

void end_if_interrupted() {
    if (is_interrupted())
        std::raise(noted_signal);
}

#endif

} // namespace mote::system
