// Mote's C API. Each function matches the C++ function of the same name in mote.hpp or gl.hpp, and follows
// the same rules for threads. Lengths are in the world's units, times are in seconds, and text is UTF-8.
//
// A function that can fail returns a status. On failure it zeroes its output parameters and sets the message
// that mote_last_error returns. A null pointer returns MOTE_INVALID_ARGUMENT unless a comment allows it, and
// so does changing an instance that is no longer in a world. Freeing a null handle does nothing, and handles
// may be freed in any order.
//
//     mote_effect* effect;
//     mote_world* world = NULL;
//     if (mote_effect_load("fx/sparks.json", NULL, &effect) != MOTE_OK ||
//         mote_world_create(0, NULL, &world) != MOTE_OK ||
//         mote_world_add(world, effect, NULL, NULL) != MOTE_OK)
//         puts(mote_last_error());
//     mote_effect_free(effect);
#ifndef MOTE_H
#define MOTE_H

#include "mote/commands.h"
#include "mote/game.h"

#if defined(_WIN32) && defined(MOTE_IMPLEMENTS_API)
#define MOTE_API __declspec(dllexport)
#elif defined(_WIN32)
#define MOTE_API __declspec(dllimport)
#else
#define MOTE_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

// NOLINTBEGIN(modernize-use-using): this is C.

typedef struct mote_effect mote_effect;           // A compiled, immutable effect.
typedef struct mote_world mote_world;             // Instances that are updated and drawn together.
typedef struct mote_instance mote_instance;       // An effect that plays in a world.
typedef struct mote_gl_renderer mote_gl_renderer; // Draws worlds in an OpenGL context.

typedef enum mote_status {
    MOTE_OK = 0,
    MOTE_INVALID_EFFECT = 1,   // The effect has errors, which its diagnostics describe.
    MOTE_INVALID_ARGUMENT = 2, // An argument is null, out of range or unknown.
    MOTE_UNSUPPORTED =
        3, // The machine lacks something, such as memory or a version of OpenGL, or a callback failed.

    // Older names for the same values.
    MOTE_FAULTY_EFFECT = MOTE_INVALID_EFFECT,
    MOTE_WRONG_CALL = MOTE_INVALID_ARGUMENT,
    MOTE_CANNOT_DO = MOTE_UNSUPPORTED
} mote_status;

// Returns the message of this thread's last failed call. The text is valid until this thread's next failure.
MOTE_API const char* mote_last_error(void);
// Returns the version of the library, such as "1.2.3". The text is static.
MOTE_API const char* mote_version(void);

// An error or a warning about an effect's files. See mote::Diagnostic for the fields.
typedef struct mote_diagnostic {
    int32_t is_error, line, column;
    const char *code, *message, *help, *path, *pointer, *text;
} mote_diagnostic;

// Reads files from the host's asset system. `read` sets `*bytes` and `*size` and returns non-zero, or returns
// 0 if the file does not exist. Mote copies the bytes as soon as `read` returns. With hot reload, `user` must
// stay valid as long as the effect and its instances exist.
typedef struct mote_reader {
    int (*read)(void* user, const char* path, const void** bytes, size_t* size);
    void* user;
} mote_reader;

// Loads and compiles an effect file and its assets, through `reader` or from the disk if that is null.
// Returns MOTE_INVALID_EFFECT if a file is missing or has errors. Even then `*effect` is set, for its
// diagnostics, and must be freed with mote_effect_free.
MOTE_API mote_status mote_effect_load(const char* path, const mote_reader* reader, mote_effect** effect);
// Compiles `size` bytes of text, which are copied, and otherwise behaves like mote_effect_load. `path` names
// the text in diagnostics and is the base of the relative paths in it; null means "effect.json".
MOTE_API mote_status mote_effect_parse(const char* json, size_t size, const char* path,
                                       const mote_reader* reader, mote_effect** effect);
