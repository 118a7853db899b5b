#include "api/host_layout.hpp"

#include <fmt/core.h>

#include <bitset>
#include <stdexcept>

namespace mote {

HostLayout::HostLayout(const mote_vertex_layout& layout) : stride_(layout.stride) {
    // The public attributes are the first of the engine's.
    static_assert(static_cast<int>(VertexAttribute::color) == MOTE_ATTRIBUTE_COLOR &&
                  static_cast<int>(VertexAttribute::frames) == MOTE_ATTRIBUTE_CELLS &&
                  static_cast<int>(VertexAttribute::forward) == MOTE_ATTRIBUTE_Z_AXIS);
    if (stride_ == 0 || stride_ % 4 != 0 || stride_ > max_stride)
        throw std::invalid_argument(
            fmt::format("a vertex stride must be a multiple of 4 from 4 to {}, not {}", max_stride, stride_));
    if (layout.elements == nullptr || layout.element_count == 0)
        throw std::invalid_argument("a vertex layout needs at least one element");

    std::bitset<max_stride> used_bytes;
    for (const auto [attribute, format, offset] : std::span(layout.elements, layout.element_count)) {
        const auto require = [&](bool condition, const char* problem) {
            if (!condition)
                throw std::invalid_argument(
                    fmt::format("element {} of the vertex layout {}", element_count_, problem));
        };
        require(attribute <= MOTE_ATTRIBUTE_Z_AXIS, "has an unknown attribute");
        require(format <= MOTE_FORMAT_SRGB8, "has an unknown format");
        const Element element{static_cast<VertexAttribute>(attribute), static_cast<mote_format>(format),
                              offset};
        require(std::ranges::count(elements(), element.attribute, &Element::attribute) == 0,
                "repeats an attribute");
        require(offset % element.component_bytes() == 0,
                "has an offset that is not a multiple of its component size");
        const size_t bytes = element.component_bytes() * info(element.attribute).components;
        require(offset < stride_ && offset + bytes <= stride_, "extends past the stride");
        for (size_t byte = offset; byte < offset + bytes; ++byte) {
            require(!used_bytes[byte], "overlaps an earlier one");
            used_bytes.set(byte);
        }
        elements_.at(element_count_++) = element;
    }
}

const HostLayout& HostLayout::of_particle() {
    static const HostLayout layout = [] {
        // The struct holds the attributes in order, as floats without padding.
        std::array<mote_vertex_element, MOTE_ATTRIBUTE_Z_AXIS + 1> elements{};
        uint32_t offset = 0;
        for (uint32_t i = 0; i < elements.size(); ++i) {
            elements.at(i) = {i, MOTE_FORMAT_FLOAT32, offset};
            offset += static_cast<uint32_t>(sizeof(float) * info(static_cast<VertexAttribute>(i)).components);
        }
        assert(offset == sizeof(mote_particle));
        return HostLayout({elements.data(), elements.size(), sizeof(mote_particle)});
    }();
    return layout;
}

} // namespace mote
