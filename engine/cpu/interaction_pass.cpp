#include "cpu/interaction_pass.hpp"

#include <numeric>

namespace mote::cpu {
namespace {

using ir::Bank;
using Kind = Interaction::Kind;

// For all pairs, a block of particles meets one other at a time, and the law adds to their sums in place.
Bytecode law_routine(const Interaction& interaction) {
    if (interaction.kind != Kind::all_pairs)
        return Bytecode(interaction.pair_kernel);
    std::vector<Destination> in_place;
    for (uint32_t i = 0; i < interaction.sums; ++i)
        in_place.push_back({true, ir::Input{Bank::sum, i}});
    return Bytecode(interaction.pair_kernel, in_place, Bank::other);
}

// Gathers pairs until they fill a block, runs the law on them, and adds each result to its particle's sums.
class PairList {
public:
    PairList(const Bytecode& pair_kernel, std::span<const double> uniforms, const Planes& published,
             const Planes& sums, size_t first_sum, size_t sum_count)
        : law_(pair_kernel), block_(pair_kernel, uniforms, workspace_), published_(published), sums_(sums),
          first_sum_(first_sum), sum_count_(sum_count) {
        static constexpr std::array<float, largest_block> zeros{};
        for (size_t i = 0; i < pair_kernel.inputs().size(); ++i)
            block_.bind_input(i, zeros.data());
    }
    ~PairList() { flush(); }
    PairList(const PairList&) = delete;
    PairList& operator=(const PairList&) = delete;

    // It takes the verdict rather than be called on it, which spares the search an unpredictable branch.
    void add_if(bool is_wanted, uint32_t self, uint32_t other) {
        selves_[count_] = self;
        others_[count_] = other;
        count_ += is_wanted ? 1 : 0;
        if (count_ == law_.block_size())
            flush();
    }

private:
    void flush() {
        for (size_t i = 0; i < law_.inputs().size(); ++i) {
            const ir::Input input = law_.inputs()[i];
            if (input.bank == Bank::sum)
                continue;
            const uint32_t* const places = (input.bank == Bank::self ? selves_ : others_).data();
            std::transform(places, places + count_, block_.fill_input(i),
                           [values = published_[input.index]](uint32_t place) { return values[place]; });
        }
        block_.run(count_);
        for (size_t sum = 0; sum < sum_count_; ++sum) {
            float* const totals = sums_[first_sum_ + sum];
            const float* const terms = block_.output(sum);
            for (size_t i = 0; i < count_; ++i)
                totals[selves_[i]] += terms[i];
        }
        count_ = 0;
    }