// Frees the handle. Instances of the effect keep playing.
MOTE_API void mote_effect_free(mote_effect* effect);
// Gets the errors and warnings from loading. The list is valid until the effect is freed.
MOTE_API mote_status mote_effect_diagnostics(const mote_effect* effect, const mote_diagnostic** diagnostics,
                                             size_t* count);
// Gets the names that mote_instance_burst accepts. The list is valid until the effect is freed.
MOTE_API mote_status mote_effect_emitter_names(const mote_effect* effect, const char* const** names,
                                               size_t* count);
// Gets the names that mote_instance_set_parameter accepts. The list is valid until the effect is freed.
MOTE_API mote_status mote_effect_parameter_names(const mote_effect* effect, const char* const** names,
                                                 size_t* count);

// An instance's position, rotation and uniform scale in the world. Every number must be finite.
typedef struct mote_transform {
    float position[3];
    float rotation[4]; // A non-zero quaternion: x, y, z, w. Mote normalises it.
    // Multiplies the effect's sizes, speeds and distances. From -1e6 to 1e6. A negative scale reverses all
    // three axes, which mirrors the effect.
    float scale;
} mote_transform;

// Creates a world that simulates on the CPU; free it with mote_world_free. `threads` includes the calling
// thread, and 0 uses every core. A null `backend` means "auto". Returns MOTE_INVALID_ARGUMENT for an unknown
// back end or a negative thread count.
MOTE_API mote_status mote_world_create(int threads, const char* backend, mote_world** world);
// Frees the world and removes its instances. Their handles must still be freed.
MOTE_API void mote_world_free(mote_world* world);
// Starts a new instance, at the origin if `transform` is null. Free `*instance` with mote_instance_free, or
// pass null to fire and forget. Returns MOTE_INVALID_EFFECT if the effect has errors, MOTE_INVALID_ARGUMENT
// for an invalid transform, and MOTE_UNSUPPORTED if a named back end cannot run the effect.
MOTE_API mote_status mote_world_add(mote_world* world, const mote_effect* effect,
                                    const mote_transform* transform, mote_instance** instance);
// Gets the number of instances in the world.
MOTE_API mote_status mote_world_size(const mote_world* world, size_t* size);
// Advances every instance that is not paused. `seconds` is clamped to 0.25, and counts as 0 if negative or
// NaN.
MOTE_API mote_status mote_world_update(mote_world* world, double seconds);
// Hot-reloads the effects whose files have changed; call it once a frame. Gets the diagnostics of the new
// versions, which are valid until the next such call on this world.
MOTE_API mote_status mote_world_reload_changed(mote_world* world, const mote_diagnostic** diagnostics,
                                               size_t* count);
// Gets what a camera sees, culled and sorted. The matrices are column-major. The batches are valid until the
// next call on the world or one of its instances. Returns MOTE_INVALID_ARGUMENT if an emitter is simulated on
// the GPU.
MOTE_API mote_status mote_world_batches(mote_world* world, const float view[16], const float projection[16],
                                        const mote_batch** batches, size_t* count);
// Does the same as mote_world_batches, but writes each particle in the host's layout to `buffer`, which has
// `size` bytes and may be null if that is 0. Also returns MOTE_INVALID_ARGUMENT for an invalid layout.
MOTE_API mote_status mote_world_write_vertices(mote_world* world, const float view[16],
                                               const float projection[16], const mote_vertex_layout* layout,
                                               void* buffer, size_t size, mote_vertex_frame* frame);
// Chooses whether blended particles are grouped by renderer, which takes the fewest draw calls and batches
// but may change how overlapping instances look. It is off by default.
MOTE_API mote_status mote_world_set_group_by_renderer(mote_world* world, int is_enabled);
// Gets the point lights of all instances' `light` renderers, whether or not they are in view. They are valid
// until the next such call on this world. It waits for the GPU if such an emitter is simulated there.
MOTE_API mote_status mote_world_lights(mote_world* world, const mote_light** lights, size_t* count);

