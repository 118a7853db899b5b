#include "gl/device.hpp"

#include "gl/device_internals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace mote::gl {
namespace {

// The device whose cache describes this thread's context. Any other device's cache is out of date.
thread_local const Device* active_device = nullptr;

size_t round_up_to_vec4(size_t bytes) { return (bytes + 15) / 16 * 16; }

GLint to_gl(Wrap wrap) {
    return wrap == Wrap::clamp ? GL_CLAMP_TO_EDGE : wrap == Wrap::repeat ? GL_REPEAT : GL_MIRRORED_REPEAT;
}

} // namespace

Device::Device()
    : capabilities_(Capabilities::query()), marker_(glCreateShader(GL_VERTEX_SHADER)),
      marker_source_(fmt::format("#version {}\n// Mote device {}\nvoid main() {{}}\n",
                                 capabilities_.is_desktop() ? "330 core" : "300 es",
                                 static_cast<const void*>(this))),
      internals_(std::make_unique<Internals>(Internals{StateCache(capabilities_.is_desktop())})) {
    const char* const source = marker_source_.c_str();
    glShaderSource(marker_, 1, &source, nullptr);
}

Device::~Device() {
    if (!check_lost())
        glDeleteShader(marker_);
    internals_.reset();
    active_device = nullptr;
}

bool Device::check_lost() {
    std::array<char, 128> source{};
    if (!is_lost_ && glIsShader(marker_) == GL_TRUE)
        glGetShaderSource(marker_, source.size(), nullptr, source.data());
    return is_lost_ = marker_source_ != source.data();
}

StateCache& Device::state() {
    assert(!is_lost_);
    if (std::exchange(active_device, this) != this)
        internals_->state = StateCache(capabilities_.is_desktop());
    return internals_->state;
}

BarrierTracker& Device::barriers() { return internals_->barriers; }

void Device::invalidate_state() { active_device = nullptr; }

void Device::release_to(const Framebuffer& framebuffer) {
    state().set_framebuffer(framebuffer);
    invalidate_state();
}

std::shared_ptr<const Program> Device::program(const ProgramSource& source) {
    const std::shared_ptr<Program> program = internals_->programs.get(*this, source);
    program->finish();
    return program;
}

bool Device::is_program_ready(const ProgramSource& source) {
    return internals_->programs.get(*this, source)->can_finish_at_once();
}

void Device::set_uniform_bytes(uint32_t slot, std::span<const std::byte> bytes) {
    Internals::UniformSlot& uniforms = internals_->uniforms.at(slot);
    const size_t padded = round_up_to_vec4(bytes.size());
    if (!std::exchange(uniforms.is_patched, false) && uniforms.bytes.size() == padded &&
        std::equal(bytes.begin(), bytes.end(), uniforms.bytes.begin()))
        return;
    uniforms.bytes.assign(bytes.begin(), bytes.end());
    uniforms.bytes.resize(padded);
    uniforms.is_uploaded = false;
    uniforms.staged_at.reset();
}

void Device::patch_uniforms(uint32_t slot, size_t offset, const Buffer& source, size_t bytes) {
    assert(!is_recording());
    Internals::UniformSlot& uniforms = internals_->uniforms.at(slot);
    uniforms.uploaded(*this).copy_from(source, 0, offset, bytes);
    uniforms.is_patched = true;
}

void Device::set_texture(uint32_t slot, const Texture& texture, const Sampler& sampler) {
    assert(texture.description().kind != TextureDescription::Kind::multisampled);
    internals_->textures.at(slot) = {texture.state_, {}, sampler};
}

void Device::check_fetchable(size_t words) const {
    if (words > capabilities_.max_fetched_words)
        throw Unsupported(
            fmt::format("a shader needs to read {} numbers for one emitter, and this OpenGL allows {}", words,
                        capabilities_.max_fetched_words));
}

void Device::set_words(uint32_t slot, const Buffer& buffer) {
    check_fetchable(buffer.size() / 4);
    internals_->textures.at(slot) = {{}, buffer.state_, {}};
}

void Device::set_storage(uint32_t slot, const Buffer& buffer) {
    internals_->storage.at(slot) = buffer.state_;
}

