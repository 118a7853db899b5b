#include "compiler/loading/event_graph.hpp"

#include "format/text.hpp"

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
        for (size_t source = node.first_emitter; source < node.first_emitter + names.size(); ++source) {
            for (const Event& event : emitters_[source].emitter->events) {
                const auto named =
                    static_cast<size_t>(std::find(names.begin(), names.end(), event.emitter) - names.begin());
                if (named == names.size() && !diagnostics.is_full() &&
                    !(event.has_errors && event.emitter.empty()))
                    diagnostics.report(Code::unknown_emitter, event.location_of("emitter"),
                                       "there is no emitter named " + in_quotes(event.emitter),
                                       suggest(event.emitter, names));
                std::vector<size_t>& targets = emitters_[source].targets;
                targets.push_back(named < names.size() ? node.first_emitter + named : no_target);
                if (targets.back() == no_target)
                    continue;
                Entry& target = emitters_[targets.back()];
                target.parents.push_back({source, targets.size() - 1});
                target.inherited = {true, target.inherited.inherits_color || event.inherit_color};
            }
        }
    }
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