// Tests `count` segments against the game's level, sets hits[i] for each segments[i] that meets a surface,
// and returns non-zero. It returns 0 if it fails. See mote::LevelTest.
typedef int (*mote_level_test)(void* user, const mote_segment* segments, mote_hit* hits, size_t count);

// Sets the axes and units of everything that the world takes and returns. The world must have no instances.
MOTE_API mote_status mote_world_set_conventions(mote_world* world, const mote_conventions* conventions);
// Sets where the arrays of particles and vertices come from. The world must have no instances.
MOTE_API mote_status mote_world_set_allocator(mote_world* world, const mote_allocator* allocator);
// Runs the world's parallel work as the game's jobs, instead of on Mote's threads.
MOTE_API mote_status mote_world_set_job_system(mote_world* world, const mote_job_system* jobs);
// Sets the level for `host` colliders, or removes it if `test` is null. If `test` fails, its segments miss,
// and the update finishes and then returns MOTE_UNSUPPORTED.
MOTE_API mote_status mote_world_set_level(mote_world* world, mote_level_test test, void* user);
// Lights all lit particles with a copy of these lights, or with their own effects' scenes if it is null.
MOTE_API mote_status mote_world_set_lighting(mote_world* world, const mote_lighting* lighting);
// Sets the world's limits on sleeping, quality, particles and events.
MOTE_API mote_status mote_world_set_budget(mote_world* world, const mote_budget* budget);
// Limits the instances of an effect; 0 lifts the limit. To make room, the world removes the oldest of those
// with the lowest priority.
MOTE_API mote_status mote_world_set_max_instances(mote_world* world, const mote_effect* effect, size_t count);
// Does now what the effect's first instance would otherwise wait for. Fails as mote_world_add does.
MOTE_API mote_status mote_world_prepare(mote_world* world, const mote_effect* effect);
// Gets the number of instances, and new handles to the oldest `capacity` of them. Free each with
// mote_instance_free. `instances` may be null if `capacity` is 0.
MOTE_API mote_status mote_world_instances(const mote_world* world, mote_instance** instances, size_t capacity,
                                          size_t* count);
// Removes every instance. Their handles must still be freed.
MOTE_API mote_status mote_world_clear(mote_world* world);
// Adds `offset` to the position of every instance and particle, without disturbing any.
MOTE_API mote_status mote_world_shift_origin(mote_world* world, const double offset[3]);
// Gets the events of the last update, which are valid until the next.
MOTE_API mote_status mote_world_events(const mote_world* world, const mote_event** events, size_t* count);
// Gets counts and times for a profiler. It never waits for the GPU.
MOTE_API mote_status mote_world_statistics(mote_world* world, mote_statistics* statistics);
// Gets the commands that draw what a camera sees with Mote's own shaders. They are valid until the next such
// call on this world. Returns MOTE_INVALID_ARGUMENT if an emitter is simulated on the GPU.
MOTE_API mote_status mote_world_commands(mote_world* world, const float view[16], const float projection[16],
                                         const mote_target* target, mote_commands* commands);
// Restricts batches, vertices, commands and drawing to the layers whose bits are set. By default all are.
MOTE_API mote_status mote_world_set_layer_mask(mote_world* world, uint32_t mask);

