#include "api/support.hpp"

#include <atomic>
#include <cstring>
#include <thread>

namespace {

bool are_equal(const std::vector<mote_particle>& a, const std::vector<mote_particle>& b) {
    return !a.empty() && std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
}

TEST_CASE("the host's job system runs all parallel work, unnested, and gives the same particles") {
    struct Jobs {
        std::atomic<int> depth = 0, max_depth = 0, jobs = 0;
    } jobs;
    const mote::Effect large = effect_of(R"("rate": 100000, "spread": 60, "lifetime": 1)"),
                       small = effect_of(R"("rate": 300, "spread": 60)");
    mote::World own({1}), hosted({1});
    hosted.set_job_system({[](void* user, size_t count, void (*job)(void*, size_t), void* data) {
                               Jobs& counts = *static_cast<Jobs*>(user);
                               counts.max_depth = std::max(counts.max_depth.load(), ++counts.depth);
                               counts.jobs += static_cast<int>(count);
                               // A helper takes the odd jobs, and both go backward.
                               const auto run = [=](size_t parity) {
                                   for (size_t i = count; i-- > 0;)
                                       if (i % 2 == parity)
                                           job(data, i);
                               };
                               std::thread helper(run, 1);
                               run(0);
                               helper.join();
                               --counts.depth;
                           },
                           &jobs, 3});
    for (mote::World* const world : {&own, &hosted}) {
        for (uint32_t i = 0; i < 40; ++i)
            world->add(i == 7 ? large : small).set_seed(i);
        play(*world, 2, 0.1);
    }
    CHECK(are_equal(drawn_by(own), drawn_by(hosted)));
    CHECK(jobs.jobs > 6);
    CHECK(jobs.max_depth == 1);
    CHECK_THROWS_AS(own.set_job_system({}), std::invalid_argument);
}

TEST_CASE("particles and vertices come from the host's allocator, whose failure costs only one instance") {
    struct Heap {
        size_t bytes = 0, limit = 4'000'000;
    } heap;
    {
        mote::World world({1});
        world.set_allocator({[](void* user, size_t size) -> void* {
                                 Heap& own = *static_cast<Heap*>(user);
                                 return own.bytes + size > own.limit ? nullptr
                                                                     : (own.bytes += size, std::malloc(size));
                             },
                             [](void* user, void* memory, size_t size) {
                                 static_cast<Heap*>(user)->bytes -= size;
                                 std::free(memory);
                             },
                             &heap});
        const mote::Instance modest = world.add(effect_of(R"("bursts": [{"count": 1000}], "lifetime": 99)"));
        world.update(0.1);
        CHECK(heap.bytes >= world.statistics().particle_bytes);
        const size_t before = heap.bytes;
        CHECK(drawn_by(world).size() == 1000);
        CHECK(heap.bytes >= before + 1000 * sizeof(mote_particle));

        CHECK_THROWS_AS(world.add(effect_of(R"("rate": 1e6)")), std::bad_alloc);
        const mote::Instance greedy = world.add(effect_of(R"("rate": 1e4, "lifetime": "infinite")"));
        CHECK_THROWS_AS(play(world, 100, 0.25), std::bad_alloc);
        CHECK(greedy.is_finished());
        const double time = modest.time();
        world.update(0.1);
        CHECK(modest.time() == about(time + 0.1));
        CHECK(drawn_by(world).size() == 1000);
    }
    CHECK(heap.bytes == 0);
}

TEST_CASE("a shared prewarm gives the particles of a fresh one, for any seed, parameter and transform") {
    const mote::Effect effect =
        mote::Effect::parse(R"({"prewarm": 1, "parameters": {"p": {"default": 1}}, "emitters": [
        {"rate": 30, "speed": "p", "spread": 40, "lifetime": 0.7, "forces": ["gravity"], "colliders": ["plane"], "events": [{"on": "death", "emitter": "b", "name": "pop"}], "render": "trail"}, {"name": "b"}]})");
    const auto particles_of = [&](mote::World& world, int variant) {
        mote::Instance instance = world.add(effect, {.position = {static_cast<float>(variant), 0, 0},
                                                     .rotation = {0, 0, variant == 2 ? 0.3F : 0, 1},
                                                     .scale = variant == 3 ? 2.F : 1});
        instance.set_seed(variant == 4 ? 9 : 0);
        instance.set_parameter("p", variant == 5 ? 3 : 1);
        world.update(0.21);
        CHECK(world.events().size() == 7);
        std::vector<mote_particle> particles = drawn_by(world);
        instance.remove();
        return particles;
    };
    mote::World shared;
    shared.prepare(effect);
    for (const int variant : {0, 1, 2, 3, 4, 5, 1, 2, 5}) {
        mote::World fresh;
        CHECK(are_equal(particles_of(shared, variant), particles_of(fresh, variant)));
    }
}

TEST_CASE("a second instance with the same seed does not simulate its prewarm") {
    // The storage grows during the prewarm, so the allocator sees each one that is simulated.
    int allocations = 0;
    mote::World world({1});
    world.set_allocator(
        {[](void* user, size_t size) { return ++*static_cast<int*>(user), std::malloc(size); },
         [](void*, void* memory, size_t) { std::free(memory); }, &allocations});
    const mote::Effect effect = effect_of(R"("rate": 300, "lifetime": "infinite")", R"("prewarm": 20)");
    const auto allocations_for = [&](uint32_t seed) {
        mote::Instance instance = world.add(effect);
        instance.set_seed(seed);
        allocations = 0;
        CHECK(instance.particle_count() == 6000);
        return allocations;
    };
    CHECK(allocations_for(1) > 4);
    CHECK(allocations_for(1) == 1);
    CHECK(allocations_for(2) > 4);
}

} // namespace
