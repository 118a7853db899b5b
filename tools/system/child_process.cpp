#include "system/child_process.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <array>
#include <cassert>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <system_error>

#if !defined(_WIN32) && !defined(__GLIBC__)
extern "C" char** environ;
#endif

namespace mote::system {

// Backslashes are literal, except before a quotation mark, where they must be doubled.
std::string windows_command_line(const std::vector<std::string>& command) {
    std::string line;
    for (const std::string& argument : command) {
        line += line.empty() ? "\"" : " \"";
        size_t backslashes = 0;
        for (const char c : argument) {
            if (c == '"')
                line.append(backslashes + 1, '\\');
            backslashes = c == '\\' ? backslashes + 1 : 0;
            line += c;
        }
        line.append(backslashes, '\\').push_back('"');
    }
    return line;
}

#ifdef _WIN32

struct ChildProcess::Handles {
    HANDLE process = nullptr, input = nullptr;
};

namespace {

std::wstring to_utf16(const std::string& utf8) {
    return std::filesystem::path(std::u8string(utf8.begin(), utf8.end())).wstring();
}

// Searches only the PATH. CreateProcess would search the current directory first.
std::wstring find_on_path(const std::string& name) {
    constexpr DWORD max_length = 32'768;
    std::wstring folders(max_length, L'\0'), found(max_length, L'\0');
    GetEnvironmentVariableW(L"PATH", folders.data(), max_length);
    if (SearchPathW(folders.c_str(), to_utf16(name).c_str(), L".exe", max_length, found.data(), nullptr) == 0)
        throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                                "cannot find " + name);
    return found.c_str();
}

} // namespace

ChildProcess::ChildProcess(const std::vector<std::string>& command) : handles_(std::make_unique<Handles>()) {
    assert(!command.empty());
    const std::wstring program = find_on_path(command.front());
    std::wstring line = to_utf16(windows_command_line(command));
    STARTUPINFOW startup{};
    startup.cb = sizeof startup;
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    if (CreatePipe(&startup.hStdInput, &handles_->input, nullptr, 0) == 0)
        throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                                "cannot make a pipe");
    SetHandleInformation(startup.hStdInput, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);

    PROCESS_INFORMATION child{};
    const BOOL has_started = CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE, 0, nullptr,
                                            nullptr, &startup, &child);
    const auto error = static_cast<int>(GetLastError());
    CloseHandle(startup.hStdInput);
    if (has_started == 0) {
        CloseHandle(handles_->input);
        throw std::system_error(error, std::system_category(), "cannot run " + command.front());
    }
    CloseHandle(child.hThread);
    handles_->process = child.hProcess;
}

ChildProcess::~ChildProcess() {
    if (handles_) {
        TerminateProcess(handles_->process, 1);
        finish();
    }
}

bool ChildProcess::write(std::span<const uint8_t> bytes) {
    assert(handles_);
    for (DWORD written = 0; !bytes.empty(); bytes = bytes.subspan(written)) {
        const auto chunk_size = static_cast<DWORD>(std::min<size_t>(bytes.size(), MAXDWORD));
        if (WriteFile(handles_->input, bytes.data(), chunk_size, &written, nullptr) == 0)
            return false;
    }
    return true;
}

bool ChildProcess::finish() {
    assert(handles_);
    const std::unique_ptr<Handles> handles = std::move(handles_);
    CloseHandle(handles->input);
    WaitForSingleObject(handles->process, INFINITE);
    DWORD status = 1;
    GetExitCodeProcess(handles->process, &status);
    CloseHandle(handles->process);
    return status == 0;
}

#else

struct ChildProcess::Handles {
    pid_t process = 0;
    int input = -1;
};

ChildProcess::ChildProcess(const std::vector<std::string>& command) : handles_(std::make_unique<Handles>()) {
    assert(!command.empty());
    std::vector<std::string> storage = command;
    std::vector<char*> arguments(storage.size() + 1);
    std::transform(storage.begin(), storage.end(), arguments.begin(),
                   [](std::string& word) { return word.data(); });

    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    fcntl(ends[1], F_SETFD, FD_CLOEXEC); // If the child inherited the write end, it would never see EOF.
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    const int error =
        posix_spawnp(&handles_->process, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    if (error != 0) {
        close(ends[1]);
        throw std::system_error(error, std::generic_category(), "cannot run " + command.front());
    }
    handles_->input = ends[1];
    std::signal(SIGPIPE, SIG_IGN); // A write to a closed pipe then fails instead of killing this process.
}

ChildProcess::~ChildProcess() {
    if (handles_) {
        kill(handles_->process, SIGKILL);
        finish();
    }
}

bool ChildProcess::write(std::span<const uint8_t> bytes) {
    assert(handles_);
    while (!bytes.empty()) {
        const ssize_t written = ::write(handles_->input, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR)
            return false;
        bytes = bytes.subspan(static_cast<size_t>(std::max<ssize_t>(written, 0)));
    }
    return true;
}

bool ChildProcess::finish() {
    assert(handles_);
    const std::unique_ptr<Handles> handles = std::move(handles_);
    close(handles->input);
    int status = 0;
    while (waitpid(handles->process, &status, 0) < 0)
        if (errno != EINTR)
            return false;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

#endif

} // namespace mote::system
