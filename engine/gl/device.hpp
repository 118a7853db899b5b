#pragma once

#include "gl/capabilities.hpp"
#include "gl/program.hpp"

#include <array>
#include <type_traits>

namespace mote::gl {

class StateCache; // state_cache.hpp
class BarrierTracker;

// Issues all of Mote's graphics commands in one OpenGL or OpenGL ES context, which must be current.
//
// The `set_` functions only remember a resource for a slot, which a shader names with `binding = N`. A draw
// or dispatch then binds the slots that its program reads, skips redundant state changes, and places the
// memory barriers that it needs. Several devices may share a context.
class Device {
public:
    // The context's functions must be loaded: see load_functions.
    Device();
    ~Device();
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;

    const Capabilities& capabilities() const { return capabilities_; }
    // Compiles a program, or returns the cached one. Throws Unsupported with the driver's log.
    std::shared_ptr<const Program> program(const ProgramSource& source);
    // Starts to compile a program, and returns whether `program` would now return it without waiting.
    bool is_program_ready(const ProgramSource& source);

    // Copies the contents of a std140 uniform block.
    void set_uniform_bytes(uint32_t slot, std::span<const std::byte> bytes);
    template <class Block>
    void set_uniforms(uint32_t slot, const Block& block) {
        static_assert(std::is_trivially_copyable_v<Block> && !std::is_pointer_v<Block>);
        set_uniform_bytes(slot, std::as_bytes(std::span(&block, 1)));
    }
    // Overwrites part of the block that was just set, with the start of a buffer. It does not wait for the
    // GPU.
    void patch_uniforms(uint32_t slot, size_t offset, const Buffer& source, size_t bytes);
    void set_texture(uint32_t slot, const Texture& texture, const Sampler& sampler = {});
    // Makes a buffer readable as a WordBuffer (shaders/words.glsl) in a texture slot. Throws Unsupported if
    // the buffer is too large for that.
    void set_words(uint32_t slot, const Buffer& buffer);
    void set_storage(uint32_t slot, const Buffer& buffer);

    // Directs the following clears and draws to the framebuffer.
    void begin_pass(const Framebuffer& framebuffer);
    void clear_color(const std::array<float, 4>& color);
    void clear_depth(float depth);
    // Draws the first `index_count` indices of the geometry.
    void draw(const Pipeline& pipeline, const Geometry& geometry, uint32_t index_count,
              uint32_t instances = 1);
    // Reads the counts from `command`, which holds the five words of an indexed indirect draw.
    void draw_indirect(const Pipeline& pipeline, const Geometry& geometry, const Buffer& command);
    // Covers the viewport with one triangle. The vertex shader is shaders/fullscreen.vert.
    void draw_fullscreen(const Pipeline& pipeline);

    // From `begin_recording` to `submit`, `draw`, `copy` and `clear_depth` are only recorded, and no other
    // command may draw or dispatch. The recorded draws' uniform blocks and staged words then take a single
    // upload. Their programs and geometry must live until then.
    void begin_recording();
    bool is_recording() const;
    void submit();
    // Drops what has been recorded, after an error.
    void cancel_recording();
    // Reserves words of the upload for the caller to fill before `submit`, and returns the index of the
    // first.
    size_t stage_words(size_t count);
    std::span<uint32_t> staged_words(); // Valid until more is staged or recorded.
    // Does the same as `set_words`, with the whole upload.
    void set_staged_words(uint32_t slot);

    void dispatch(const Program& program, const std::array<uint32_t, 3>& groups);
    // Reads the three group counts from `commands`, at a byte offset.
    void dispatch_indirect(const Program& program, const Buffer& commands, size_t offset);

    // Copies the area of `to`'s viewport from the same pixels of `from`, and resolves multisampling. The
    // formats must be equal. The current pass goes on afterwards.
    enum class Aspect { color, depth };
    void copy(const Framebuffer& from, const Framebuffer& to, Aspect aspect);
    // Returns the viewport's pixels as 8-bit RGBA, bottom row first. It waits for the GPU.
    std::vector<uint8_t> read_pixels(const Framebuffer& framebuffer);
    // Waits until the GPU has done all that was issued.
    void finish();

    // Tests whether the current context still holds this device's objects. If it does not, the device is lost
    // for good: it and its resources may only be destroyed, which then makes no OpenGL call.
    bool check_lost();
    bool is_lost() const { return is_lost_; }

    // Forgets the cached state. Call it after other code has made OpenGL calls in this context.
    void invalidate_state();
    // Lets other code draw into the framebuffer: binds it at once, and then forgets the cached state.
    void release_to(const Framebuffer& framebuffer);

    bool restores_host_state = true; // See HostState.

    // For the other sources of this folder.
    StateCache& state();
    BarrierTracker& barriers();

private:
    struct Internals;
    struct TextureSlot;
    struct RecordedDraw;
    void check_fetchable(size_t words) const;
    void record_draw(RecordedDraw draw);
    // `recorded`, if set, replaces the uniform and texture slots.
    void bind_resources(const Program& program, Buffer::State* indirect = nullptr,
                        const RecordedDraw* recorded = nullptr);
    void issue(const RecordedDraw& draw, bool is_recorded);
    void update_view(Buffer::State& buffer);
    const Object& sampler_object(const Sampler& sampler);
    void begin_draw(const Pipeline& pipeline, const Object& vertex_array, const Framebuffer& framebuffer);

    Capabilities capabilities_;
    // A shader object with a unique source. A new context reuses names, but cannot have that source.
    uint32_t marker_;
    std::string marker_source_;
    bool is_lost_ = false;
    std::unique_ptr<Internals> internals_;
};

} // namespace mote::gl
