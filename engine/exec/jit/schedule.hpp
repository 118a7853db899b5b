#pragma once

#include "exec/jit/nodes.hpp"

namespace mote::cpu::jit {

struct Step {
    enum class Kind : uint8_t {
        compute,
        store,
        begin_loop,   // The steps before this run once, and those after it for each vector.
        skip_if_none, // Skips to the matching `end_skip` if the flag is false in every lane.
        skip_if_all,  // Likewise if it is true in every lane.
        end_skip,
    };

    Kind kind;
    NodeRef node = 0;   // The node to compute, the value to store or the flag to test.
    uint32_t store = 0; // An index into NodeGraph::stores.
};

// Orders the nodes that the stores depend on. Constants and arrays get no step, because they are in memory.
//
// Code whose result matters only where a flag is set, such as a collision response, is grouped behind a test
// of that flag: the "branch on superword condition code" of Shin, Hall and Chame 2004, "Evaluating Compiler
// Technology for Control-Flow Optimizations for Multimedia Extension Architectures". A skipped node has an
// undefined value, which no store and no lookup index depends on.
std::vector<Step> schedule(const NodeGraph& graph);

} // namespace mote::cpu::jit