// Frees only the handle. The instance keeps playing until it has finished, or, if it is stopped, until only
// particles with an infinite lifetime are left.
MOTE_API void mote_instance_free(mote_instance* instance);
// Moves, rotates and scales the instance during the next update, emitting along the path. Existing
// world-space particles and `world` colliders stay where they are. Returns MOTE_INVALID_ARGUMENT for an
// invalid transform.
MOTE_API mote_status mote_instance_set_transform(mote_instance* instance, const mote_transform* transform);
// Moves the instance at once, without emitting along the path or giving it velocity. Later particles find the
// `world` colliders at the new transform. Returns MOTE_INVALID_ARGUMENT for an invalid transform.
MOTE_API mote_status mote_instance_teleport(mote_instance* instance, const mote_transform* transform);
// Sets the velocity that particles inherit, in place of the one measured between transforms, until it is set
// again or cleared. It does not move the instance. `linear` is in m/s, and `angular` is the axis times
// radians per second, or null for none; both are in world axes. Returns MOTE_INVALID_ARGUMENT if a number is
// not finite.
MOTE_API mote_status mote_instance_set_velocity(mote_instance* instance, const float linear[3],
                                                const float angular[3]);
// Returns to measuring the velocity between transforms.
MOTE_API mote_status mote_instance_clear_velocity(mote_instance* instance);
// Sets the random seed and restarts the instance.
MOTE_API mote_status mote_instance_set_seed(mote_instance* instance, uint32_t seed);
// Sets a parameter to one number for each of its components, clamped to its range. Returns
// MOTE_INVALID_ARGUMENT for an unknown name, the wrong `count`, or a value that is not finite.
MOTE_API mote_status mote_instance_set_parameter(mote_instance* instance, const char* name,
                                                 const float* values, size_t count);
// Moves one emitter and its descendants as mote_instance_set_transform moves the others.
MOTE_API mote_status mote_instance_bind_emitter(mote_instance* instance, const char* emitter,
                                                const mote_transform* transform);
// Replaces the model of an emitter whose shape is a `mesh`. `positions` has three numbers for each vertex.
// With an `index_count` of 0, the triangles stay as they are and `indices` may be null.
MOTE_API mote_status mote_instance_bind_mesh(mote_instance* instance, const char* emitter,
                                             const float* positions, size_t vertex_count,
                                             const uint32_t* indices, size_t index_count);
// Undoes both of the above.
MOTE_API mote_status mote_instance_unbind_emitter(mote_instance* instance, const char* emitter);
// Multiplies everything that the instance draws by a linear colour from 0 to 1,000 and an alpha from 0 to 1.
MOTE_API mote_status mote_instance_set_tint(mote_instance* instance, const float rgba[4]);
// Shows or hides the instance and its lights. A hidden instance keeps playing.
MOTE_API mote_status mote_instance_set_visible(mote_instance* instance, int is_visible);
// Multiplies the time that each update adds, by 0 to 100.
MOTE_API mote_status mote_instance_set_speed(mote_instance* instance, double speed);
// Puts the instance in a layer from 0 to 31, for mote_world_set_layer_mask.
MOTE_API mote_status mote_instance_set_layer(mote_instance* instance, int layer);
// Sets which instances a budget thins or removes last: those of higher priority. The default is 0.
MOTE_API mote_status mote_instance_set_priority(mote_instance* instance, int priority);
// Chooses whether a budget may put the instance to sleep. By default it may.
MOTE_API mote_status mote_instance_set_can_sleep(mote_instance* instance, int can_sleep);
// Stores a pointer, which may be null, for events and segments to pass back.
MOTE_API mote_status mote_instance_set_user_data(mote_instance* instance, void* user_data);
// Gets that pointer.
MOTE_API mote_status mote_instance_user_data(const mote_instance* instance, void** user_data);
// Gets the number that the world's events know the instance by.
MOTE_API mote_status mote_instance_id(const mote_instance* instance, uint64_t* id);
// Gets 1 if the instance is asleep, and otherwise 0.
MOTE_API mote_status mote_instance_is_sleeping(const mote_instance* instance, int* is_sleeping);
// Resumes after mote_instance_pause. A new instance is already playing.
MOTE_API mote_status mote_instance_play(mote_instance* instance);
// Freezes the instance's clock and particles, which are still drawn.
MOTE_API mote_status mote_instance_pause(mote_instance* instance);
// Stops the emitters' rates and bursts. Existing particles live on, and their events still spawn particles.
MOTE_API mote_status mote_instance_stop_emitting(mote_instance* instance);
// Undoes mote_instance_stop_emitting.
MOTE_API mote_status mote_instance_resume_emitting(mote_instance* instance);
// Removes all particles, resumes emission and rewinds to time 0. Keeps the transform, seed and parameters.
MOTE_API mote_status mote_instance_restart(mote_instance* instance);
// Simulates up to a time from 0 to 3,600 seconds; any other time returns MOTE_INVALID_ARGUMENT. Seeking back
// restarts and replays at the current transform.
MOTE_API mote_status mote_instance_seek(mote_instance* instance, double seconds);
// Spawns `count` particles now in each copy of the emitter. Returns MOTE_INVALID_ARGUMENT for an unknown
// emitter or a count over the particle limit.
MOTE_API mote_status mote_instance_burst(mote_instance* instance, const char* emitter, uint32_t count);
// Removes the instance and its particles from the world at once. The handle must still be freed.
MOTE_API mote_status mote_instance_remove(mote_instance* instance);
// Gets the seconds played since the start or the last restart.
MOTE_API mote_status mote_instance_time(const mote_instance* instance, double* seconds);
// Gets the number of live particles. Waits for the GPU if an emitter is simulated there.
MOTE_API mote_status mote_instance_live_count(const mote_instance* instance, size_t* count);
// Gets the minimum and maximum corners, in world space, of a box around everything that the instance draws.
// If it draws nothing, `low` is greater than `high`. Waits for the GPU if an emitter is simulated there.
MOTE_API mote_status mote_instance_bounds(const mote_instance* instance, float low[3], float high[3]);
// Gets 1 if the instance has no particles and will emit none by itself, and otherwise 0. May wait for the GPU
// if an emitter is simulated there.
MOTE_API mote_status mote_instance_is_finished(const mote_instance* instance, int* is_finished);

