#include "gpu/agreement.hpp"
#include "gpu/particle_buffers.hpp"
#include "gpu/sorter.hpp"

#include <glad/gl.h>

#include <random>

namespace mote::test {
namespace {

const std::string turbulent_effect = one_emitter(
    R"("rate": 3000, "bursts": [{"count": 2000}], "lifetime": {"min": 0.1, "max": 1.5}, "shape": "sphere", "spread": 180,
                                         "capacity": 3000, "forces": [{"type": "turbulence", "strength": 3, "octaves": 2}])");

const std::string event_chain_effect = R"({"emitters": [
    {"rate": 200, "lifetime": {"min": 0.2, "max": 0.6}, "spread": 40, "speed": 4, "forces": ["gravity"],
     "events": [{"on": "death", "emitter": "1", "count": {"min": 1, "max": 6}, "inherit_velocity": 1}, {"on": "interval", "emitter": "2"}]},
    {"spread": 180, "colliders": [{"type": "plane", "kill": true}], "forces": ["gravity"], "events": [{"on": "collision", "emitter": "2"}]},
    {"spread": 180, "rate": 50}]})";

TEST_CASE(
    "compute matches cpu in ids, and in positions within 1 mm, after a second of turbulence or events") {
    for (const std::string& effect : {turbulent_effect, event_chain_effect}) {
        Player cpu(compiled(effect), cpu_factory()), compute(compiled(effect), compute_factory());
        check_same_particles(cpu, compute, 1, 1e-3);
        check_same_particles(cpu, compute, 1.21, 1e-3);
    }
}

TEST_CASE("events pass between back ends") {
    for (const bool first_on_gpu : {false, true}) {
        bool on_gpu = !first_on_gpu;
        Player cpu(compiled(event_chain_effect), cpu_factory());
        Player mixed(compiled(event_chain_effect), [&](const EmitterProgram& emitter) {
            on_gpu = !on_gpu;
            return (on_gpu ? compute_factory() : cpu_factory())(emitter);
        });
        check_same_particles(cpu, mixed, 1.2, 1e-3);
    }
}

TEST_CASE("a frame on compute reads nothing back") {
    static int reads = 0;
    static const auto real_read =
        (compute_factory()(compiled(turbulent_effect)->emitters[0]), glad_glGetBufferSubData);
    for (const std::string& effect : {turbulent_effect, event_chain_effect}) {
        Player player(compiled(effect), compute_factory());
        glad_glGetBufferSubData = [](GLenum target, GLintptr offset, GLsizeiptr size, void* data) {
            ++reads;
            real_read(target, offset, size, data);
        };
        reads = 0;
        for (int frame = 0; frame < 40; ++frame) {
            player.play(0.02);
            CHECK(player.prepare(0, 0, {0, 0, -1}).gpu != nullptr);
        }
        CHECK(reads == 0);
        player.particles(0);
        CHECK(reads > 0);
        glad_glGetBufferSubData = real_read;
    }
}

TEST_CASE("a steady-state frame on compute is five dispatches, and sorting adds one or eight") {
    static int dispatches = 0;
    check_gl_errors(); // Creates the context.
    static const auto direct = glad_glDispatchCompute;
    static const auto indirect = glad_glDispatchComputeIndirect;
    const auto dispatches_per_frame = [](const std::string& members) {
        Player player(compiled(one_emitter(members)), compute_factory());
        player.seek(0.05);
        dispatches = 0;
        glad_glDispatchCompute = [](GLuint x, GLuint y, GLuint z) { ++dispatches, direct(x, y, z); };
        glad_glDispatchComputeIndirect = [](GLintptr offset) { ++dispatches, indirect(offset); };
        player.play(1.0 / 60);
        player.prepare(0, 0, {0, 0, -1});
        glad_glDispatchCompute = direct;
        glad_glDispatchComputeIndirect = indirect;
        return dispatches;
    };
    CHECK(dispatches_per_frame(R"("rate": 600, "render": {"blend": "additive"})") == 5);
    CHECK(dispatches_per_frame(R"("bursts": [{"count": 400}], "rate": 60)") == 5 + 1);
    CHECK(dispatches_per_frame(R"("rate": 600, "bursts": [{"count": 1e6}])") == 5 + 8);
}

TEST_CASE("the GPU sorts up to a million keys exactly as a stable sort does") {
    gpu::Sorter sorter(device());
    gl::Buffer counters(device()), keys(device());
    std::mt19937 random(5);
    for (const uint32_t count : {1U, 300U, 512U, 513U, 65'536U, 65'537U, 1'000'000U}) {
        // Some counts get keys with many ties, and some an upper bound that is too high.
        const uint32_t mask = count % 2 == 0 ? ~0U : 0x81030011U,
                       max_count = count < 512 ? count : count + count % 3 * 700;
        std::vector<std::array<uint32_t, 2>> expected(max_count), found(max_count);
        for (uint32_t slot = 0; slot < max_count; ++slot)
            expected[slot] = {static_cast<uint32_t>(random()) & mask, slot};
        const gpu::Counters values{.count = count};
        counters.stream(&values, sizeof values);
        keys.stream(expected.data(), max_count * sizeof expected[0]);
        device().set_storage(slots::storage::counters, counters);
        device().set_storage(slots::storage::keys, keys);
        sorter.sort(max_count, max_count);
        keys.read(0, found.data(), max_count * sizeof found[0]);
        std::sort(expected.begin(), expected.begin() + count); // The slots break ties.
        CHECK_MESSAGE((found == expected), count);
    }
    check_gl_errors();
}

} // namespace
} // namespace mote::test
