#pragma once

#include <functional>
#include <string>
#include <vector>

namespace mote::test {

// Runs without a shell. `command[0]` is looked for among the programs that were built, then on the PATH.
class Process {
public:
    explicit Process(const std::vector<std::string>& command);
    ~Process(); // Kills it if it is still running.
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    void signal(int number) const;
    int wait(); // The exit status, or 128 plus the signal.
    std::string output() const;
    std::string errors() const;

private:
    int id_ = 0;
    int output_, errors_;
};

struct Outcome {
    int status;
    std::string output, errors;
};
Outcome run(const std::vector<std::string>& command);

// Whether the condition comes to hold within half a minute.
bool eventually(const std::function<bool()>& condition);

std::string program_path(const std::string& name);

inline bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

} // namespace mote::test
