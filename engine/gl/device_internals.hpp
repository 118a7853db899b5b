// The state of a Device. Only the sources in this folder include this header.
#pragma once

#include "gl/device.hpp"
#include "gl/state_cache.hpp"

#include <utility>
#include <variant>

namespace mote::gl {

// A slot does not keep its resource alive.
struct Device::TextureSlot {
    std::weak_ptr<Texture::State> texture;
    std::weak_ptr<Buffer::State> words;
    Sampler sampler;
};

struct Device::RecordedDraw {
    Pipeline pipeline;
    const Geometry* geometry;
    Framebuffer framebuffer;
    uint32_t index_count, instances;
    // Where the program's uniform blocks and textures start in the recording's lists.
    size_t first_block = 0, first_texture = 0;
};

struct Device::Internals {
    struct UniformSlot {
        std::vector<std::byte> bytes; // Padded with zeros to whole vectors.
        std::optional<Buffer> buffer;
        bool is_uploaded = false;
        bool is_patched = false;         // Whether the buffer differs from `bytes`.
        std::optional<size_t> staged_at; // The first word of a copy of `bytes` in the current recording.

        Buffer& uploaded(Device& device) {
            Buffer& own = buffer ? *buffer : buffer.emplace(device);
            if (!std::exchange(is_uploaded, true))
                own.stream(bytes.data(), bytes.size());
            return own;
        }
    };
    struct RecordedCopy {
        Framebuffer from, to;
        Aspect aspect;
    };
    struct RecordedClear {
        Framebuffer framebuffer;
        float depth;
    };
    struct Recording {
        bool is_open = false;
        std::vector<std::variant<RecordedDraw, RecordedCopy, RecordedClear>> commands;
        std::vector<std::optional<size_t>> blocks; // Each one's `staged_at`, or nothing if it is patched.
        std::vector<TextureSlot> textures;
        std::vector<uint32_t> words; // It never shrinks, and only the first `used` count.
        size_t used = 0;
        std::optional<Buffer> buffer;
    };

    StateCache state;
    BarrierTracker barriers = {};
    ProgramCache programs = {};
    std::map<Sampler, Object> samplers = {};
    std::optional<Object> empty_vertex_array = {};

    Framebuffer pass = {};
    std::array<UniformSlot, uniform_slots> uniforms = {};
    std::array<TextureSlot, texture_slots> textures = {};
    std::array<std::weak_ptr<Buffer::State>, storage_slots> storage = {};
    std::vector<std::pair<Buffer::State*, BarrierTracker::Use>> uses = {}; // Of the command being issued.
    Recording recording = {};
};

} // namespace mote::gl
