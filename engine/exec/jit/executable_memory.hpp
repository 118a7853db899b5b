#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace mote::cpu::jit {

struct UnmapPages {
    size_t bytes;
    void operator()(uint8_t* pages) const;
};
using ExecutableMemory = std::unique_ptr<uint8_t, UnmapPages>;

// Copies machine code to new pages, and then changes them from writable to executable, so that they are never
// both. Returns null if the system refuses.
ExecutableMemory make_executable(std::span<const uint8_t> code);

} // namespace mote::cpu::jit
