#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mote::system {

// Another program, started without a shell, whose standard input is a pipe from this one.
class ChildProcess {
public:
    // `call` is its name, which is looked for on the PATH, and then its arguments. Throws std::system_error.
    explicit ChildProcess(const std::vector<std::string>& call);
    ~ChildProcess(); // Kills it, unless it has finished.
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    bool write(std::span<const uint8_t> bytes); // False if it has stopped reading.
    bool finish(); // Ends its input, waits, and says whether it succeeded. Once only.

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

// The one string that a Windows program splits into these arguments again.
std::string windows_command_line(const std::vector<std::string>& call);

} // namespace mote::system