const Object& Device::sampler_object(const Sampler& sampler) {
    const auto [entry, is_new] = internals_->samplers.try_emplace(sampler, *this, Object::Kind::sampler);
    if (const GLuint name = entry->second.name(); is_new) {
        const GLint magnify = sampler.filter == Filter::nearest ? GL_NEAREST : GL_LINEAR;
        glSamplerParameteri(name, GL_TEXTURE_MAG_FILTER, magnify);
        glSamplerParameteri(name, GL_TEXTURE_MIN_FILTER,
                            sampler.filter == Filter::linear_mipmapped ? GL_LINEAR_MIPMAP_LINEAR : magnify);
        glSamplerParameteri(name, GL_TEXTURE_WRAP_S, to_gl(sampler.wrap_u));
        glSamplerParameteri(name, GL_TEXTURE_WRAP_T, to_gl(sampler.wrap_v));
    }
    return entry->second;
}

// On desktop OpenGL the view is a texture buffer. On OpenGL ES it is a 2D texture, copied on the GPU.
void Device::update_view(Buffer::State& buffer) {
    const bool is_new = !buffer.view;
    const Object& view =
        is_new ? buffer.view.emplace(buffer.object.device(), Object::Kind::texture) : *buffer.view;
    if (capabilities_.is_desktop()) {
        if (is_new) {
            state().edit_texture(GL_TEXTURE_BUFFER, view);
            glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, buffer.object.name());
        }
        return;
    }
    if (!buffer.is_view_stale)
        return;

    const auto words = static_cast<int>(buffer.size / 4);
    const int full_rows = words / words_per_row, rest = words % words_per_row;
    state().edit_texture(GL_TEXTURE_2D, view);
    if (const int rows = full_rows + (rest > 0 ? 1 : 0); rows > buffer.view_rows) {
        const int grown = std::min(rows + rows / 2, capabilities_.max_texture_size);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, words_per_row, grown, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                     nullptr);
        check_memory("the particles");
        buffer.view_rows = grown;
    }
    const auto copy_rows = [](int first_row, int width, int rows) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset into the buffer as a pointer.
        const auto* const offset = reinterpret_cast<const void*>(size_t{4} * words_per_row * first_row);
        if (width > 0 && rows > 0)
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, first_row, width, rows, GL_RED_INTEGER, GL_UNSIGNED_INT,
                            offset);
    };
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer.object.name());
    copy_rows(0, words_per_row, full_rows);
    copy_rows(full_rows, rest, 1);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    buffer.is_view_stale = false;
}

// A slot may be empty, or hold an empty buffer, if the shader does not read it in this command.
void Device::bind_resources(const Program& program, Buffer::State* indirect, const RecordedDraw* recorded) {
    assert(!is_recording());
    using Use = BarrierTracker::Use;
    Internals& own = *internals_;
    size_t next = recorded != nullptr ? recorded->first_block : 0;
    for (const Program::UniformBlock& block : program.uniform_blocks()) {
        Internals::UniformSlot& slot = own.uniforms[block.slot];
        const size_t bytes = round_up_to_vec4(block.bytes);
        if (const std::optional<size_t> word =
                recorded != nullptr ? own.recording.blocks[next++] : std::nullopt) {
            state().bind_uniform_buffer(block.slot, own.recording.buffer.value().state_->object, *word * 4,
                                        bytes);
        } else {
            assert(slot.bytes.size() == bytes && "the struct differs from the shader's block");
            state().bind_uniform_buffer(block.slot, slot.uploaded(*this).state_->object, 0, bytes);
        }
    }

    own.uses.clear();
    next = recorded != nullptr ? recorded->first_texture : 0;
    for (const uint32_t unit : program.textures()) {
        const TextureSlot& slot = recorded != nullptr ? own.recording.textures[next++] : own.textures[unit];
        if (const auto texture = slot.texture.lock()) {
            state().bind_texture(unit, texture->target, texture->object);
        } else if (const auto buffer = slot.words.lock(); buffer && buffer->size > 0) {
            update_view(*buffer);
            state().bind_texture(unit, capabilities_.is_desktop() ? GL_TEXTURE_BUFFER : GL_TEXTURE_2D,
                                 buffer->view.value());
            own.uses.emplace_back(buffer.get(), Use::texture_fetch);
        }
        state().bind_sampler(unit, sampler_object(slot.sampler));
    }
    for (const Program::StorageBlock& block : program.storage_blocks()) {
        if (const auto buffer = own.storage[block.slot].lock(); buffer && buffer->size > 0) {
            state().bind_storage_buffer(block.slot, buffer->object);
            own.uses.emplace_back(buffer.get(), block.is_read_only ? Use::storage_read : Use::storage_write);
        }
    }
    if (indirect != nullptr)
        own.uses.emplace_back(indirect, Use::indirect_command);

    for (const auto& [buffer, use] : own.uses)
        own.barriers.require(*buffer, use);
    own.barriers.flush();
    for (const auto& [buffer, use] : own.uses)
        BarrierTracker::record(*buffer, use);
}

