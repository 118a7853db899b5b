#pragma once

#include <cstdint>
#include <string>

namespace mote::test {

// Limits a random effect to the features that a back end supports.
enum class EffectFeatures : uint8_t {
    all,
    no_pair_forces, // For `pingpong`. The first emitter may still send events.
    closed_form     // For `stateless`.
};

// Generates a small valid effect as strict JSON. A seed gives the same effect on every platform. The effects
// cover every form of value, and the shapes, forces, renderers, events and parents. Their forces are smooth
// and weak, so they do not amplify rounding errors.
std::string random_effect(uint32_t seed, EffectFeatures features = EffectFeatures::all);

} // namespace mote::test
