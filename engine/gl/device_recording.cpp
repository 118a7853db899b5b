// The functions of Device that record draws, so that they share one upload.
#include "gl/device_internals.hpp"

#include <cassert>
#include <cstring>

namespace mote::gl {

void Device::begin_recording() {
    assert(!is_recording());
    Internals::Recording& recording = internals_->recording;
    recording.commands.clear();
    recording.blocks.clear();
    recording.textures.clear();
    recording.used = 0;
    for (Internals::UniformSlot& slot : internals_->uniforms)
        slot.staged_at.reset();
    if (!recording.buffer)
        recording.buffer.emplace(*this);
    recording.is_open = true;
}

bool Device::is_recording() const { return internals_->recording.is_open; }

void Device::cancel_recording() { internals_->recording.is_open = false; }

size_t Device::stage_words(size_t count) {
    assert(is_recording());
    Internals::Recording& recording = internals_->recording;
    check_fetchable(recording.used + count);
    if (recording.used + count > recording.words.size())
        recording.words.resize((recording.used + count) * 5 / 4);
    return std::exchange(recording.used, recording.used + count);
}

std::span<uint32_t> Device::staged_words() {
    return std::span(internals_->recording.words).first(internals_->recording.used);
}

void Device::set_staged_words(uint32_t slot) {
    internals_->textures.at(slot) = {{}, internals_->recording.buffer.value().state_, {}};
}

void Device::record_draw(RecordedDraw draw) {
    Internals::Recording& recording = internals_->recording;
    const size_t alignment = capabilities_.uniform_alignment / 4;
    draw.first_block = recording.blocks.size();
    for (const Program::UniformBlock& block : draw.pipeline.program.uniform_blocks()) {
        Internals::UniformSlot& slot = internals_->uniforms[block.slot];
        assert(slot.bytes.size() >= block.bytes && "the struct differs from the shader's block");
        if (!slot.staged_at && !slot.is_patched) {
            stage_words((alignment - recording.used % alignment) % alignment);
            const size_t first = slot.staged_at.emplace(stage_words(slot.bytes.size() / 4));
            std::memcpy(&recording.words[first], slot.bytes.data(), slot.bytes.size());
        }
        recording.blocks.push_back(slot.staged_at);
    }
    draw.first_texture = recording.textures.size();
    for (const uint32_t unit : draw.pipeline.program.textures())
        recording.textures.push_back(internals_->textures[unit]);
    recording.commands.emplace_back(draw);
}

void Device::submit() {
    assert(is_recording());
    Internals::Recording& recording = internals_->recording;
    recording.is_open = false;
    if (recording.used > 0)
        recording.buffer.value().stream(recording.words.data(), recording.used * 4);
    const Framebuffer pass = internals_->pass;
    for (const auto& command : recording.commands) {
        if (const auto* const draw = std::get_if<RecordedDraw>(&command)) {
            issue(*draw, true);
        } else if (const auto* const clear = std::get_if<Internals::RecordedClear>(&command)) {
            begin_pass(clear->framebuffer);
            clear_depth(clear->depth);
        } else {
            const auto& [from, to, aspect] = std::get<Internals::RecordedCopy>(command);
            copy(from, to, aspect);
        }
    }
    begin_pass(pass);
}

} // namespace mote::gl