void Device::begin_pass(const Framebuffer& framebuffer) { internals_->pass = framebuffer; }

void Device::clear_color(const std::array<float, 4>& color) {
    state().set_framebuffer(internals_->pass);
    glClearBufferfv(GL_COLOR, 0, color.data());
}

void Device::clear_depth(float depth) {
    if (is_recording()) {
        internals_->recording.commands.emplace_back(Internals::RecordedClear{internals_->pass, depth});
        return;
    }
    state().set_framebuffer(internals_->pass);
    state().set_depth_mask(true);
    glClearBufferfv(GL_DEPTH, 0, &depth);
}

void Device::begin_draw(const Pipeline& pipeline, const Object& vertex_array,
                        const Framebuffer& framebuffer) {
    state().set_framebuffer(framebuffer);
    state().set_pipeline(pipeline);
    state().bind_vertex_array(vertex_array);
}

void Device::issue(const RecordedDraw& draw, bool is_recorded) {
    begin_draw(draw.pipeline, draw.geometry->vertex_array_, draw.framebuffer);
    bind_resources(draw.pipeline.program, nullptr, is_recorded ? &draw : nullptr);
    glDrawElementsInstanced(GL_TRIANGLES, static_cast<GLsizei>(draw.index_count),
                            draw.geometry->has_short_indices_ ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT, nullptr,
                            static_cast<GLsizei>(draw.instances));
}

void Device::draw(const Pipeline& pipeline, const Geometry& geometry, uint32_t index_count,
                  uint32_t instances) {
    assert(index_count <= geometry.index_count());
    const RecordedDraw draw{pipeline, &geometry, internals_->pass, index_count, instances};
    is_recording() ? record_draw(draw) : issue(draw, false);
}

void Device::draw_indirect(const Pipeline& pipeline, const Geometry& geometry, const Buffer& command) {
    begin_draw(pipeline, geometry.vertex_array_, internals_->pass);
    bind_resources(pipeline.program, command.state_.get());
    state().bind_buffer(GL_DRAW_INDIRECT_BUFFER, command.state_->object);
    glDrawElementsIndirect(GL_TRIANGLES, geometry.has_short_indices_ ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT,
                           nullptr);
}

void Device::draw_fullscreen(const Pipeline& pipeline) {
    std::optional<Object>& empty = internals_->empty_vertex_array;
    begin_draw(pipeline, empty ? *empty : empty.emplace(*this, Object::Kind::vertex_array), internals_->pass);
    bind_resources(pipeline.program);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

void Device::dispatch(const Program& program, const std::array<uint32_t, 3>& groups) {
    state().use_program(program.object());
    bind_resources(program);
    glDispatchCompute(groups[0], groups[1], groups[2]);
}

void Device::dispatch_indirect(const Program& program, const Buffer& commands, size_t offset) {
    state().use_program(program.object());
    bind_resources(program, commands.state_.get());
    state().bind_buffer(GL_DISPATCH_INDIRECT_BUFFER, commands.state_->object);
    glDispatchComputeIndirect(static_cast<GLintptr>(offset));
}

void Device::copy(const Framebuffer& from, const Framebuffer& to, Aspect aspect) {
    if (is_recording()) {
        internals_->recording.commands.emplace_back(Internals::RecordedCopy{from, to, aspect});
        return;
    }
    Framebuffer destination = to;
    destination.converts_to_srgb = from.converts_to_srgb; // Both sides then convert, or neither does.
    state().set_framebuffer(destination);
    state().bind_read_framebuffer(from);
    state().set_depth_mask(true);
    const auto& [x, y, width, height] = to.viewport;
    glBlitFramebuffer(x, y, x + width, y + height, x, y, x + width, y + height,
                      aspect == Aspect::color ? GL_COLOR_BUFFER_BIT : GL_DEPTH_BUFFER_BIT, GL_NEAREST);
}

std::vector<uint8_t> Device::read_pixels(const Framebuffer& framebuffer) {
    const auto& [x, y, width, height] = framebuffer.viewport;
    std::vector<uint8_t> pixels(size_t{4} * static_cast<size_t>(width) * static_cast<size_t>(height));
    state().bind_read_framebuffer(framebuffer);
    glReadPixels(x, y, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    return pixels;
}

void Device::finish() { glFinish(); }

} // namespace mote::gl
