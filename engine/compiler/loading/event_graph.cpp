#include "compiler/loading/event_graph.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

namespace mote {

EventGraph::EventGraph(const EffectTree& tree, Diagnostics& diagnostics) {
    for (const EffectNode& node : tree.nodes())
        for (const Emitter& emitter : node.effect->emitters)
            emitters_.push_back({&node, &emitter});

    for (const EffectNode& node : tree.nodes()) {
        assert(node.first_emitter + node.effect->emitters.size() <= emitters_.size());
        std::vector<std::string> names;
        for (const Emitter& emitter : node.effect->emitters)
            names.push_back(emitter.name.value_or(""));
        for (size_t child = node.first_emitter; child < node.first_emitter + names.size(); ++child)
            find_parent(child, names, diagnostics);
        link_events(node, names, diagnostics);
    }
    link_children(diagnostics);
}

void EventGraph::link_events(const EffectNode& node, const std::vector<std::string>& names,
                             Diagnostics& diagnostics) {
    for (size_t source = node.first_emitter; source < node.first_emitter + names.size(); ++source) {
        for (const Event& event : emitters_[source].emitter->events) {
            std::vector<size_t>& targets = emitters_[source].targets;
            targets.push_back(no_target);
            if (!event.emitter)
                continue;
            const std::string& wanted = *event.emitter;
            const auto named = static_cast<size_t>(std::ranges::find(names, wanted) - names.begin());
            if (named == names.size()) {
                if (!diagnostics.is_full())
                    diagnostics.report(Code::unknown_emitter, event.location_of("emitter"),
                                       "there is no emitter named " + in_quotes(wanted),
                                       suggest(wanted, names));
                continue;
            }
            Entry& target = emitters_[node.first_emitter + named];
            if (target.parent_emitter) {
                diagnostics.report(Code::conflicting_keys, event.location_of("emitter"),
                                   in_quotes(wanted) + " has a parent, so an event cannot spawn in it",
                                   R"(Spawn in its parent, or in an emitter without "parent".)");
                continue;
            }
            targets.back() = node.first_emitter + named;
            target.parents.push_back({source, targets.size() - 1});
            target.inherited = {true, target.inherited.inherits_color || event.inherit_color};
        }
    }
}

// A link that would close a cycle is not made, so the links always form a forest.
void EventGraph::find_parent(size_t child, const std::vector<std::string>& names, Diagnostics& diagnostics) {
    Entry& entry = emitters_[child];
    const Emitter& emitter = *entry.emitter;
    if (!emitter.parent || diagnostics.is_full())
        return;
    const auto named = static_cast<size_t>(std::ranges::find(names, *emitter.parent) - names.begin());
    if (named == names.size())
        return diagnostics.report(Code::unknown_emitter, emitter.location_of("parent"),
                                  "there is no emitter named " + in_quotes(*emitter.parent),
                                  suggest(*emitter.parent, names));
    const size_t parent = entry.node->first_emitter + named;
    if (root_of(parent) != child) {
        entry.parent_emitter = parent;
        return;
    }
    std::vector<std::string> chain{in_quotes(emitter.name.value_or(""))};
    for (std::optional<size_t> at = parent; at && chain.size() <= limits::parent_depth;
         at = emitters_[*at].parent_emitter)
        chain.push_back(in_quotes(emitters_[*at].emitter->name.value_or("")));
    diagnostics.report(
        Code::parent_cycle, emitter.location_of("parent"),
        "this emitter is its own ancestor: " + join(chain, " -> "),
        R"(Remove "parent" from one of them. To make particles spawn their own kind, use "events".)");
}

size_t EventGraph::root_of(size_t emitter) const {
    while (const std::optional<size_t> parent = emitters_[emitter].parent_emitter)
        emitter = *parent;
    return emitter;
}

void EventGraph::link_children(Diagnostics& diagnostics) {
    std::vector<size_t> depths(emitters_.size());
    for (const size_t child : step_order()) {
        Entry& entry = emitters_[child];
        if (entry.parent_emitter && depths[*entry.parent_emitter] == limits::parent_depth) {
            diagnostics.report(Code::limit_exceeded, entry.emitter->location_of("parent"),
                               fmt::format("parents nest deeper than the limit of {}", limits::parent_depth),
                               "Merge some of the levels.");
            entry.parent_emitter.reset();
        }
        if (const std::optional<size_t> index = entry.parent_emitter) {
            Entry& parent = emitters_[*index];
            depths[child] = depths[*index] + 1;
            entry.parents.push_back({*index, parent.targets.size()});
            parent.targets.push_back(child);
            entry.inherited = {.is_sub_emitter = true,
                               .has_parent = true,
                               .has_world_ancestor = parent.inherited.has_world_ancestor ||
                                                     parent.emitter->space == Space::world};
        }
        Backend& family = emitters_[root_of(child)].backend;
        const Backend wanted = entry.emitter->backend;
        if (wanted != Backend::automatic && family != Backend::automatic && wanted != family)
            diagnostics.report(
                Code::conflicting_keys, entry.emitter->location_of("backend"),
                fmt::format("a parent and its descendants share one back end, which is already {}",
                            in_quotes(name_of(family))),
                R"(State "backend" on only one of them.)");
        family = family == Backend::automatic ? wanted : family;
    }
    for (size_t i = 0; i < emitters_.size(); ++i)
        emitters_[i].backend = emitters_[root_of(i)].backend;
}

std::vector<size_t> EventGraph::step_order() const {
    std::vector<size_t> order;
    std::vector<bool> is_listed(emitters_.size());
    for (size_t emitter = 0; emitter < emitters_.size(); ++emitter) {
        const auto first = static_cast<ptrdiff_t>(order.size());
        for (std::optional<size_t> at = emitter; at && !is_listed[*at]; at = emitters_[*at].parent_emitter) {
            is_listed[*at] = true;
            order.push_back(*at);
        }
        std::reverse(order.begin() + first, order.end());
    }
    return order;
}

bool EventGraph::has_path(size_t from, size_t to, const std::function<bool(size_t)>& passes) const {
    std::vector<bool> seen(emitters_.size());
    for (std::vector<size_t> open{from}; !open.empty();) {
        const size_t source = open.back();
        open.pop_back();
        for (const size_t target : emitters_[source].targets) {
            if (target == to)
                return true;
            if (target != no_target && !seen[target] && passes(target)) {
                seen[target] = true;
                open.push_back(target);
            }
        }
    }
    return false;
}

std::vector<size_t> EventGraph::parents_first() const {
    std::vector<size_t> order;
    std::vector<bool> seen(emitters_.size());
    const std::function<void(size_t)> visit = [&](size_t entry) {
        if (seen[entry])
            return;
        seen[entry] = true;
        for (const Parent& parent : emitters_[entry].parents)
            visit(parent.emitter);
        order.push_back(entry);
    };
    for (size_t entry = 0; entry < emitters_.size(); ++entry)
        visit(entry);
    return order;
}

std::vector<std::vector<size_t>> EventGraph::components(const std::function<bool(size_t)>& includes) const {
    std::vector<std::vector<size_t>> components;
    std::vector<bool> seen(emitters_.size());
    for (size_t first = 0; first < emitters_.size(); ++first) {
        std::vector<size_t> component;
        const auto visit = [&](size_t emitter) {
            if (emitter != no_target && !seen[emitter] && includes(emitter)) {
                seen[emitter] = true;
                component.push_back(emitter);
            }
        };
        visit(first);
        for (size_t next = 0; next < component.size();) {
            const Entry& entry = emitters_[component[next++]];
            std::ranges::for_each(entry.targets, visit);
            std::ranges::for_each(entry.parents, visit, &Parent::emitter);
        }
        std::ranges::sort(component);
        if (!component.empty())
            components.push_back(std::move(component));
    }
    return components;
}

std::vector<size_t> EventGraph::event_order() const {
    std::vector<size_t> order = parents_first();
    std::erase_if(order, [&](size_t entry) { return emitters_[entry].targets.empty(); });
    const auto is_in_cycle = [&](size_t entry) {
        return has_path(entry, entry, [](size_t /*any*/) { return true; });
    };
    const std::vector<size_t> again(std::find_if(order.begin(), order.end(), is_in_cycle), order.end());
    order.insert(order.end(), again.begin(), again.end());
    return order;
}

} // namespace mote
