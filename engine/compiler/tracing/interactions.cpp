#include "compiler/tracing/interactions.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

using ir::Bank, ir::Ref;
using Kind = Interaction::Kind;

Float real_input(Bank bank, size_t index) {
    return ir::Recorded{ir::graph().input(ir::Type::real, {bank, static_cast<uint32_t>(index)})};
}

// Records each per-particle value that a pair function reads, so that the probe kernel can output it.
class TracedPair final : public ParticlePair {
public:
    std::vector<Ref> probe_values;

    Float of_self(Float value) override { return read(Bank::self, value); }
    Float of_other(Float value) override { return read(Bank::other, value); }

private:
    Float read(Bank bank, Float value) {
        if (!varies(value))
            return value;
        const auto location = static_cast<size_t>(
            std::find(probe_values.begin(), probe_values.end(), value.ref) - probe_values.begin());
        if (location == probe_values.size())
            probe_values.push_back(value.ref);
        return real_input(bank, location);
    }
};

// Returns the substeps that keep a spring network stable. By Gershgorin's circle theorem, the network's
// largest ω² and damping rate γ are at most twice those of one particle's links. A substep h is stable while
// (ωh)² + 2γh < 4; this count keeps the sum under 2.4.
Float unlimited_substeps(Float stiffness, Float damping, double seconds) {
    return max(-floor(-seconds * (sqrt(2 * stiffness) / 1.5 + 2 * damping / 1.2)), 1);
}

class TracedNeighbours final : public Neighbours {
public:
    TracedNeighbours(const EmitterContext& context, Word id, Float mass, Interactions* interactions)
        : context_(context), id_(id), mass_(mass), interactions_(interactions) {}

    std::optional<GridLayout> grid_layout() const override { return context_.emitter.shape->grid_layout(); }
    Word id() const override { return id_; }

    Terms total(const Terms& terms) override {
        Interactions::Traced traced;
        for (const Float term : terms)
            traced.probe.push_back(term.ref);
        return add(std::move(traced), terms.size());
    }

    Terms sum(Vec3 position, std::optional<Float> radius, const PairFunction& pair_kernel) override {
        Interaction interaction{radius ? Kind::within_radius : Kind::all_pairs};
        TracedPair pair;
        pair.probe_values = {position.x.ref, position.y.ref, position.z.ref};
        Terms terms = pair_kernel(pair);
        if (radius) {
            const Vec3 d = pair.difference(position);
            for (Float& term : terms)
                term = select(dot(d, d) <= square(*radius), term, 0);
            interaction.radius = ir::make_host_kernel({*radius});
        }
        return add_pair_sum(std::move(interaction), pair, terms);
    }

    Terms sum_by_id(std::vector<int32_t> offsets, const PairFunction& pair_kernel) override {
        // In a narrow grid, two link directions can give the same id offset.
        std::sort(offsets.begin(), offsets.end());
        offsets.erase(std::unique(offsets.begin(), offsets.end()), offsets.end());
        std::erase(offsets, 0);
        TracedPair pair;
        const Terms terms = pair_kernel(pair);
        return offsets.empty() ? Terms(terms.size())
                               : add_pair_sum({.kind = Kind::by_id, .id_offsets = offsets}, pair, terms);
    }

    void require_substeps(const Force& owner, const std::vector<LinkGroup>& all_links) override {
        if (interactions_ == nullptr)
            return;
        const Float per_mass = largest(1 / mass_);
        for (const LinkGroup& links : all_links) {
            interactions_->stiffness += largest(links.stiffness) * links.count * per_mass;
            interactions_->damping += largest(links.damping) * links.count * per_mass;
        }
        const Float substeps =
            unlimited_substeps(interactions_->stiffness, interactions_->damping, context_.seconds_per_step());
        double max_substeps = context_.bounds(substeps, EmitterContext::Case::worst).high;
        max_substeps = std::isfinite(max_substeps)
                           ? max_substeps
                           : context_.bounds(substeps, EmitterContext::Case::typical).high;
        if (!std::isfinite(max_substeps))
            context_.diagnostics.report(
                Code::too_stiff, owner.location, "the stiffness-to-mass ratio of these links is unbounded",
                R"(Bound "mass", "stiffness" and "damping" with clamp(), or give their parameters a "min" and "max".)");
        else if (max_substeps > limits::substeps)
            context_.diagnostics.report(
                Code::too_stiff, owner.location,
                fmt::format("these links would take {:.9g} substeps in each step, over the limit of {}",
                            max_substeps, limits::substeps),
                R"(Lower "stiffness" or "damping", or raise the emitter's "mass".)");
    }

private:
    // Returns `value` itself if it depends only on parameters, and otherwise its upper bound.
    Float largest(Float value) const {
        const ir::Instruction instruction = ir::graph()[value.ref];
        return instruction.varying || instruction.time_dependent
                   ? Float(context_.bounds(value, EmitterContext::Case::lifelong).high)
                   : value;
    }

    Terms add_pair_sum(Interaction interaction, const TracedPair& pair, const Terms& terms) {
        Interactions::Traced traced{std::move(interaction), pair.probe_values, {}};
        for (size_t i = 0; i < terms.size(); ++i)
            traced.pair_kernel.push_back((real_input(Bank::sum, i) + terms[i]).ref);
        return add(std::move(traced), terms.size());
    }

    Terms add(Interactions::Traced traced, size_t count) {
        Terms sums(count);
        if (interactions_ == nullptr)
            return sums;
        std::vector<Interactions::Traced>& all = interactions_->traced;
        traced.interaction.first_sum =
            all.empty() ? 0 : all.back().interaction.first_sum + all.back().interaction.sums;
        traced.interaction.sums = count;
        traced.interaction.force = interactions_->current_force;
        for (size_t i = 0; i < count; ++i)
            sums[i] = real_input(Bank::sum, traced.interaction.first_sum + i);
        all.push_back(std::move(traced));
        return sums;
    }

    const EmitterContext& context_;
    Word id_;
    Float mass_;
    Interactions* interactions_;
};

} // namespace

Float Interactions::substeps(double seconds_per_step) const {
    return min(unlimited_substeps(stiffness, damping, seconds_per_step), limits::substeps);
}

std::vector<Interaction> Interactions::finish(const AttributeLayout& layout) const {
    std::vector<Interaction> interactions;
    for (const Traced& one : traced) {
        Interaction& interaction = interactions.emplace_back(one.interaction);
        interaction.probe = layout.kernel(one.probe);
        interaction.pair_kernel = layout.kernel(one.pair_kernel);
    }
    return interactions;
}

std::unique_ptr<Neighbours> make_neighbours(const EmitterContext& context, Word id, Float mass,
                                            Interactions* interactions) {
    return std::make_unique<TracedNeighbours>(context, id, mass, interactions);
}

} // namespace mote
