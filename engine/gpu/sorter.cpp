#include "gpu/sorter.hpp"

#include <cassert>

namespace mote::gpu {

// All shaders are compiled at once, so that no frame hitches when the particles outgrow a tile.
Sorter::Sorter(gl::Device& device)
    : device_(&device), sort_tile_(device, shader_source("compute/sort_tile.comp")),
      count_digits_(device, shader_source("compute/radix_count.comp")),
      scatter_(device, shader_source("compute/radix_scatter.comp")), scratch_(device) {}

void Sorter::sort(uint32_t max_count, uint32_t capacity) {
    assert(max_count <= capacity);
    if (max_count <= 2 * group_size)
        return sort_tile_.dispatch(1);

    // These match shaders/compute/radix.glsl. After an even number of rounds, the keys are back in their
    // buffer.
    constexpr uint32_t max_blocks = 256, digits = group_size, rounds = 4;
    const uint32_t block_size = (groups_for(max_count) + max_blocks - 1) / max_blocks * group_size;
    const uint32_t blocks = (max_count + block_size - 1) / block_size;
    scratch_.reserve(size_t{max_blocks} * digits * sizeof(uint32_t) + capacity * sizeof(uint64_t));
    device_->set_storage(slots::storage::sort_scratch, scratch_);
    for (uint32_t round = 0; round < rounds; ++round) {
        count_digits_.with_arguments({round, block_size}).dispatch(blocks);
        scatter_.with_arguments({round, block_size}).dispatch(blocks);
    }
}

} // namespace mote::gpu
