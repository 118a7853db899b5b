#include "render/record_feed.hpp"

#include "compiler/appearance.hpp"
#include "gpu/device_particles.hpp"

#include <cstring>

namespace mote {
namespace {

constexpr int most_vertices = 1 << 16; // In an instance, whose indices have 16 bits.

size_t count_of(std::span<const DrawItem> call) {
    size_t count = 0;
    for (const DrawItem& item : call)
        count += item.instances.count;
    return count;
}

} // namespace

gpu::DeviceRecords& RecordFeed::records_of(std::span<const DrawItem> call) {
    if (call[0].instances.device != nullptr)
        return *call[0].instances.device;
    const Draw& draw = *call[0].draw;
    const size_t count = uploaded_.stride = count_of(call);
    uploaded_.is_sorted = draw.is_sorted();

    uploaded_.planes.stream(nullptr, draw.drawn_planes * count * 4);
    joined_.resize(call.size() > 1 ? count : 0);
    for (size_t plane = 0; plane < draw.drawn_planes; ++plane) {
        const auto values = [&](const DrawItem& item) {
            return item.instances.planes + plane * item.instances.stride;
        };
        for (size_t i = 0, first = 0; call.size() > 1 && i < call.size(); first += call[i++].instances.count)
            std::memcpy(&joined_[first], values(call[i]), call[i].instances.count * 4);
        gpu::write_at(uploaded_.planes, plane * count * 4,
                      call.size() > 1 ? static_cast<const void*>(joined_.data()) : values(call[0]),
                      count * 4);
    }

    if (draw.is_sorted()) {
        for (size_t i = 0, first = 0; call.size() > 1 && i < call.size(); first += call[i++].instances.count)
            for (size_t turn = 0; turn < call[i].instances.count; ++turn)
                joined_[first + turn] = static_cast<uint32_t>(first) + call[i].instances.order[turn];
        uploaded_.order.stream(call.size() > 1 ? joined_.data() : call[0].instances.order, count * 4);
    }
    return uploaded_;
}

const gl::Buffer& RecordFeed::indices_for(int strip_vertices) {
    const auto [entry, is_new] = strip_indices_.try_emplace(strip_vertices);
    if (is_new) {
        std::vector<uint16_t> indices;
        for (int first = 0; first + strip_vertices <= most_vertices; first += strip_vertices)
            for (int pair = first; pair + 4 <= first + strip_vertices; pair += 2)
                for (const int corner : {0, 1, 2, 2, 1, 3})
                    indices.push_back(static_cast<uint16_t>(pair + corner));
        glBindBuffer(GL_COPY_WRITE_BUFFER, entry->second.name());
        glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(indices.size() * 2), indices.data(),
                     GL_STATIC_DRAW);
    }
    return entry->second;
}

void RecordFeed::draw(const gl::ShaderProgram& program, std::span<const DrawItem> call,
                      gpu::DeviceRecords& records, const GpuMesh* mesh) {
    const Draw& draw = *call[0].draw;
    const int vertices = draw.appearance->style.strip_vertices;
    records.bind(program);
    if (!draw.constants.empty())
        glUniform1fv(program.location("record_constants"), static_cast<GLsizei>(draw.constants.size()),
                     draw.constants.data());

    glBindVertexArray((mesh != nullptr ? mesh_attributes_ : no_attributes_).name());
    if (mesh != nullptr)
        mesh->attach(0);
    else
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_for(vertices).name());

    // The instances are of one size, so the last may have a few places too many, which the shader skips.
    const auto count = static_cast<GLsizei>(count_of(call));
    const GLsizei most = mesh != nullptr ? 1 : most_vertices / vertices,
                  instances = (count + most - 1) / most;
    const gl::Buffer* const counters = records.counters();
    const GLsizei each = mesh != nullptr       ? 1
                         : counters != nullptr ? GLsizei{gpu::group_size}
                                               : (count + instances - 1) / instances;
    const GLsizei indices = mesh != nullptr ? mesh->index_count() : each * 3 * (vertices - 2);
    const GLenum index_type = mesh != nullptr ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT;
    program.set("particles_per_instance", each);
    if (counters == nullptr)
        return glDrawElementsInstanced(GL_TRIANGLES, indices, index_type, nullptr, instances);

    const std::array<GLsizei, 5> command{indices}; // The second is the number of instances.
    command_.stream(command.data(), sizeof command);
    glBindBuffer(GL_COPY_READ_BUFFER, counters->name());
    glCopyBufferSubData(
        GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER,
        mesh != nullptr ? offsetof(gpu::Counters, count) : offsetof(gpu::Counters, group_count), 4, 4);
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, command_.name());
    glDrawElementsIndirect(GL_TRIANGLES, index_type, nullptr);
}

} // namespace mote
