#include "bench/game.hpp"

#include "cli/embedded.hpp"
#include "compiler/compiler.hpp"
#include "mote/mote.hpp"

#include <fmt/core.h>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <cmath>

namespace mote::bench {
namespace {

constexpr double frame_seconds = 1.0 / 60;
constexpr size_t compact_bytes = 24;

// Spreads instances evenly over a square of 100 m, by the R2 sequence.
Transform scattered(size_t index, float z = 0) {
    const auto along = [&](double step) {
        return static_cast<float>(100 * std::fmod(static_cast<double>(index) * step, 1) - 50);
    };
    return {{along(0.7548777), 0, z + along(0.5698403)}};
}

// A world, seen from 150 m along +Z.
struct Game {
    Game(const std::string& text, int threads) : effect(Effect::parse(text)), world({.threads = threads}) {}

    // Returns the number of vertices.
    size_t draw(Output output) {
        static constexpr std::array<mote_vertex_element, 3> elements{
            {{MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, 0},
             {MOTE_ATTRIBUTE_SIZE, MOTE_FORMAT_FLOAT16, 12},
             {MOTE_ATTRIBUTE_COLOR, MOTE_FORMAT_FLOAT16, 16}}};
        const glm::mat4 view = glm::translate(glm::mat4(1), {0, -5, -150}),
                        projection = glm::perspective(glm::radians(60.F), 16 / 9.F, 0.1F, 1000.F);
        const Camera camera(&view[0][0], &projection[0][0]);
        size_t vertices = 0;
        if (output == Output::batches) {
            for (const mote_batch& batch : world.batches(camera))
                vertices += batch.count;
        } else {
            vertices = world.write_vertices(camera, {elements.data(), elements.size(), compact_bytes}, buffer)
                           .needed;
            if (vertices * compact_bytes > buffer.size())
                buffer.resize(2 * vertices * compact_bytes);
        }
        return vertices;
    }

    Effect effect;
    World world;
    std::vector<Instance> instances;
    std::vector<std::byte> buffer;
    size_t added = 0;
};

// Runs `frame` until the game is in a steady state, and measures that.
GameWorkload warm_up(Game& game, const std::string& text, Output output, int frames, const Workload& frame) {
    for (int i = 0; i < frames; ++i)
        frame();
    size_t particles = 0;
    for (const Instance& instance : game.instances)
        particles += instance.particle_count();
    // The emitters are weighted by their capacities.
    size_t slots = 0, bytes = 0;
    const Compilation compilation = compile_text(text, "benchmark", Purpose::embedding);
    for (const EmitterProgram& emitter : compilation.program->emitters) {
        slots += emitter.capacity.initial_slots;
        bytes += emitter.capacity.initial_slots * emitter.bytes_per_particle();
    }
    const size_t vertices = game.draw(output);
    return {frame, particles, vertices, particles * bytes / slots,
            vertices * (output == Output::batches ? sizeof(mote_particle) : compact_bytes)};
}

} // namespace

std::string gallery_effect(const std::string& name) {
    return std::string(cli::embedded_effects().at(name + ".json"));
}

GameWorkload explosion_churn(Output output, int threads) {
    const std::string text = gallery_effect("explosion");
    const auto game = std::make_shared<Game>(text, threads);
    game->instances.resize(200);
    return warm_up(*game, text, output, 90, [game, output] {
        for (int i = 0; i < 5; ++i, ++game->added) {
            Instance& oldest = game->instances[game->added % game->instances.size()];
            oldest.remove();
            oldest = game->world.add(game->effect, scattered(game->added));
            oldest.set_seed(static_cast<uint32_t>(game->added));
        }
        game->world.update(frame_seconds);
        game->draw(output);
    });
}

GameWorkload game_fountain(const Fountain& fountain, Output output) {
    const auto game = std::make_shared<Game>(fountain.effect(), 1);
    game->instances.push_back(game->world.add(game->effect));
    game->instances[0].seek(Fountain::lifetime + 0.21);
    return warm_up(*game, fountain.effect(), output, 3, [game, output] {
        game->world.update(frame_seconds);
        game->draw(output);
    });
}

Workload hidden_campfires(Hidden state) {
    const auto game = std::make_shared<Game>(gallery_effect("campfire"), 1);
    for (size_t i = 0; i < 2000; ++i) {
        Instance instance = game->world.add(game->effect, scattered(i, 300));
        instance.seek(3);
        if (state == Hidden::paused)
            instance.pause();
    }
    const auto frame = [game] {
        game->world.update(frame_seconds);
        game->draw(Output::batches);
    };
    if (state == Hidden::asleep) {
        game->world.set_budget({.sleep_after = 0.1F});
        while (game->world.statistics().sleeping_instances < 2000)
            frame();
    }
    return frame;
}

Workload particles_on_terrain(size_t side) {
    std::string model;
    for (size_t row = 0; row <= side; ++row) {
        for (size_t column = 0; column <= side; ++column) {
            const double x = 20.0 * static_cast<double>(column) / static_cast<double>(side) - 10,
                         z = 20.0 * static_cast<double>(row) / static_cast<double>(side) - 10;
            model += fmt::format("v {} {} {}\n", x, 0.5 * std::sin(x) * std::cos(z), z);
            if (const size_t last = row * (side + 1) + column + 1; row > 0 && column > 0)
                model += fmt::format("f {} {} {} {}\n", last, last - side - 1, last - side - 2, last - 1);
        }
    }
    const Effect effect = Effect::parse(
        R"({"emitters": [{"rate": 2500, "lifetime": 4, "position": [0, 2, 0], "shape": {"type": "box", "size": [16, 0, 16]}, "spread": 180,
            "forces": ["gravity"], "colliders": [{"type": "mesh", "file": "ground.obj", "restitution": 0.6}]}]})",
        "terrain.json", [&](const std::string&) { return model; });
    const auto world = std::make_shared<World>(WorldOptions{.threads = 1});
    world->add(effect).seek(4);
    return [world] { world->update(frame_seconds); };
}

Workload prewarmed_campfire(bool shares_seed) {
    std::string text = gallery_effect("campfire");
    text.insert(text.find("\"emitters\""), R"("prewarm": 3, )");
    const auto game = std::make_shared<Game>(text, 1);
    return [game, shares_seed] {
        Instance instance = game->world.add(game->effect, scattered(++game->added));
        instance.set_seed(shares_seed ? 1 : static_cast<uint32_t>(game->added));
        game->world.update(frame_seconds);
        instance.remove();
    };
}

size_t explosion_memory() {
    Game game(gallery_effect("explosion"), 1);
    game.buffer.resize(size_t{16} << 20U);
    const auto add_and_draw = [&](size_t count) {
        const size_t before = allocations_so_far().bytes;
        for (size_t i = 0; i < count; ++i)
            game.world.add(game.effect, scattered(i));
        for (int frame = 0; frame < 2; ++frame) {
            game.world.update(0.25);
            game.draw(Output::compact);
        }
        return (allocations_so_far().bytes - before) / count;
    };
    add_and_draw(1); // This compiles the kernels.
    return add_and_draw(200);
}

} // namespace mote::bench
