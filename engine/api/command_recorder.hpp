#pragma once

#include "draw/light_binder.hpp"
#include "draw/stream_stager.hpp"
#include "draw/world_pass.hpp"
#include "mote/commands.h"

#include <list>

namespace mote {

// Records the draws of a list, whose emitters must all be on the CPU, as the public commands of
// mote/commands.h.
class CommandRecorder {
public:
    // `host_lighting` may be null. The result is valid until the next call.
    mote_commands record(const DrawList& list, const View& view, const DrawTarget& target,
                         const LightingUniforms* host_lighting, std::span<const ParticleLight> other_lights);

private:
    class Device;
    struct Pipeline {
        ShaderVariant variant;
        RenderState state;
        std::string shader;
        ShaderSlots slots;
        mote_pipeline description;
    };
    struct Texture {
        TextureLayers::Key key;
        Image::Texels texels;
        mote_texture description;
    };
    struct Geometry {
        std::vector<uint32_t> strip_indices;
        mote_geometry description;
    };
    // What the host has been told of each original. It is released when the original is destroyed.
    template <class Original, class Described>
    using Descriptions = std::map<std::weak_ptr<const Original>, std::list<Described>, std::owner_less<>>;

    const Pipeline& pipeline(const Draw& draw, const ShaderVariant& variant, const RenderState& state);
    const mote_texture& texture(const TextureLayers& layers);
    const mote_geometry& geometry(const DrawState& state);
    size_t append_words(size_t count, size_t alignment); // Returns the index of the first.

    Descriptions<DrawState, Pipeline> pipelines_;
    Descriptions<Image, Texture> textures_;
    Descriptions<Mesh, Geometry> meshes_;
    std::map<int, Geometry> strips_; // By their vertex count.

    LightBinder lights_;
    WorldPass pass_;
    StreamStager stager_;
    std::vector<uint32_t> words_; // It only grows, so that a frame does not clear it.
    size_t word_count_ = 0;
    std::vector<mote_draw> draws_;
    std::vector<mote_binding> bindings_;
    std::vector<uint64_t> released_;
};

} // namespace mote
