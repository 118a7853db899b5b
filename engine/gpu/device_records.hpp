#pragma once

#include "compiler/program.hpp"
#include "gl/objects.hpp"

namespace mote::gpu {

// The texture units of a vertex shader's records, and of the passes that simulate in textures.
enum RecordUnit : GLuint { order_unit = 3, copies_unit, table_unit, records_unit, second_records_unit };

// The records of one draw, as a vertex shader gets at them.
class DeviceRecords {
public:
    virtual ~DeviceRecords() = default;

    // Which `glsl` is made of, besides the draw.
    virtual Backend backend() const = 0;
    // Defines these, and IDS_ARE_CONSECUTIVE if that is so of the places:
    //
    //     int particle_count();
    //     int in_order(int turn);  // The place of the particle that is drawn then.
    //     bool load(int place);    // False if that particle is gone.
    //     uint plane(int index);   // Of the one that was loaded last.
    virtual std::string glsl() const = 0;
    virtual void bind(const gl::ShaderProgram& program) = 0;
    // Where only the GPU knows how many there are: a buffer that starts with Counters.
    virtual const gl::Buffer* counters() const { return nullptr; }
};

// Records in buffers: a compute shader's, or a copy of the CPU's.
class StoredRecords final : public DeviceRecords {
public:
    Backend backend() const override { return device_counters != nullptr ? Backend::compute : Backend::cpu; }
    std::string glsl() const override;
    void bind(const gl::ShaderProgram& program) override;
    const gl::Buffer* counters() const override { return device_counters; }

    gl::Buffer planes, order;
    size_t stride = 0; // Words from one plane to the next. Without counters, it is the count too.
    bool is_sorted = false;
    const gl::Buffer* device_counters = nullptr;

private:
    gl::BufferView planes_view_, order_view_, counters_view_;
};

std::string stored_records_glsl(bool is_sorted, bool is_counted_on_device);

} // namespace mote::gpu
