#include "runtime/reloader.hpp"

#include <utility>

namespace mote {

Reloader::Reloader(std::function<Compilation()> compile, FileWatch watch)
    : compile_(std::move(compile)), watch_(std::move(watch)) {}

std::optional<Compilation> Reloader::poll() {
    using namespace std::chrono_literals;
    // Most effects compile in less than this, and waiting for it is then a frame quicker.
    constexpr auto worth_waiting = 6ms, settling = 50ms;
    const auto now = std::chrono::steady_clock::now();
    const bool starts = !compiling_.valid() && watch_.poll();
    if (starts) {
        faulty_.reset();
        changed_at_ = now;
        compiling_ = std::async(std::launch::async, compile_);
    }
    if (compiling_.valid()) {
        if (compiling_.wait_for(starts ? worth_waiting : 0ms) != std::future_status::ready)
            return {};
        Compilation compilation = compiling_.get();
        watch_.watch(compilation.files);
        if (compilation.program)
            return compilation;
        faulty_ = std::move(compilation);
        return {}; // The next call looks for a later save first.
    }
    return now - changed_at_ >= settling ? std::exchange(faulty_, {}) : std::nullopt;
}

} // namespace mote
