#include "gl/program.hpp"

#include "gl/device.hpp"
#include "gl/state_cache.hpp"

#include <cassert>
#include <set>
#include <utility>

namespace mote::gl {

Program::Program(Device& device, const ProgramSource& source)
    : device_(&device), object_(device, Object::Kind::program),
      unfinished_source_(source.vertex + source.fragment + source.compute) {
    for (const auto& [stage, text] : {std::pair(GL_VERTEX_SHADER, &source.vertex),
                                      {GL_FRAGMENT_SHADER, &source.fragment},
                                      {GL_COMPUTE_SHADER, &source.compute}}) {
        if (text->empty())
            continue;
        const GLuint shader = glCreateShader(static_cast<GLenum>(stage));
        const std::string converted = to_dialect(*text, device.capabilities().api);
        const char* const characters = converted.c_str();
        glShaderSource(shader, 1, &characters, nullptr);
        glCompileShader(shader);
        glAttachShader(object_.name(), shader);
        glDeleteShader(shader); // The driver keeps it until the program is deleted.
    }
    glLinkProgram(object_.name());
}

bool Program::can_finish_at_once() const {
    constexpr GLenum completion_status = 0x91B1; // From KHR_parallel_shader_compile.
    GLint is_complete = GL_TRUE;
    if (!unfinished_source_.empty() && device_->capabilities().has_parallel_compile)
        glGetProgramiv(object_.name(), completion_status, &is_complete);
    return is_complete == GL_TRUE;
}

void Program::finish() {
    if (unfinished_source_.empty())
        return;
    GLint is_linked = GL_FALSE;
    glGetProgramiv(object_.name(), GL_LINK_STATUS, &is_linked);
    if (is_linked != GL_TRUE) {
        std::array<GLuint, 2> shaders{};
        GLsizei count = 0;
        glGetAttachedShaders(object_.name(), shaders.size(), &count, shaders.data());
        std::array<char, 2048> log{};
        std::string logs;
        for (const GLuint shader : std::span(shaders).first(static_cast<size_t>(count))) {
            glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
            logs += log.data();
        }
        glGetProgramInfoLog(object_.name(), log.size(), nullptr, log.data());
        throw Unsupported("the graphics driver rejected a shader: " + logs + log.data());
    }
    device_->state().use_program(object_);
    assign_slots(std::exchange(unfinished_source_, {}));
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

std::shared_ptr<Program> ProgramCache::get(Device& device, const ProgramSource& source) {
    constexpr size_t max_recent = 48;
    std::erase_if(programs_, [](const auto& entry) { return entry.second.expired(); });
    const std::string key = source.vertex + source.fragment + source.compute;
    auto program = programs_[key].lock();
    if (!program) {
        programs_[key] = program = recent_.emplace_back(std::make_shared<Program>(device, source));
        if (recent_.size() > max_recent)
            recent_.pop_front();
    }
    return program;
}

} // namespace mote::gl
