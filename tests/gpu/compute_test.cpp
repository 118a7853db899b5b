#include "gl/objects.hpp"
#include "support/gl_harness.hpp"

namespace mote::test {
namespace {

void check_same(Player& expected, Player& actual, double time, double tolerance) {
    expected.seek(time);
    actual.seek(time);
    for (size_t emitter = 0; emitter < expected.program().emitters.size(); ++emitter) {
        const auto a = expected.particles(emitter), b = actual.particles(emitter);
        REQUIRE(!a.empty());
        REQUIRE(a.size() == b.size());
        CHECK(expected.population(emitter).dropped == actual.population(emitter).dropped);
        for (size_t i = 0; i < a.size(); ++i) {
            REQUIRE(a[i].id == b[i].id);
            REQUIRE(position(b[i]) == near(position(a[i]), tolerance));
        }
    }
    check_gl_errors();
}

const std::string swirl = one_emitter(
    R"("rate": 3000, "bursts": [{"count": 2000}], "lifetime": {"min": 0.1, "max": 1.5}, "shape": "sphere", "spread": 180,
                                         "capacity": 3000, "forces": [{"type": "turbulence", "strength": 3, "octaves": 2}])");

const std::string chain = R"({"emitters": [
    {"rate": 200, "lifetime": {"min": 0.2, "max": 0.6}, "spread": 40, "speed": 4, "forces": ["gravity"],
     "events": [{"on": "death", "emitter": "1", "count": {"min": 1, "max": 6}, "inherit_velocity": 1}, {"on": "interval", "emitter": "2"}]},
    {"spread": 180, "colliders": [{"type": "plane", "kill": true}], "forces": ["gravity"], "events": [{"on": "collision", "emitter": "2"}]},
    {"spread": 180, "rate": 50}]})";

TEST_CASE(
    "compute has the ids of cpu, and its positions to a millimetre after a second of turbulence or events") {
    for (const std::string& effect : {swirl, chain}) {
        Player cpu(compiled(effect), cpu_factory()), compute(compiled(effect), compute_factory());
        check_same(cpu, compute, 1, 1e-3);
        check_same(cpu, compute, 1.21, 1e-3);
    }
}

TEST_CASE("events pass between back ends") {
    for (const bool first_on_gpu : {false, true}) {
        bool on_gpu = !first_on_gpu;
        Player cpu(compiled(chain), cpu_factory());
        Player mixed(compiled(chain), [&](const EmitterProgram& emitter) {
            on_gpu = !on_gpu;
            return (on_gpu ? compute_factory() : cpu_factory())(emitter);
        });
        check_same(cpu, mixed, 1.2, 1e-3);
    }
}

TEST_CASE("a frame on compute reads nothing back") {
    static int reads = 0;
    static const auto real_read = (compute_factory()(compiled(swirl)->emitters[0]), glad_glGetBufferSubData);
    for (const std::string& effect : {swirl, chain}) {
        Player player(compiled(effect), compute_factory());
        glad_glGetBufferSubData = [](GLenum target, GLintptr offset, GLsizeiptr size, void* data) {
            ++reads;
            real_read(target, offset, size, data);
        };
        reads = 0;
        for (int frame = 0; frame < 40; ++frame) {
            player.play(0.02);
            CHECK(player.prepare(0, 0, {0, 0, -1}).device_command != 0);
        }
        CHECK(reads == 0);
        player.particles(0);
        CHECK(reads > 0);
        glad_glGetBufferSubData = real_read;
    }
}

TEST_CASE("the GPU sorts as the CPU does") {
    for (const int count : {1, 511, 512, 513, 5000}) {
        const auto program = compiled(one_emitter(
            R"-("shape": {"type": "line", "from": 0, "to": ["index", 0, "floor(random(-50, 50))"]}, "speed": 0,
                                                     "bursts": [{"count": )-" +
            std::to_string(count) + "}]"));
        Player cpu(program, cpu_factory()), compute(program, compute_factory());
        cpu.seek(0);
        compute.seek(0);
        const std::span<const float> expected = cpu.prepare(0, 0, {0, 0, -1}).words;
        std::vector<float> actual(expected.size());
        glBindBuffer(GL_COPY_READ_BUFFER, compute.prepare(0, 0, {0, 0, -1}).device_buffer);
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        glGetBufferSubData(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(expected.size_bytes()),
                           actual.data());
        const size_t words = program->emitters[0].draws[0].instance_words;
        for (size_t at = 0; at < actual.size(); at += words) {
            REQUIRE(actual[at + 2] == near(expected[at + 2], 1e-4));
            REQUIRE((at == 0 || actual[at - words + 2] <= actual[at + 2]));
        }
    }
}

} // namespace
} // namespace mote::test
