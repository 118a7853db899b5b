#include "compiler/lineage.hpp"

#include "format/text.hpp"

#include <algorithm>

namespace mote {

Lineage::Lineage(const Nesting& nesting, Diagnostics& diagnostics) {
    for (const Layer& layer : nesting.layers())
        for (const Emitter& emitter : layer.effect->emitters)
            members_.push_back({&layer, &emitter});

    for (const Layer& layer : nesting.layers()) {
        std::vector<std::string> names;
        for (const Emitter& emitter : layer.effect->emitters)
            names.push_back(emitter.name.value_or(""));
        for (size_t source = layer.first_emitter; source < layer.first_emitter + names.size(); ++source) {
            for (const Event& event : members_[source].emitter->events) {
                const auto named =
                    static_cast<size_t>(std::find(names.begin(), names.end(), event.emitter) - names.begin());
                if (named == names.size() && !(event.has_errors && event.emitter.empty()))
                    diagnostics.report(Code::unknown_emitter, event.location_of("emitter"),
                                       "there is no emitter named " + in_quotes(event.emitter),
                                       suggest(event.emitter, names));
                std::vector<size_t>& targets = members_[source].targets;
                targets.push_back(named < names.size() ? layer.first_emitter + named : nobody);
                if (targets.back() == nobody)
                    continue;
                Member& target = members_[targets.back()];
                target.parents.push_back({source, targets.size() - 1});
                target.heritage = {true, target.heritage.inherits_color || event.inherit_color};
            }
        }
    }
}

bool Lineage::leads(size_t from, size_t to, const std::function<bool(size_t)>& passes) const {
    std::vector<bool> seen(members_.size());
    for (std::vector<size_t> open{from}; !open.empty();) {
        const size_t source = open.back();
        open.pop_back();
        for (const size_t target : members_[source].targets) {
            if (target == to)
                return true;
            if (target != nobody && !seen[target] && passes(target)) {
                seen[target] = true;
                open.push_back(target);
            }
        }
    }
    return false;
}

std::vector<size_t> Lineage::parents_first() const {
    std::vector<size_t> order;
    std::vector<bool> seen(members_.size());
    const std::function<void(size_t)> visit = [&](size_t member) {
        if (seen[member])
            return;
        seen[member] = true;
        for (const Parent& parent : members_[member].parents)
            visit(parent.emitter);
        order.push_back(member);
    };
    for (size_t member = 0; member < members_.size(); ++member)
        visit(member);
    return order;
}

std::vector<size_t> Lineage::event_order() const {
    std::vector<size_t> order = parents_first();
    std::erase_if(order, [&](size_t member) { return members_[member].targets.empty(); });
    const auto is_in_cycle = [&](size_t member) {
        return leads(member, member, [](size_t /*any*/) { return true; });
    };
    const std::vector<size_t> again(std::find_if(order.begin(), order.end(), is_in_cycle), order.end());
    order.insert(order.end(), again.begin(), again.end());
    return order;
}

} // namespace mote
