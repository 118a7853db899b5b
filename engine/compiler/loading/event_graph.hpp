#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// Which emitter of a program gives birth in which, by its events.
class EventGraph {
public:
    // Reports an event that names no emitter, and takes that as naming none.
    EventGraph(const EffectTree& tree, Diagnostics& diagnostics);

    struct Parent {
        size_t emitter, event;
    };
    struct Entry {
        const EffectNode* node;
        const Emitter* emitter;
        std::vector<size_t> targets = {}; // For each event; `no_target` if it is faulty.
        std::vector<Parent> parents = {};
        InheritedValues inherited = {};
    };
    static constexpr size_t no_target = ~size_t{0};

    const std::vector<Entry>& emitters() const { return emitters_; } // As the program's emitters.
    const Event& event_of(const Parent& parent) const {
        return emitters_[parent.emitter].emitter->events[parent.event];
    }

    // Whether a chain of events leads from one to the other, through emitters for which `passes` holds.
    bool has_path(size_t from, size_t to, const std::function<bool(size_t)>& passes) const;
    // All of them, with parents before their children wherever there is no cycle.
    std::vector<size_t> parents_first() const;
    std::vector<size_t> event_order() const; // As Program has it.

private:
    std::vector<Entry> emitters_;
};

} // namespace mote
