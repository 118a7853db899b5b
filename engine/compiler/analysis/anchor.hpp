#pragma once

#include "compiler/loading/event_graph.hpp"

// Chooses the point that each emitter's positions are stored relative to. See Anchor.
namespace mote {

// Returns the anchor that the emitter's own position needs. `context` must have been given the default
// anchor.
Anchor derive_anchor(const EmitterContext& context);

// Moves the anchors of sub-emitters to where their parents' events occur.
void inherit_anchors(const EventGraph& event_graph, Program& program);

} // namespace mote
