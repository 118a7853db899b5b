#include "system/console.hpp"

#ifdef _WIN32
#include <io.h>
#include <windows.h>

#include <shellapi.h> // After windows.h.

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>
#else
#include <unistd.h>
#endif

namespace mote::system {

#ifdef _WIN32

// _isatty would report the NUL device as a terminal.
bool is_terminal(FILE* stream) {
    DWORD mode = 0;
    return GetConsoleMode(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))), &mode) != 0;
}

void use_utf8(int& argc, char**& argv) {
    static const UINT previous_code_page = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8) != 0)
        std::atexit([] { SetConsoleOutputCP(previous_code_page); }); // The console outlives the program.

    // main() receives its arguments in the system code page, which cannot represent most of Unicode.
    int count = 0;
    wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
    if (wide == nullptr)
        return;
    static std::vector<std::u8string> arguments;
    static std::vector<char*> pointers;
    for (int i = 0; i < count; ++i)
        arguments.push_back(std::filesystem::path(wide[i]).u8string());
    LocalFree(wide);
    for (std::u8string& word : arguments)
        pointers.push_back(reinterpret_cast<char*>(word.data()));
    pointers.push_back(nullptr);
    argc = count;
    argv = pointers.data();
}

#else

bool is_terminal(FILE* stream) { return isatty(fileno(stream)) != 0; }

// POSIX passes the bytes of arguments, file names and output through unchanged.
void use_utf8(int& /*argc*/, char**& /*argv*/) {}

#endif

} // namespace mote::system