typedef void (*mote_gl_function)(void);
// Creates a renderer for the current context; free it with mote_gl_renderer_free. `loader` returns a GL
// function's address from its name, for example `glfwGetProcAddress`. Returns MOTE_UNSUPPORTED if the context
// is too old or the library was built without OpenGL.
MOTE_API mote_status mote_gl_renderer_create(mote_gl_function (*loader)(const char* name),
                                             mote_gl_renderer** renderer);
// Frees the renderer and its OpenGL objects. Its context must be current, unless that has been lost. A
// renderer that is created in the new context can draw the same worlds.
MOTE_API void mote_gl_renderer_free(mote_gl_renderer* renderer);
// Creates a world whose emitters may be simulated on the GPU, and otherwise behaves like mote_world_create.
// The context must be current during every call on that world and its instances.
MOTE_API mote_status mote_gl_renderer_make_world(const mote_gl_renderer* renderer, int threads,
                                                 const char* backend, mote_world** world);
// Chooses whether calls on this renderer and its worlds restore the context's state. It is on by default. See
// mote::GlRenderer::set_restore_state for what is kept if it is off.
MOTE_API mote_status mote_gl_renderer_set_restore_state(mote_gl_renderer* renderer, int is_enabled);
// Compiles some of the effect's shaders for the bound framebuffer. Call it in each frame until it gets 1.
MOTE_API mote_status mote_gl_renderer_prepare(mote_gl_renderer* renderer, mote_world* world,
                                              const mote_effect* effect, int* is_ready);
// Draws the world into the bound framebuffer and viewport, and restores the context's state. The matrices are
// column-major. Returns MOTE_UNSUPPORTED if the driver fails to compile a shader or to allocate.
MOTE_API mote_status mote_gl_renderer_draw(mote_gl_renderer* renderer, mote_world* world,
                                           const float view[16], const float projection[16]);

#ifdef __cplusplus
}
#endif

// NOLINTEND(modernize-use-using)

#endif
