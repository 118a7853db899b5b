#pragma once

#include "modules/renderers/draw_state.hpp"
#include "mote/batch.h"

namespace mote {

// A mote_vertex_layout that has been checked and copied.
class HostLayout {
public:
    struct Element {
        VertexAttribute attribute = {};
        mote_format format = {};
        uint32_t offset = 0; // Bytes.

        uint32_t component_bytes() const {
            return format == MOTE_FORMAT_FLOAT32 ? 4 : format == MOTE_FORMAT_FLOAT16 ? 2 : 1;
        }
        bool operator==(const Element&) const = default;
    };

    static constexpr size_t max_stride = 256;

    // Throws std::invalid_argument if the layout is invalid.
    explicit HostLayout(const mote_vertex_layout& layout);
    // Returns the layout of mote_particle.
    static const HostLayout& of_particle();

    std::span<const Element> elements() const { return {elements_.data(), element_count_}; }
    size_t stride() const { return stride_; } // Bytes.
    bool operator==(const HostLayout&) const = default;

private:
    std::array<Element, MOTE_ATTRIBUTE_Z_AXIS + 1> elements_{};
    size_t element_count_ = 0, stride_;
};

} // namespace mote
