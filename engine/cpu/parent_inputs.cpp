#include "cpu/parent_inputs.hpp"

#include <algorithm>

namespace mote::cpu {

void fill_parent_inputs(BlockRunner& runner, const ParticleStore& parents, const float* ids, size_t count) {
    const std::vector<ir::Input>& inputs = runner.kernel().inputs();
    if (std::ranges::count(inputs, ir::Bank::parent, &ir::Input::bank) == 0)
        return;

    // Ids ascend from the first one, but may wrap around. Siblings are usually adjacent, and share one
    // search.
    constexpr uint32_t missing = ~0U;
    const std::span<const float> known(parents.column(0), parents.size());
    const auto rank = [&](const float& id) { return load_bits(&id) - load_bits(known.data()); };
    std::array<uint32_t, max_block_size> slots{};
    for (size_t i = 0; i < count; ++i) {
        if (known.empty() || (i > 0 && load_bits(ids + i) == load_bits(ids + i - 1))) {
            slots[i] = known.empty() ? missing : slots[i - 1];
            continue;
        }
        const auto found = std::ranges::lower_bound(known, rank(ids[i]), {}, rank);
        slots[i] = found != known.end() && rank(*found) == rank(ids[i])
                       ? static_cast<uint32_t>(found - known.begin())
                       : missing;
    }

    for (size_t index = 0; index < inputs.size(); ++index) {
        if (inputs[index].bank != ir::Bank::parent)
            continue;
        float* const values = runner.fill_input(index);
        const float* const column =
            inputs[index].index > 0 ? parents.column(inputs[index].index - 1) : nullptr;
        for (size_t i = 0; i < count; ++i)
            values[i] = slots[i] == missing ? 0 : column != nullptr ? column[slots[i]] : 1;
    }
}

} // namespace mote::cpu
