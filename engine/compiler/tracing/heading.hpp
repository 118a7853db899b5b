#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// The vector that a velocity-aligned sprite or mesh points along, in world space.
struct Heading {
    // The visible velocity at the frame time, which includes the motion from `offset`. For a particle that
    // has stopped, this is a very short vector along its last direction of travel.
    Vec3 velocity;
    std::optional<Vec3> stored; // The attributes that hold that direction; empty if the particle cannot stop.
};

Heading trace_heading(const EmitterContext& context, const Lifecycle& lifecycle, AttributeLayout& layout);

// Traces the update of the stored heading, and its closed form, if `outputs` read it. Call this after
// `trace_closed_form` and before the layout is fixed.
void update_heading(const EmitterContext& context, const Lifecycle& lifecycle, const Heading& heading,
                    std::span<const ir::Ref> outputs, AttributeLayout& layout, ClosedForm& closed_form);

} // namespace mote
