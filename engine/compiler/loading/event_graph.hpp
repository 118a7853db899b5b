#pragma once

#include "compiler/tracing/context.hpp"

namespace mote {

// The directed graph from each emitter to the emitters that its events spawn into, and to its children.
class EventGraph {
public:
    // Reports events that name an unknown emitter, and gives them `no_target`, like those for the host.
    // Reports an invalid `parent`, and ignores it.
    EventGraph(const EffectTree& tree, Diagnostics& diagnostics);

    struct Parent {
        size_t emitter, event; // `event` indexes Entry::targets.
    };
    struct Entry {
        const EffectNode* node;
        const Emitter* emitter;
        // One emitter index per event, or `no_target`, and then each child's.
        std::vector<size_t> targets = {};
        std::vector<Parent> parents = {};
        InheritedValues inherited = {};
        std::optional<size_t> parent_emitter = {}; // The one that `parent` names.
        Backend backend = Backend::automatic;      // The same for a parent and all of its descendants.

        std::span<const size_t> event_targets() const {
            return std::span(targets).first(emitter->events.size());
        }
        std::span<const size_t> children() const {
            return std::span(targets).subspan(emitter->events.size());
        }
    };
    static constexpr size_t no_target = EventOutput::no_target;

    const std::vector<Entry>& emitters() const { return emitters_; } // Indexed like Program::emitters.
    // Returns whether the edge leads from a `parent` to its child, instead of standing for an event.
    bool is_child_link(const Parent& parent) const {
        return parent.event >= emitters_[parent.emitter].emitter->events.size();
    }
    const Event& event_of(const Parent& parent) const {
        assert(!is_child_link(parent));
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
    std::vector<size_t> step_order() const;  // Returns Program::step_order.

private:
    void link_events(const EffectNode& node, const std::vector<std::string>& names, Diagnostics& diagnostics);
    void find_parent(size_t child, const std::vector<std::string>& names, Diagnostics& diagnostics);
    void link_children(Diagnostics& diagnostics);
    size_t root_of(size_t emitter) const;

    std::vector<Entry> emitters_;
};

} // namespace mote
