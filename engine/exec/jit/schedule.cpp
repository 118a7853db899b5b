#include "exec/jit/schedule.hpp"

#include <algorithm>
#include <deque>
#include <map>

namespace mote::cpu::jit {
namespace {

using ir::Op;

// A mispredicted branch costs about as much as this many instructions.
constexpr size_t min_skipped_cost = 20;

size_t cost_of(const Node& node) {
    return node.op == Op::div || node.op == Op::sqrt || node.op == Op::lookup ? 4 : 1;
}

// The statement that a flag is true, or that it is false: twice the flag's node, plus 1 for true.
using Condition = uint32_t;
constexpr Condition unconditional = ~Condition{0};
NodeRef flag_of(Condition condition) { return condition / 2; }

// Conditions that all hold in any lane where a value matters. Leaving one out is always safe.
class Conditions {
public:
    std::span<const Condition> all() const { return {items_.data(), size_}; }

    // Returns these conditions, with the statement that `flag` equals `value` and what follows from it.
    Conditions with(const std::vector<Node>& nodes, NodeRef flag, bool value, int depth = 4) const {
        const Node& node = nodes[flag];
        if (node.op == Op::flag_not && depth > 0)
            return with(nodes, node.args[0], !value, depth - 1);
        Conditions result = *this;
        if (const Condition condition = 2 * flag + (value ? 1 : 0);
            size_ < items_.size() && !contains(condition))
            result.items_[result.size_++] = condition;
        if (node.op == (value ? Op::flag_and : Op::flag_or) && depth > 0)
            for (const NodeRef operand : node.operands())
                result = result.with(nodes, operand, value, depth - 1);
        return result;
    }

    void intersect(const Conditions& other) {
        const auto end = std::remove_if(items_.begin(), items_.begin() + static_cast<ptrdiff_t>(size_),
                                        [&](Condition condition) { return !other.contains(condition); });
        size_ = static_cast<size_t>(end - items_.begin());
    }

private:
    bool contains(Condition condition) const { return std::ranges::count(all(), condition) > 0; }

    std::array<Condition, 14> items_{};
    size_t size_ = 0;
};

// Returns the conditions under which each node matters, or nothing for an unused node.
std::vector<std::optional<Conditions>> find_demands(const NodeGraph& graph) {
    const std::vector<Node>& nodes = graph.nodes;
    std::vector<std::optional<Conditions>> demands(nodes.size());
    const auto demand = [&](NodeRef ref, const Conditions& conditions) {
        if (std::optional<Conditions>& known = demands[ref]; known)
            known->intersect(conditions);
        else
            known = conditions;
    };
    for (const NodeGraph::Store& store : graph.stores)
        demand(store.value, {});
    for (size_t ref = nodes.size(); ref-- > 0;) {
        const std::optional<Conditions> own = demands[ref];
        if (!own)
            continue;
        const Node& node = nodes[ref];
        if (node.op == Op::select) {
            demand(node.args[0], *own);
            demand(node.args[1], own->with(nodes, node.args[0], true));
            demand(node.args[2], own->with(nodes, node.args[0], false));
        } else if (node.op == Op::flag_and || node.op == Op::flag_or) {
            const auto [earlier, later] = std::minmax(node.args[0], node.args[1]);
            demand(earlier, *own);
            demand(later, own->with(nodes, earlier, node.op == Op::flag_and));
        } else {
            // An undefined index would read outside the table.
            for (const NodeRef operand : node.operands())
                demand(operand, node.op == Op::lookup ? Conditions() : *own);
        }
    }
    return demands;
}

// Keeps the kernel's order, which interleaves the axes of vectors, but defers each guarded node until other
// code needs it. The deferred nodes of one condition then form one run.
class StepScheduler {
public:
    explicit StepScheduler(const NodeGraph& graph)
        : graph_(graph), guards_(graph.nodes.size(), unconditional), is_deferred_(graph.nodes.size()) {}

