#include "gl/program.hpp"

#include "gl/device.hpp"
#include "gl/state_cache.hpp"

#include <cassert>
#include <set>

namespace mote::gl {

Program::Program(Device& device, const ProgramSource& source) : object_(device, Object::Kind::program) {
    const GLuint program = object_.name();
    std::array<char, 2048> log{};
    GLint succeeded = GL_TRUE;
    for (const auto& [stage, text] : {std::pair(GL_VERTEX_SHADER, &source.vertex),
                                      {GL_FRAGMENT_SHADER, &source.fragment},
                                      {GL_COMPUTE_SHADER, &source.compute}}) {
        if (text->empty() || succeeded != GL_TRUE)
            continue;
        const GLuint shader = glCreateShader(static_cast<GLenum>(stage));
        const std::string converted = to_dialect(*text, device.capabilities().api);
        const char* const characters = converted.c_str();
        glShaderSource(shader, 1, &characters, nullptr);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &succeeded);
        glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
        glAttachShader(program, shader);
        glDeleteShader(shader); // The driver keeps it until the program is deleted.
    }
    if (succeeded == GL_TRUE) {
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &succeeded);
        glGetProgramInfoLog(program, log.size(), nullptr, log.data());
    }
    if (succeeded != GL_TRUE)
        throw Unsupported(std::string("the graphics driver rejected a shader: ") + log.data());
    device.state().use_program(object_);
    assign_slots(source.vertex + source.fragment + source.compute);
}

// Resources that the linker has removed get no slot.
void Program::assign_slots(std::string_view source) {
    const GLuint program = object_.name();
    std::set<std::string> seen;
    for (const auto& [kind, slot, name, is_read_only] : find_bindings(source)) {
        if (!seen.insert(name).second)
            continue;
        if (kind == ShaderBinding::Kind::texture) {
            assert(slot < texture_slots);
            if (const GLint location = glGetUniformLocation(program, name.c_str()); location >= 0) {
                glUniform1i(location, static_cast<GLint>(slot));
                textures_.push_back(slot);
            }
        } else if (kind == ShaderBinding::Kind::uniform_block) {
            assert(slot < uniform_slots);
            if (const GLuint index = glGetUniformBlockIndex(program, name.c_str());
                index != GL_INVALID_INDEX) {
                GLint bytes = 0;
                glGetActiveUniformBlockiv(program, index, GL_UNIFORM_BLOCK_DATA_SIZE, &bytes);
                glUniformBlockBinding(program, index, slot);
                uniform_blocks_.push_back({slot, static_cast<size_t>(bytes)});
            }
        } else if (glGetProgramResourceIndex(program, GL_SHADER_STORAGE_BLOCK, name.c_str()) !=
                   GL_INVALID_INDEX) {
            assert(slot < storage_slots);
            storage_blocks_.push_back({slot, is_read_only});
        }
    }
}

std::shared_ptr<const Program> ProgramCache::get(Device& device, const ProgramSource& source) {
    constexpr size_t max_recent = 48;
    std::erase_if(programs_, [](const auto& entry) { return entry.second.expired(); });
    const std::string key = source.vertex + source.fragment + source.compute;
    auto program = programs_[key].lock();
    if (!program) {
        programs_[key] = program = recent_.emplace_back(std::make_shared<const Program>(device, source));
        if (recent_.size() > max_recent)
            recent_.pop_front();
    }
    return program;
}

} // namespace mote::gl
