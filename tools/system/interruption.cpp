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

std::atomic<int> pending_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free, "a signal handler may use only lock-free atomics");

#ifdef _WIN32
// Windows calls this handler on a separate thread.
BOOL WINAPI record_console_event(DWORD event) {
    if (pending_signal.exchange(SIGINT) != 0)
        return FALSE;
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(INFINITE); // For other events, Windows exits the process as soon as this returns.
    return TRUE;
}
#else
void record_signal(int number) { pending_signal = number; }
#endif

} // namespace

bool is_interrupted() { return pending_signal != 0; }

#ifdef _WIN32

void defer_interruptions() { SetConsoleCtrlHandler(record_console_event, TRUE); }

void end_if_interrupted() {
    if (is_interrupted())
        std::exit(static_cast<int>(STATUS_CONTROL_C_EXIT));
}

#else

void defer_interruptions() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        struct sigaction action {};
        sigaction(number, nullptr, &action);
        if (action.sa_handler == SIG_IGN) // Keep ignoring the signal, for example under nohup.
            continue;
        action.sa_handler = record_signal;
        action.sa_flags = SA_RESTART | SA_RESETHAND;
        sigaction(number, &action, nullptr);
    }
}

void end_if_interrupted() {
    if (is_interrupted())
        std::raise(pending_signal);
}

#endif

} // namespace mote::system
