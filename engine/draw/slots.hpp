#pragma once

#include <cstdint>

// The slots that the shaders name with `binding = N`. A vertex shader may both compute and draw a particle,
// so the simulation's slots differ from the renderer's. Slots that no shader uses together share a number.
namespace mote::slots {

// Uniform blocks.
enum : uint32_t {
    pass = 0, // The arguments of one draw or dispatch.
    camera,
    lighting,
    material,
    draw_state,
    draw_constants,
    hoisted,
    flight_hoisted,
    emitter,
    sort,
    particle_lights
};

// Textures. A draw's own texture has slot 0, and those that its materials sample follow.
enum : uint32_t {
    scene_depth = 6,
    scene_color,
    material_texture,
    sky,
    order,
    copies,
    table,
    particles,
    extra, // The counters, the spawn batches, or the inputs of an interaction.
    parent_state = particles,
    parent_counters = extra
};

// Storage buffers, of which OpenGL guarantees eight.
namespace storage {
enum : uint32_t {
    counters = 0,
    state,
    next_state,
    dead,
    ranks,
    spawns,
    copies,
    sites,
    published = next_state,
    streams = next_state,
    keys = dead,
    sums = spawns,
    strips = spawns,
    lights = ranks,
    sort_scratch = ranks
};
}

} // namespace mote::slots
