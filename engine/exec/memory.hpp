#pragma once

#include "mote/game.h"

#include <memory>
#include <new>
#include <type_traits>

namespace mote::cpu {

struct ArrayDeleter {
    mote_allocator allocator{};
    size_t bytes = 0;

    void operator()(void* memory) const {
        allocator.free != nullptr ? allocator.free(allocator.user, memory, bytes) : operator delete(memory);
    }
};

template <class T>
using Array = std::unique_ptr<T[], ArrayDeleter>;

// Returns uninitialised memory from the host's allocator, or from `operator new` if that is blank. Throws
// std::bad_alloc.
template <class T>
Array<T> allocate_array(size_t count, const mote_allocator& allocator) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 16);
    const size_t bytes = count * sizeof(T);
    void* const memory =
        allocator.allocate != nullptr ? allocator.allocate(allocator.user, bytes) : operator new(bytes);
    if (memory == nullptr)
        throw std::bad_alloc();
    return Array<T>(static_cast<T*>(memory), {allocator, bytes});
}

} // namespace mote::cpu
