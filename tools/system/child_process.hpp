#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mote::system {

// A child process, started without a shell, whose standard input is a pipe from this process.
class ChildProcess {
public:
    // Starts the program `command[0]`, found on the PATH, with the remaining items as its arguments. Throws
    // std::system_error on failure.
    explicit ChildProcess(const std::vector<std::string>& command);
    ~ChildProcess(); // Kills the child unless finish() was called.
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    // Writes to the child's standard input. Returns false if the child has stopped reading.
    bool write(std::span<const uint8_t> bytes);
    // Closes the pipe, waits for the child, and returns whether it exited with status 0. Must be the last
    // call.
    bool finish();

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

// Quotes and joins arguments so that CommandLineToArgvW splits the result into the same arguments.
std::string windows_command_line(const std::vector<std::string>& command);

} // namespace mote::system
