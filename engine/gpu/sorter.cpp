#include "gpu/sorter.hpp"

#include <bit>

namespace mote::gpu {

Sorter::Sorter(gl::Device& device)
    : within_tiles_(device, gl::shader_source("compute/sort_tile.comp")),
      across_tiles_(device, gl::shader_source("compute/sort_merge.comp")) {}

void Sorter::sort(uint32_t max_count) {
    constexpr uint32_t tile = 2 * group_size;
    const uint32_t tiles = (max_count + tile - 1) / tile, padded = std::bit_ceil(max_count);
    within_tiles_.with_arguments({2}).dispatch(tiles);
    for (uint32_t run = 2 * tile; run <= padded; run *= 2) {
        for (uint32_t distance = run / 2; distance >= tile; distance /= 2)
            across_tiles_.with_arguments({run, distance}).dispatch(padded / tile);
        within_tiles_.with_arguments({run}).dispatch(tiles);
    }
}

} // namespace mote::gpu
