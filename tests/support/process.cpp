#include "support/process.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>
#include <thread>
#include <utility>

namespace mote::test {
namespace {

std::string content_of(int file) {
    struct stat status {};
    fstat(file, &status);
    std::string text(static_cast<size_t>(status.st_size), '\0');
    if (pread(file, text.data(), text.size(), 0) != status.st_size)
        throw std::runtime_error("cannot read a program's output");
    return text;
}

} // namespace

bool eventually(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    while (std::chrono::steady_clock::now() < deadline) {
        if (condition())
            return true;
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return false;
}

std::string program_path(const std::string& name) {
    const std::string built = MOTE_BIN_DIR "/" + name;
    return access(built.c_str(), X_OK) == 0 ? built : name;
}

Process::Process(const std::vector<std::string>& command)
    : output_(memfd_create("output", 0)), errors_(memfd_create("errors", 0)) {
    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (const std::string& argument : command)
        arguments.push_back(const_cast<char*>(argument.c_str()));
    arguments.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output_, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors_, STDERR_FILENO);
    const int error =
        posix_spawnp(&id_, program_path(command[0]).c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        throw std::runtime_error("cannot run " + command[0] + "; tools/test.sh installs what the tests need");
}

Process::~Process() {
    if (id_ != 0) {
        kill(id_, SIGKILL);
        wait();
    }
    close(output_);
    close(errors_);
}

void Process::signal(int number) const { kill(id_, number); }

int Process::wait() {
    int status = 0;
    waitpid(std::exchange(id_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::string Process::output() const { return content_of(output_); }
std::string Process::errors() const { return content_of(errors_); }

Outcome run(const std::vector<std::string>& command) {
    Process process(command);
    const int status = process.wait();
    return {status, process.output(), process.errors()};
}

} // namespace mote::test