    std::vector<Step> run() {
        const std::vector<std::optional<Conditions>> demands = find_demands(graph_);
        choose_guards(demands);
        std::multimap<NodeRef, uint32_t> stores;
        for (uint32_t store = 0; store < graph_.stores.size(); ++store)
            stores.emplace(graph_.stores[store].value, store);

        for (NodeRef ref = 0; ref < demands.size(); ++ref)
            if (const Node& node = graph_.nodes[ref];
                demands[ref] && node.is_invariant && node.kind != Node::Kind::constant)
                steps_.push_back({Step::Kind::compute, ref});
        steps_.push_back({Step::Kind::begin_loop});
        for (NodeRef ref = 0; ref < demands.size(); ++ref) {
            if (guards_[ref] != unconditional) {
                deferred_[guards_[ref]].push_back(ref);
                is_deferred_[ref] = true;
            } else if (demands[ref] && is_in_loop(ref)) {
                emit_operands(ref);
                steps_.push_back({Step::Kind::compute, ref});
            }
            for (auto [store, end] = stores.equal_range(ref); store != end; ++store)
                steps_.push_back({Step::Kind::store, ref, store->second});
        }
        return std::move(steps_);
    }

private:
    bool is_in_loop(NodeRef ref) const {
        return graph_.nodes[ref].kind == Node::Kind::computed && !graph_.nodes[ref].is_invariant;
    }

    // Gives each node its narrowest condition that guards enough code to pay for a branch.
    void choose_guards(const std::vector<std::optional<Conditions>>& demands) {
        std::vector<size_t> costs(2 * demands.size());
        const auto for_each_condition = [&](const auto& visit) {
            for (NodeRef ref = 0; ref < demands.size(); ++ref)
                if (const std::optional<Conditions>& conditions = demands[ref]; conditions && is_in_loop(ref))
                    for (const Condition condition : conditions->all())
                        visit(ref, condition);
        };
        for_each_condition(
            [&](NodeRef ref, Condition condition) { costs[condition] += cost_of(graph_.nodes[ref]); });
        for_each_condition([&](NodeRef ref, Condition condition) {
            Condition& best = guards_[ref];
            if (costs[condition] >= min_skipped_cost &&
                (best == unconditional ||
                 std::pair(costs[condition], best) < std::pair(costs[best], condition)))
                best = condition;
        });
    }

    void emit_operands(NodeRef ref) {
        for (const NodeRef operand : graph_.nodes[ref].operands())
            if (is_deferred_[operand] && guards_[operand] != guards_[ref])
                emit_run(guards_[operand], ref);
    }

    // Emits the deferred nodes of a condition that precede `end`. The recursion moves to earlier nodes.
    void emit_run(Condition condition, NodeRef end) {
        std::deque<NodeRef>& waiting = deferred_[condition];
        const std::vector<NodeRef> candidates(waiting.begin(), std::ranges::lower_bound(waiting, end));
        for (const NodeRef ref : candidates)
            emit_operands(ref);
        // A flag that is itself guarded may be undefined, so the test of its own guard comes first.
        std::vector<Condition> tests;
        for (NodeRef bound = end; condition != unconditional && flag_of(condition) < bound;) {
            bound = flag_of(condition);
            if (is_deferred_[bound])
                emit_run(guards_[bound], bound + 1);
            if (!is_deferred_[bound])
                tests.insert(tests.begin(), condition);
            condition = guards_[bound];
        }

        const auto last = std::ranges::lower_bound(waiting, end);
        size_t cost = 0;
        std::for_each(waiting.begin(), last, [&](NodeRef ref) { cost += cost_of(graph_.nodes[ref]); });
        tests.resize(std::min(tests.size(), cost / (min_skipped_cost / 2)));
        for (const Condition test : tests)
            steps_.push_back(
                {test % 2 == 1 ? Step::Kind::skip_if_none : Step::Kind::skip_if_all, flag_of(test)});
        std::for_each(waiting.begin(), last, [&](NodeRef ref) {
            steps_.push_back({Step::Kind::compute, ref});
            is_deferred_[ref] = false;
        });
        steps_.insert(steps_.end(), tests.size(), {Step::Kind::end_skip});
        waiting.erase(waiting.begin(), last);
    }

    const NodeGraph& graph_;
    std::vector<Condition> guards_;
    std::vector<bool> is_deferred_;
    std::map<Condition, std::deque<NodeRef>> deferred_; // Each queue is in ascending order.
    std::vector<Step> steps_;
};

} // namespace

std::vector<Step> schedule(const NodeGraph& graph) { return StepScheduler(graph).run(); }

} // namespace mote::cpu::jit
