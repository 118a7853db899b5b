#pragma once

#include "draw/stream_stager.hpp"
#include "gl/device.hpp"

namespace mote::gpu {

// Gives a renderer's vertex shader the streams of one draw, so that one set of shaders serves every back end.
class VertexSource {
public:
    virtual ~VertexSource() = default;

    // For one draw, sources of the same back end have the same GLSL.
    virtual Backend backend() const = 0;
    // Returns GLSL that defines these functions, and IDS_ARE_CONSECUTIVE if neighbouring particles' ids are:
    //
    //     int particle_count();
    //     int index_in_order(int rank); // The index of the particle that is drawn at that rank.
    //     bool load(int index);         // False if that particle has died.
    //     uint read_stream(int stream); // For the particle that was loaded last.
    virtual std::string glsl() const = 0;
    virtual void bind(gl::Device& device) = 0;
    // If only the GPU knows the particle count, returns a buffer that holds Counters.
    virtual const gl::Buffer* counters() const { return nullptr; }
    // For the draw of a `light`, returns a buffer with its DrawState::max_lights ParticleLights. Unused ones
    // are dark.
    virtual const gl::Buffer* lights() const { return nullptr; }
};

// Streams in a buffer that a compute shader has written.
class StoredVertices final : public VertexSource {
public:
    explicit StoredVertices(gl::Device& device) : streams(device), order(device) {}

    Backend backend() const override { return Backend::compute; }
    std::string glsl() const override;
    void bind(gl::Device& device) override;
    const gl::Buffer* counters() const override { return gpu_counters; }
    const gl::Buffer* lights() const override { return brightest ? &*brightest : nullptr; }

    gl::Buffer streams, order;
    std::optional<gl::Buffer> brightest;
    size_t stride = 0; // Words from one stream to the next.
    bool is_sorted = false;
    const gl::Buffer* gpu_counters = nullptr;
};

// Streams from the CPU, among the words that a device has staged.
class StagedVertices final : public VertexSource {
public:
    Backend backend() const override { return Backend::cpu; }
    std::string glsl() const override;
    void bind(gl::Device& device) override;

    StagedStreams streams;
    bool is_sorted = false;
};

} // namespace mote::gpu
