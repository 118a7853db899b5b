#pragma once

#include "gl/program_cache.hpp"
#include "gpu/hoisted_values.hpp"

#include <algorithm>
#include <optional>

namespace mote::gpu {

// The binding points of shaders/compute/*.
// OpenGL promises only eight, so those that no shader uses together share one.
enum Binding : GLuint {
    counters_at,
    state_at,
    next_state_at,
    dead_at,
    ranks_at,
    births_at,
    copies_at,
    sites_at
};
inline constexpr GLuint sums_at = births_at, published_at = next_state_at, table_at = next_state_at;
inline constexpr GLuint records_at = next_state_at, keys_at = dead_at;

inline constexpr uint32_t group_size = 256;

// As in common.glsl.
inline std::array<uint32_t, 3> in_rows(uint32_t groups) {
    constexpr uint32_t row = 32'768;
    return {std::min(groups, row), (groups + row - 1) / row, 1};
}
inline std::array<uint32_t, 3> groups_for(uint32_t threads) {
    return in_rows((threads + group_size - 1) / group_size);
}

// A compute shader, and the kernel that is compiled into it, if any.
class ComputePass {
public:
    ComputePass(gl::ProgramCache& cache, const std::string& source, const ir::Kernel* kernel = nullptr);

    // Makes it the current program, and gives its kernel the uniforms.
    ComputePass& use(std::span<const double> uniforms = {});
    ComputePass& set(const char* name, uint32_t value);
    const gl::ShaderProgram& program() const { return *program_; }

    // Each waits for its writes to be visible to the next shader and the next indirect command.
    static void dispatch(uint32_t groups);
    static void dispatch_indirect(const gl::Buffer& commands, size_t offset);

private:
    std::shared_ptr<const gl::ShaderProgram> program_;
    std::optional<HoistedValues> hoisted_;
};

} // namespace mote::gpu
