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

// _isatty would take NUL for a terminal.
bool is_terminal(FILE* stream) {
    DWORD mode = 0;
    return GetConsoleMode(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))), &mode) != 0;
}

void use_utf8(int& argc, char**& argv) {
    static const UINT earlier_code_page = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8) != 0)
        std::atexit([] { SetConsoleOutputCP(earlier_code_page); }); // The console outlives the program.

    // main() has them in the system's code page, which holds few of the world's letters.
    int count = 0;
    wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
    if (wide == nullptr)
        return;
    static std::vector<std::u8string> words;
    static std::vector<char*> pointers;
    for (int i = 0; i < count; ++i)
        words.push_back(std::filesystem::path(wide[i]).u8string());
    LocalFree(wide);
    for (std::u8string& word : words)
        pointers.push_back(reinterpret_cast<char*>(word.data()));
    pointers.push_back(nullptr);
    argc = count;
    argv = pointers.data();
}

#else

bool is_terminal(FILE* stream) { return isatty(fileno(stream)) != 0; }

// Here the bytes of arguments, file names and output pass through as they are.
void use_utf8(int& /*argc*/, char**& /*argv*/) {}

#endif

} // namespace mote::system
