#include "cpu/strip_linker.hpp"

#include <cmath>

namespace mote::cpu {

const Streams& StripLinker::link(const Particles& particles, const CompiledKernel& strip_kernel,
                                 const KernelInputs& inputs, size_t slots) {
    constexpr size_t point_streams = 4, place_streams = static_cast<size_t>(StripInput::count);
    const size_t count = particles.store.size();
    points_.reserve(point_streams, slots);
    places_.reserve(place_streams, slots);
    particles.for_each_block(strip_kernel, inputs, [&](BlockRunner& runner, size_t first, size_t length) {
        runner.bind_outputs(point_streams, points_[0] + first, points_.stride());
        runner.run(length);
    });
    for (size_t stream = 0; stream < place_streams; ++stream)
        std::fill_n(places_[stream], count, 0.F);

    uint64_t* const keys = keys_.reserve(slots);
    size_t visible = 0;
    for (size_t slot = 0; slot < count; ++slot)
        if (const uint64_t strip = load_bits(points_[3] + slot); strip != Draw::no_strip)
            keys[visible++] = strip << 32U | slot;
    if (!std::is_sorted(keys, keys + visible))
        sort({keys, visible});
    for (size_t first = 0, end = 0; first < visible; first = end) {
        while (end < visible && keys[end] >> 32U == keys[first] >> 32U)
            ++end;
        link_strip({keys + first, keys + end});
    }
    return places_;
}

void StripLinker::link_strip(std::span<const uint64_t> oldest_first) const {
    const auto place = [&](StripInput which) { return places_[static_cast<size_t>(which)]; };
    double length = 0;
    for (size_t i = oldest_first.size() - 1; i-- > 0;) {
        const auto older = static_cast<uint32_t>(oldest_first[i]),
                   younger = static_cast<uint32_t>(oldest_first[i + 1]);
        const auto difference = [&](size_t axis) {
            return double{points_[axis][older]} - points_[axis][younger];
        };
        length += std::sqrt(difference(0) * difference(0) + difference(1) * difference(1) +
                            difference(2) * difference(2));
        place(StripInput::distance)[older] = static_cast<float>(length);
        store_bits(place(StripInput::to_younger) + older, younger - older);
        store_bits(place(StripInput::to_older) + younger, older - younger);
    }
    for (const uint64_t key : oldest_first) {
        const auto slot = static_cast<uint32_t>(key);
        place(StripInput::along)[slot] =
            place(StripInput::distance)[slot] / std::max(static_cast<float>(length), 1e-30F);
    }
}

} // namespace mote::cpu
