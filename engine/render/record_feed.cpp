#include "render/record_feed.hpp"

#include "compiler/backend_choice.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

constexpr size_t quad_bytes = 16;

void attach_inputs(const gl::ShaderProgram& program, const Style& style, GLuint records,
                   size_t record_words) {
    glBindBuffer(GL_ARRAY_BUFFER, records);
    for (size_t quad = 0; quad < style.inputs.size(); ++quad) {
        const GLint found = glGetAttribLocation(program.name(), style.inputs[quad]);
        if (found < 0)
            continue; // The driver has seen that this variant of the shader does not need it.
        const auto location = static_cast<GLuint>(found);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
        const auto* const offset = reinterpret_cast<const void*>(quad * quad_bytes);
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location, 4, GL_FLOAT, GL_FALSE, static_cast<GLsizei>(record_words * 4),
                              offset);
        glVertexAttribDivisor(location, 1);
    }
}

} // namespace

// The arguments of an indirect draw. With indices or without, the first two are these and the rest are zero.
void RecordFeed::write_command(GLsizei vertices, GLsizei count, GLuint device_command) {
    const std::array<GLsizei, 5> command{vertices, count};
    command_.stream(command.data(), sizeof command);
    if (device_command == 0)
        return;
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glBindBuffer(GL_COPY_READ_BUFFER, device_command);
    glBindBuffer(GL_COPY_WRITE_BUFFER, command_.name());
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 4, 4, 4);
}

void RecordFeed::offer_for_look_up(const gl::ShaderProgram& program, GLuint records, size_t record_words) {
    GLint most_quads = 0;
    GLint64 bytes = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most_quads);
    glBindBuffer(GL_COPY_READ_BUFFER, records);
    glGetBufferParameteri64v(GL_COPY_READ_BUFFER, GL_BUFFER_SIZE, &bytes);
    if (static_cast<size_t>(bytes) / quad_bytes > static_cast<size_t>(most_quads))
        throw Unsupported(fmt::format("this OpenGL can draw only {} particles of one such trail or surface",
                                      static_cast<size_t>(most_quads) / (record_words / 4)));

    const auto view = [&](const char* name, GLuint unit, GLuint texture, GLenum format, GLuint buffer) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_BUFFER, texture);
        glTexBuffer(GL_TEXTURE_BUFFER, format, buffer);
        glUniform1i(program.location(name), static_cast<GLint>(unit));
    };
    view("records", records_unit, records_view_.name(), GL_RGBA32UI, records);
    view("command", command_unit, command_view_.name(), GL_R32UI, command_.name());
    glUniform1i(program.location("record_quads"), static_cast<GLint>(record_words / 4));
}

void RecordFeed::draw(const gl::ShaderProgram& program, const Style& style, const GpuMesh* mesh,
                      const Instances& instances, size_t record_words) {
    const bool is_on_device = instances.device_buffer != 0, looks_up = style.inputs.empty();
    if (!is_on_device)
        upload_.stream(instances.words.data(), instances.words.size_bytes());
    const GLuint records = is_on_device ? instances.device_buffer : upload_.name();
    const GLsizei vertices = mesh != nullptr ? mesh->index_count() : style.strip_vertices;
    const auto count = static_cast<GLsizei>(instances.words.size() / record_words);

    // The back end's own command serves for plain quads.
    const bool needs_command = looks_up || (is_on_device && (mesh != nullptr || vertices != 4));
    if (needs_command)
        write_command(vertices, count, instances.device_command);

    const gl::VertexArray vertex_array;
    glBindVertexArray(vertex_array.name());
    if (mesh != nullptr)
        mesh->attach(0);
    if (looks_up)
        offer_for_look_up(program, records, record_words);
    else
        attach_inputs(program, style, records, record_words);

    if (is_on_device) {
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, needs_command ? command_.name() : instances.device_command);
        if (mesh != nullptr)
            glDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT, nullptr);
        else
            glDrawArraysIndirect(GL_TRIANGLE_STRIP, nullptr);
    } else if (mesh != nullptr) {
        glDrawElementsInstanced(GL_TRIANGLES, vertices, GL_UNSIGNED_INT, nullptr, count);
    } else {
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, vertices, count);
    }
}

} // namespace mote
