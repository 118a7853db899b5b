// No ordinary frame may wait for the GPU. A software driver finishes at once, so these tests make it look
// slow.
#include "api/gl_hooks.hpp"
#include "api/gl_host.hpp"

#include <map>
#include <utility>

namespace {

// While an object exists, fences and queries finish two frames after they were issued, and every call that
// would wait for such a GPU is counted.
class SlowGpu : GlHooks {
public:
    SlowGpu() {
        state_ = {};
        reads_events = false;
        hook<&glFenceSync>(+[](GLenum condition, GLbitfield flags) {
            GLsync fence = real<&glFenceSync>(condition, flags);
            state_.fences[fence] = state_.frame;
            return fence;
        });
        hook<&glClientWaitSync>(+[](GLsync fence, GLbitfield flags, GLuint64 timeout) -> GLenum {
            state_.waits += timeout > 0 ? 1 : 0;
            state_.has_fence_finished = has_finished(state_.fences.at(fence));
            return state_.has_fence_finished ? real<&glClientWaitSync>(fence, flags, UINT64_MAX)
                                             : GL_TIMEOUT_EXPIRED;
        });
        hook<&glGetBufferSubData>(+[](GLenum target, GLintptr offset, GLsizeiptr size, void* data) {
            state_.waits +=
                std::exchange(state_.has_fence_finished, false) && (size < 100 || reads_events) ? 0 : 1;
            real<&glGetBufferSubData>(target, offset, size, data);
        });
        hook<&glBeginQuery>(+[](GLenum target, GLuint query) {
            state_.queries[query] = state_.frame;
            real<&glBeginQuery>(target, query);
        });
        hook<&glGetQueryObjectuiv>(+[](GLuint query, GLenum what, GLuint* value) {
            const bool is_ready = has_finished(state_.queries.at(query));
            state_.waits += what == GL_QUERY_RESULT && !is_ready ? 1 : 0;
            *value = is_ready ? GL_TRUE : GL_FALSE;
            if (what == GL_QUERY_RESULT)
                real<&glGetQueryObjectuiv>(query, what, value);
        });
        const auto wait = [](auto...) { ++state_.waits; };
        observe<&glGetTexImage>(wait);
        observe<&glReadPixels>(wait);
        observe<&glFinish>(wait);
        observe<&glMapBufferRange>(wait);
    }

    static inline bool reads_events = false; // Lets a finished fence cover more than the counters.

    static void frame(Host& host, mote::World& world) {
        ++state_.frame;
        world.update(1.0 / 30);
        host.renderer.draw(world, flat_camera());
    }
    static int waits() { return state_.waits; }

private:
    static bool has_finished(int issued) { return state_.frame >= issued + 2; }

    struct State {
        int frame, waits;
        bool has_fence_finished;
        std::map<GLsync, int> fences;
        std::map<GLuint, int> queries;
    };
    static inline State state_;
};

TEST_CASE("a world finds that an instance has finished without waiting for the GPU, and never too early") {
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 50}], "lifetime": {"min": 0.2, "max": 0.5}, "render": {"blend": "additive"})");
    Host host;
    for (const char* backend : {"compute", "pingpong", "stateless"}) {
        INFO(std::string(backend));
        const SlowGpu gpu;
        mote::World world = host.renderer.make_world({.backend = backend});
        mote::Instance held = world.add(effect);
        world.add(effect);
        world.add(effect).stop_emitting();
        const auto frames_to_finish = [&] {
            int frames = 0;
            for (; frames < 99 && !held.is_finished(); ++frames)
                SlowGpu::frame(host, world);
            return frames;
        };
        // The last particle dies in frame 15, and its count takes up to four frames to arrive.
        const int first = frames_to_finish();
        CHECK(std::clamp(first, 15, 19) == first);
        held.burst("e", 50);
        const int second = frames_to_finish();
        CHECK(std::clamp(second, 15, 19) == second);
        CHECK(world.size() == 1);
        CHECK(SlowGpu::waits() == 0);
        held.burst("e", 7);
        CHECK(held.particle_count() == 7);
        CHECK(SlowGpu::waits() == 1);
    }
}

