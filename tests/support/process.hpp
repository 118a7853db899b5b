#pragma once

#include <functional>
#include <string>
#include <vector>

namespace mote::test {

// Runs a program without a shell. `command[0]` is searched for among the built programs, then on the PATH.
class Process {
public:
    explicit Process(const std::vector<std::string>& command);
    ~Process(); // Kills the process if it is still running.
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    void signal(int number) const;
    int wait(); // Returns the exit status, or 128 plus the signal number.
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

// Polls the condition, and returns whether it becomes true within 30 seconds.
bool eventually(const std::function<bool()>& condition);

// Returns the path of a built program, or `name` itself if there is none.
std::string program_path(const std::string& name);

inline bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

} // namespace mote::test
