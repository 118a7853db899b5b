#pragma once

#include "compiler/context.hpp"

namespace mote {

// Which emitter of a program gives birth in which, by its events.
class Lineage {
public:
    // Reports an event that names no emitter, and takes that as naming none.
    Lineage(const Nesting& nesting, Diagnostics& diagnostics);

    struct Parent {
        size_t emitter, event;
    };
    struct Member {
        const Layer* layer;
        const Emitter* emitter;
        std::vector<size_t> targets = {}; // For each event; `nobody` if it is faulty.
        std::vector<Parent> parents = {};
        InheritedValues heritage = {};
    };
    static constexpr size_t nobody = ~size_t{0};

    const std::vector<Member>& members() const { return members_; } // As the program's emitters.
    const Event& event_of(const Parent& parent) const {
        return members_[parent.emitter].emitter->events[parent.event];
    }

    // Whether a chain of events leads from one to the other, through emitters for which `passes` holds.
    bool leads(size_t from, size_t to, const std::function<bool(size_t)>& passes) const;
    // All of them, with parents before their children wherever there is no cycle.
    std::vector<size_t> parents_first() const;
    std::vector<size_t> event_order() const; // As Program has it.

private:
    std::vector<Member> members_;
};

} // namespace mote
