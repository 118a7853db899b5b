#pragma once

#include "compiler/compiler.hpp"
#include "runtime/file_watch.hpp"

#include <chrono>
#include <future>

namespace mote {

// Compiles an effect again, on another thread, whenever it or a file that it uses is saved.
class Reloader {
public:
    // `watch` has seen the files of the version that the caller has.
    Reloader(std::function<Compilation()> compile, FileWatch watch);

    // For once a frame. A good version comes as soon as it has compiled. A faulty one comes only when the
    // files have been left alone for a moment, since it may be the first half of a save.
    std::optional<Compilation> poll();

private:
    std::function<Compilation()> compile_;
    FileWatch watch_;
    std::future<Compilation> compiling_;
    std::optional<Compilation> faulty_;
    std::chrono::steady_clock::time_point changed_at_;
};

} // namespace mote
