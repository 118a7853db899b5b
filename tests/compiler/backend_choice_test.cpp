#include "compiler/analysis/backend_choice.hpp"

#include "support/harness.hpp"

#include <fmt/core.h>

#include <random>

namespace mote::test {
namespace {

GpuCapabilities desktop_gpu() { return {.max_buffer_bytes = 1U << 30U, .max_texture_size = 16'384}; }

struct LinkedEmitter {
    int capacity;
    std::vector<size_t> targets = {};
    const char* backend = "auto";
};

std::vector<std::string> backends_for(const std::vector<LinkedEmitter>& emitters,
                                      const GpuCapabilities& gpu = desktop_gpu()) {
    std::string list;
    for (const LinkedEmitter& emitter : emitters) {
        std::string events;
        for (const size_t target : emitter.targets)
            events +=
                fmt::format(R"({}{{"on": "death", "emitter": "{}"}})", events.empty() ? "" : ", ", target);
        list += fmt::format(R"({}{{"rate": {}, "capacity": {}, "backend": "{}", "events": [{}]}})",
                            list.empty() ? "" : ", ", emitter.capacity, emitter.capacity, emitter.backend,
                            events);
    }
    const auto program = compiled(R"({"emitters": [)" + list + "]}");
    std::vector<std::string> names;
    for (const EmitterProgram& emitter : program->emitters)
        names.emplace_back(name_of(choose_backend(emitter, Backend::automatic, [&] { return gpu; }).backend));
    return names;
}

using BackendNames = std::vector<std::string>;
constexpr int large_capacity = 60'000, small_capacity = 100;

TEST_CASE("auto keeps events off the GPU if their target's storage would have to grow") {
    const auto backend_of_parent = [](const std::string& capacity) {
        const auto program = compiled(
            R"({"emitters": [{"rate": 60000, "lifetime": 1, "forces": ["gravity"], "colliders": ["plane"],
            "events": [{"on": "collision", "emitter": "splash"}]}, {"name": "splash", )" +
            capacity + "}]}");
        return choose_backend(program->emitters[0], Backend::automatic, desktop_gpu).backend;
    };
    CHECK(backend_of_parent("") == Backend::cpu);
    CHECK(backend_of_parent(R"("capacity": 1000)") == Backend::compute);
}

TEST_CASE("auto gives emitters that are linked by events one back end") {
    constexpr int large = large_capacity, small = small_capacity;
    CHECK(backends_for({{large, {1}}, {small}, {small}}) == BackendNames{"compute", "compute", "cpu"});
    CHECK(backends_for({{small, {1}}, {large}}) == BackendNames{"compute", "compute"});
    CHECK(backends_for({{small, {1}}, {small}}) == BackendNames{"cpu", "cpu"});

    GpuCapabilities gpu = desktop_gpu();
    gpu.no_compute_reason = "OpenGL 3.3";
    CHECK(backends_for({{small, {1}}, {large}}, gpu) == BackendNames{"cpu", "cpu"});
    gpu = desktop_gpu();
    gpu.max_buffer_bytes = 1U << 24U; // Enough for the parent, but not for the child.
    CHECK(backends_for({{large, {1}}, {2'000'000}}, gpu) == BackendNames{"cpu", "cpu"});
}

TEST_CASE("auto follows the explicit back end of an emitter that events link it to") {
    constexpr int large = large_capacity, small = small_capacity;
    CHECK(backends_for({{large, {1}}, {large, {2}}, {small, {}, "cpu"}}) ==
          BackendNames{"cpu", "cpu", "cpu"});
    CHECK(backends_for({{small, {1}, "cpu"}, {large}}) == BackendNames{"cpu", "cpu"});
    CHECK(backends_for({{small, {1}, "gpu"}, {small}}) == BackendNames{"compute", "compute"});
    CHECK(backends_for({{small, {1}}, {small, {}, "compute"}}) == BackendNames{"compute", "compute"});
    CHECK(backends_for({{large, {1}}, {small, {}, "pingpong"}}) == BackendNames{"cpu", "pingpong"});
    CHECK(backends_for({{small, {1}, "compute"}, {small, {2}}, {small, {}, "cpu"}}) ==
          BackendNames{"compute", "compute", "cpu"});
}

TEST_CASE("no event of a random event graph crosses between back ends under auto") {
    std::mt19937 random(16);
    int on_gpu = 0;
    for (int round = 0; round < 20; ++round) {
        std::vector<LinkedEmitter> emitters(6);
        for (LinkedEmitter& emitter : emitters) {
            emitter.capacity = random() % 5 == 0 ? large_capacity : small_capacity;
            if (random() % 3 != 0)
                emitter.targets.push_back(random() % emitters.size());
        }
        const BackendNames backends = backends_for(emitters);
        for (size_t i = 0; i < emitters.size(); ++i) {
            for (const size_t target : emitters[i].targets) {
                CHECK(backends[i] == backends[target]);
                on_gpu += backends[i] == "compute" ? 1 : 0;
            }
        }
    }
    CHECK(on_gpu > 0);
}

} // namespace
} // namespace mote::test
