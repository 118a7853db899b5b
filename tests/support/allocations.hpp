#pragma once

#include <cstddef>
#include <optional>

namespace mote::test {

// Returns how often operator new has been called, or nothing under a sanitizer, which has its own allocator.
std::optional<size_t> allocation_count();

} // namespace mote::test
