// The types through which a game and a world exchange data. The C and C++ APIs share them.
//
// Positions, directions and lengths are in world space, in the axes and units of the world's conventions.
// Zero-initialise a struct that you fill in: 0 is the default of every field, and later releases may give a
// meaning to `reserved`.
#ifndef MOTE_GAME_H
#define MOTE_GAME_H

#include "mote/batch.h"

// NOLINTBEGIN(modernize-use-using): this is C.

// The direction that is up, and so opposite to gravity.
typedef enum mote_up { MOTE_UP_Y, MOTE_UP_Z, MOTE_UP_NEGATIVE_Y, MOTE_UP_NEGATIVE_Z } mote_up;

// The game's coordinate system. An effect's +X becomes the game's +X, its +Y becomes `up`, and its +Z follows
// from the handedness, so the effect is never mirrored.
//
//     const mote_conventions centimetres_z_up = {MOTE_UP_Z, 1, 100};
typedef struct mote_conventions {
    uint32_t up; // A mote_up.
    int32_t is_left_handed;
    float units_per_metre; // 0 means 1.
} mote_conventions;

// A light from far away, such as the sun.
typedef struct mote_directional_light {
    float direction[3]; // In which the light travels. It need not be normalised.
    float color[3];
} mote_directional_light;

// The game's lights. Colours are linear. A point light's `color` is its light at a distance of one unit.
typedef struct mote_lighting {
    float ambient_above[3], ambient_below[3];
    const mote_directional_light* directional_lights; // Up to 8.
    size_t directional_light_count;
    const mote_light* point_lights; // These and the particles' lights compete for 64 places.
    size_t point_light_count;
} mote_lighting;

// The path of a particle, to test against the level.
typedef struct mote_segment {
    float from[3], to[3];
    float radius;    // The collider's `particle_radius`. A game that only casts rays may ignore it.
    void* user_data; // Of the particle's instance.
} mote_segment;

// Where a segment first meets the level. A zero normal is a miss.
typedef struct mote_hit {
    float fraction;  // Of the segment before the contact, from 0 to 1.
    float normal[3]; // Of the surface. Its length and its sign do not matter.
} mote_hit;

// A particle's event that has a `name` in the effect file.
typedef struct mote_event {
    const char* name;
    const char* emitter;
    uint64_t instance; // Its id. The instance may have finished by now.
    void* user_data;   // Of the instance.
    double time;       // On the instance's clock, in seconds.
    float position[3]; // Of the particle's centre.
    float velocity[3]; // After a bounce, or before a collision that kills.
    float normal[3];   // Of the surface for a collision, or for a death by one. Otherwise it is zero.
    uint32_t particle; // The particle's `id`.
    uint32_t count;    // The event's `count`, which is at least 1.
    uint32_t reserved[3];
} mote_event;

// Limits on a world's work. A field that is 0 sets no limit, unless its comment gives a default.
typedef struct mote_budget {
    // An instance sleeps once no camera has seen it for this many seconds.
    float sleep_after;
    // An instance that is further than this from the camera is not drawn, and so counts as unseen.
    float max_distance;
    // Multiplies the number of particles that spawn. It is at most 1, and 0 means 1.
    float quality;
    // Beyond this distance from the nearest camera, the quality falls in inverse proportion to the distance.
    float full_quality_distance;
    // Spawning is thinned to keep the live particles within this number, from the lowest priority up.
    uint32_t max_particles;
    // How many events one update reports. 0 means 4,096.
    uint32_t max_events;
    // How many extra steps all waking instances together may take in one frame. 0 means 128.
    uint32_t max_wake_steps;
    uint32_t reserved[5];
} mote_budget;

// What a world holds and has done, for a profiler.
typedef struct mote_statistics {
    uint64_t instances, sleeping_instances;
    uint64_t particles;      // In the instances that are awake. Counts from a GPU are a few frames old.
    uint64_t particle_bytes; // The CPU memory for the particles of those instances.
    // The next three sum over the cameras since the last update.
    uint64_t drawn_instances, drawn_particles;
    double draw_seconds;     // On the CPU.
    double update_seconds;   // Of the last update.
    uint64_t segments;       // Tested against the level in the last update.
    uint64_t dropped_events; // Since the world was created.
    uint64_t reserved[6];
} mote_statistics;

// The game's job system. `run` must call job(data, i) once for each i below `count`, on any threads and in
// any order, and return when all have finished. Mote never calls `run` from inside a job.
typedef struct mote_job_system {
    void (*run)(void* user, size_t count, void (*job)(void* data, size_t index), void* data);
    void* user;
    uint32_t threads; // How many jobs can run at once, including one on the calling thread.
} mote_job_system;

// The game's allocator. `allocate` returns memory that is aligned to 16 bytes, or null if there is none. The
// world's jobs may call both functions concurrently.
typedef struct mote_allocator {
    void* (*allocate)(void* user, size_t size);
    void (*free)(void* user, void* memory, size_t size);
    void* user;
} mote_allocator;

// NOLINTEND(modernize-use-using)

#endif
