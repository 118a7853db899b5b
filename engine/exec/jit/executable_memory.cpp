#include "exec/jit/executable_memory.hpp"

#include <algorithm>

#ifdef MOTE_HAS_JIT
#include <sys/mman.h>
#endif

namespace mote::cpu::jit {

#ifdef MOTE_HAS_JIT

void UnmapPages::operator()(uint8_t* pages) const { munmap(pages, bytes); }

ExecutableMemory make_executable(std::span<const uint8_t> code) {
    void* const pages =
        mmap(nullptr, code.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
        return nullptr;
    ExecutableMemory memory(static_cast<uint8_t*>(pages), {code.size()});
    std::ranges::copy(code, memory.get());
    if (mprotect(pages, code.size(), PROT_READ | PROT_EXEC) != 0)
        memory.reset();
    return memory;
}

#else

void UnmapPages::operator()(uint8_t* /*pages*/) const {}

ExecutableMemory make_executable(std::span<const uint8_t> /*code*/) { return nullptr; }

#endif

} // namespace mote::cpu::jit