TEST_CASE("events from a GPU arrive late and complete, without waiting for it") {
    const mote::Effect effect = effect_of(
        R"("rate": 50, "duration": 0.4, "lifetime": 0.21, "events": [{"on": "death", "name": "pop"}], "render": {"blend": "additive"})");
    Host host;
    const SlowGpu gpu;
    SlowGpu::reads_events = true;
    std::map<std::string, std::vector<std::pair<uint32_t, int>>> arrivals; // Each particle, and its frame.
    for (const char* backend : {"cpu", "compute"}) {
        mote::World world = host.renderer.make_world({.backend = backend});
        world.add(effect);
        for (int frame = 0; frame < 30; ++frame) {
            SlowGpu::frame(host, world);
            for (const mote_event& event : world.events())
                arrivals[backend].emplace_back(event.particle, frame);
        }
        CHECK(world.size() == 0);
    }
    CHECK(SlowGpu::waits() == 0);
    REQUIRE(arrivals["cpu"].size() == 20);
    REQUIRE(arrivals["compute"].size() == 20);
    for (uint32_t i = 0; i < 20; ++i) {
        const int delay = arrivals["compute"][i].second - arrivals["cpu"][i].second;
        CHECK(arrivals["compute"][i].first == i);
        CHECK(std::clamp(delay, 2, 5) == delay);
    }
}

TEST_CASE("parents, ribbons and lights are drawn without waiting for the GPU, as they are from the CPU") {
    const mote::Effect effect = mote::Effect::parse(R"-({"emitters": [
        {"name": "e", "rate": 9, "speed": 60, "spread": 90, "size": 30, "render": ["sphere", {"type": "light", "intensity": 200}]},
        {"parent": "e", "rate": 20, "size": 9, "render": {"type": "ribbon", "pixel": {"color": "vec3(uv, 1)"}}}]})-");
    Host host;
    mote::World on_cpu, on_gpu = host.renderer.make_world({.backend = "compute"});
    on_cpu.add(effect);
    on_gpu.add(effect);
    {
        const SlowGpu gpu;
        for (int frame = 0; frame < 30; ++frame) {
            SlowGpu::frame(host, on_gpu);
            on_cpu.update(1.0 / 30);
        }
        CHECK(SlowGpu::waits() == 0);
    }
    const std::vector<uint8_t> expected = Host::picture(host.renderer, on_cpu, flat_camera()),
                               found = Host::picture(host.renderer, on_gpu, flat_camera());
    int lit = 0, different = 0;
    for (size_t red = 0; red < expected.size(); red += 4) {
        lit += expected[red] > 50 ? 1 : 0;
        different += std::abs(expected[red] - found[red]) > 3 ? 1 : 0;
    }
    CHECK((lit > 50 && different <= 2));
    CHECK(on_gpu.lights().size() == on_cpu.lights().size());
}

TEST_CASE("storage without a bound grows without waiting for the GPU, and drops nothing") {
    const mote::Effect effect = mote::Effect::parse(R"({"emitters": [
        {"name": "e", "rate": "2000 * time", "lifetime": 0.3, "render": {"blend": "additive"},
         "events": [{"on": "death", "emitter": "child", "count": 2}]},
        {"name": "child", "lifetime": 0.4, "render": {"blend": "additive"}}]})");
    Host host;
    mote::World on_cpu, on_gpu = host.renderer.make_world({.backend = "compute"});
    const mote::Instance expected = on_cpu.add(effect), found = on_gpu.add(effect);
    const SlowGpu gpu;
    for (int frame = 0; frame < 40; ++frame) {
        SlowGpu::frame(host, on_gpu);
        on_cpu.update(1.0 / 30);
    }
    CHECK(SlowGpu::waits() == 0);
    CHECK(expected.particle_count() > 1000);
    CHECK(found.particle_count() == expected.particle_count());
}

} // namespace
