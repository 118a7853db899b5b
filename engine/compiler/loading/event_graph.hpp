#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// The directed graph from each emitter to the sub-emitters that its events spawn into.
class EventGraph {
public:
    // Reports events that name an unknown emitter, and gives them `no_target`.
    EventGraph(const EffectTree& tree, Diagnostics& diagnostics);

    struct Parent {
        size_t emitter, event;
    };
    struct Entry {
        const EffectNode* node;
        const Emitter* emitter;
        std::vector<size_t> targets = {}; // One emitter index per event, or `no_target`.
        std::vector<Parent> parents = {};
        InheritedValues inherited = {};
    };
    static constexpr size_t no_target = ~size_t{0};

    const std::vector<Entry>& emitters() const { return emitters_; } // Indexed like Program::emitters.
    const Event& event_of(const Parent& parent) const {
        return emitters_[parent.emitter].emitter->events[parent.event];
    }

    // Returns whether a chain of events leads from `from` to `to` through emitters that satisfy `passes`.
    bool has_path(size_t from, size_t to, const std::function<bool(size_t)>& passes) const;
    // Returns all emitters in topological order, as far as cycles allow.
    std::vector<size_t> parents_first() const;
    // Returns the connected components, ignoring the direction of events, among the emitters that satisfy
    // `includes`. Each component is in ascending order.
    std::vector<std::vector<size_t>> components(const std::function<bool(size_t)>& includes) const;
    std::vector<size_t> event_order() const; // Returns Program::event_order.

private:
    std::vector<Entry> emitters_;
};

} // namespace mote
