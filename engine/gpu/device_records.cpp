#include "gpu/device_records.hpp"

#include "gl/shader_source.hpp"

#include <fmt/core.h>

namespace mote::gpu {

std::string stored_records_glsl(bool is_sorted, bool is_counted_on_device) {
    return fmt::format("#define SORTED {:d}\n#define COUNTED_ON_DEVICE {:d}\n", is_sorted,
                       is_counted_on_device) +
           gl::shader_source("records/stored.glsl");
}

std::string StoredRecords::glsl() const { return stored_records_glsl(is_sorted, device_counters != nullptr); }

void StoredRecords::bind(const gl::ShaderProgram& program) {
    planes_view_.bind(planes, program, "planes", records_unit);
    program.set("plane_stride", static_cast<GLint>(stride));
    program.set("place_count", static_cast<GLint>(stride));
    if (is_sorted)
        order_view_.bind(order, program, "order", order_unit);
    if (device_counters != nullptr)
        counters_view_.bind(*device_counters, program, "counters", second_records_unit);
}

} // namespace mote::gpu