    const Bytecode& law_;
    Workspace workspace_;
    BlockRunner block_;
    const Planes &published_, &sums_;
    size_t first_sum_, sum_count_;
    std::array<uint32_t, largest_block> selves_{}, others_{};
    size_t count_ = 0;
};

void clear(const Planes& planes, size_t first_plane, size_t plane_count, size_t begin, size_t end) {
    for (size_t plane = first_plane; plane < first_plane + plane_count; ++plane)
        std::fill(planes[plane] + begin, planes[plane] + end, 0.F);
}

} // namespace

InteractionPass::InteractionPass(const Interaction& interaction)
    : interaction_(&interaction), probe_(interaction.probe, to_arrays(interaction.probe)),
      law_(law_routine(interaction)), radius_(interaction.radius) {}

void InteractionPass::run(const Particles& particles, const KernelInputs& inputs) {
    publish(particles, inputs);
    uniforms_ = inputs.uniforms;
    radius_.run(inputs.uniforms);
    // clang-format off
    switch (interaction_->kind) {
    case Kind::total: return sum_total(particles);
    case Kind::all_pairs: return sum_all_pairs(particles);
    case Kind::within_radius: return sum_within_radius(particles, static_cast<float>(radius_.output(0)));
    case Kind::by_id: return sum_by_id(particles);
    }
    // clang-format on
}

void InteractionPass::publish(const Particles& particles, const KernelInputs& inputs) {
    const size_t planes = interaction_->probe.outputs.size();
    published_.reserve(planes, particles.store.slots());
    particles.for_each_block(probe_, inputs, [&](BlockRunner& block, size_t first, size_t count) {
        for (size_t i = 0; i < planes; ++i)
            block.bind_output(i, published_[i] + first);
        block.run(count);
    });
}

void InteractionPass::sum_total(const Particles& particles) {
    const size_t count = particles.store.size();
    particles.workers.parallel_for(
        interaction_->sums, count > grain ? 1 : interaction_->sums, [&](size_t begin, size_t end) {
            for (size_t sum = begin; sum < end; ++sum) {
                const double total = std::accumulate(published_[sum], published_[sum] + count, 0.0);
                std::fill_n(particles.sums[interaction_->first_sum + sum], count, static_cast<float>(total));
            }
        });
}

void InteractionPass::sum_all_pairs(const Particles& particles) {
    const size_t count = particles.store.size(), first_sum = interaction_->first_sum;
    const std::vector<ir::Input>& inputs = law_.inputs();
    particles.workers.parallel_for(count, law_.block_size(), [&](size_t begin, size_t end) {
        Workspace workspace;
        BlockRunner block(law_, uniforms_, workspace);
        for (size_t first = begin; first < end; first += law_.block_size()) {
            const size_t here = std::min(law_.block_size(), end - first);
            clear(particles.sums, first_sum, interaction_->sums, first, first + here);
            for (size_t sum = 0; sum < interaction_->sums; ++sum)
                block.bind_output(sum, particles.sums[first_sum + sum] + first);
            for (size_t i = 0; i < inputs.size(); ++i)
                block.bind_input(i, (inputs[i].bank == Bank::sum ? particles.sums[first_sum + inputs[i].index]
                                                                 : published_[inputs[i].index]) +
                                        first);

            for (size_t other = 0; other < count; ++other) {
                for (size_t i = 0; i < inputs.size(); ++i)
                    if (inputs[i].bank == Bank::other)
                        block.bind_input(i, published_[inputs[i].index] + other);
                block.run(here);
            }
        }
    });
}

void InteractionPass::sum_within_radius(const Particles& particles, float radius) {
    const size_t count = particles.store.size(), slots = particles.store.slots(),
                 planes = interaction_->probe.outputs.size();
    const size_t sums = interaction_->sums;
    grid_.build(published_, count, slots, radius);
    in_grid_order_.reserve(planes, slots);
    sums_in_grid_order_.reserve(sums, slots);
    const uint32_t* const order = grid_.order();
    particles.workers.parallel_for(planes, count > grain ? 1 : planes, [&](size_t begin, size_t end) {
        for (size_t plane = begin; plane < end; ++plane)
            std::transform(order, order + count, in_grid_order_[plane],
                           [values = published_[plane]](uint32_t i) { return values[i]; });
    });

    // The law has the last word on the radius, so this only needs to let all of its pairs through.
    const float reach_squared = radius * radius * 1.0001F;
    particles.workers.parallel_for(count, largest_block, [&](size_t begin, size_t end) {
        clear(sums_in_grid_order_, 0, sums, begin, end);
        const float *const x = in_grid_order_[0], *const y = in_grid_order_[1], *const z = in_grid_order_[2];
        PairList pairs(law_, uniforms_, in_grid_order_, sums_in_grid_order_, 0, sums);
        for (auto self = static_cast<uint32_t>(begin); self < end; ++self) {
            grid_.for_candidates(
                self, [&, own_x = x[self], own_y = y[self], own_z = z[self]](uint32_t first, uint32_t last) {
                    for (uint32_t other = first; other < last; ++other) {
                        const float dx = x[other] - own_x, dy = y[other] - own_y, dz = z[other] - own_z;
                        pairs.add_if(dx * dx + dy * dy + dz * dz <= reach_squared, self, other);
                    }
                });
        }
    });

    particles.workers.parallel_for(sums, count > grain ? 1 : sums, [&](size_t begin, size_t end) {
        for (size_t sum = begin; sum < end; ++sum)
            for (size_t place = 0; place < count; ++place)
                particles.sums[interaction_->first_sum + sum][order[place]] = sums_in_grid_order_[sum][place];
    });
}

void InteractionPass::sum_by_id(const Particles& particles) {
    const auto count = static_cast<int64_t>(particles.store.size());
    const float* const ids = particles.store.column(0);
    particles.workers.parallel_for(particles.store.size(), largest_block, [&](size_t begin, size_t end) {
        clear(particles.sums, interaction_->first_sum, interaction_->sums, begin, end);
        PairList pairs(law_, uniforms_, published_, particles.sums, interaction_->first_sum,
                       interaction_->sums);
        // Offset by offset, so that the pairs of a block belong to different particles and add up
        // independently.
        for (const int32_t offset : interaction_->id_offsets) {
            for (auto self = static_cast<int64_t>(begin); self < static_cast<int64_t>(end); ++self) {
                // Ids rise with the slots, so the other is `offset` slots away, or nearer if some between
                // have died.
                const auto id_offset = [&](const float& id) {
                    return static_cast<int32_t>(load_bits(&id) - load_bits(ids + self));
                };
                const float* other = ids + std::clamp<int64_t>(self + offset, 0, count - 1);
                if (id_offset(*other) != offset)
                    other = std::partition_point(std::min(other, ids + self), std::max(other, ids + self),
                                                 [&](const float& id) { return id_offset(id) < offset; });
                pairs.add_if(id_offset(*other) == offset, static_cast<uint32_t>(self),
                             static_cast<uint32_t>(other - ids));
            }
        }
    });
}

} // namespace mote::cpu
