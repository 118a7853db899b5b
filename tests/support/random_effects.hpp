#pragma once

#include <cstdint>
#include <string>

namespace mote::test {

// A small valid effect, as strict JSON; the same for one seed everywhere. It draws on every form of value,
// and on the shapes, forces, renderers and events. Its forces are smooth and weak, so rounding is not
// amplified.
std::string random_effect(uint32_t seed);

} // namespace mote::test
