#pragma once

#include "modules/renderers/style.hpp"
#include "render/frame.hpp"

namespace mote {

// Hands a back end's records to a renderer's vertex shader and issues the draw. Records on the GPU stay
// there, and so does their number.
class RecordFeed {
public:
    // With the program in use. `mesh` is null for a strip.
    void draw(const gl::ShaderProgram& program, const Style& style, const GpuMesh* mesh,
              const Instances& instances, size_t record_words);

    static constexpr GLuint records_unit = 6, command_unit = 7;

private:
    void write_command(GLsizei vertices, GLsizei count, GLuint device_command);
    void offer_for_look_up(const gl::ShaderProgram& program, GLuint records, size_t record_words);

    gl::Buffer upload_, command_;
    gl::Handle<gl::Kind::texture> records_view_, command_view_;
};

} // namespace mote
