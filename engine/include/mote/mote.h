// Mote's C API. Each call is as the one of the same name in mote.hpp or gl.hpp, and so are the rules for
// threads.
//
// A call that can fail returns a status, and on failure sets its results to zero. Text is UTF-8. A null
// handle is an error, except that freeing one does nothing. Handles may be freed in any order.
#ifndef MOTE_H
#define MOTE_H

#include "mote/batch.h"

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

typedef struct mote_effect mote_effect;
typedef struct mote_world mote_world;
typedef struct mote_instance mote_instance;
typedef struct mote_gl_renderer mote_gl_renderer;

typedef enum mote_status {
    MOTE_OK,
    MOTE_FAULTY_EFFECT, // Its diagnostics say more.
    MOTE_WRONG_CALL,
    MOTE_CANNOT_DO // The machine lacks something: memory, or a version of OpenGL.
} mote_status;

// Why this thread's last call that failed did so. It is valid until its next one fails.
MOTE_API const char* mote_last_error(void);
MOTE_API const char* mote_version(void);

typedef struct mote_diagnostic {
    int32_t is_error, line, column;
    const char *code, *message, *help, *path, *pointer, *text;
} mote_diagnostic;

// `read` returns 0 if there is no such file. The bytes are copied as soon as it returns. With hot reload,
// `user` must last as long as the effect and its instances do.
typedef struct mote_reader {
    int (*read)(void* user, const char* path, const void** bytes, size_t* size);
    void* user;
} mote_reader;

// `reader` may be null, and so may the `path` of text. With MOTE_FAULTY_EFFECT too, there is an effect, for
// its diagnostics, that must be freed.
MOTE_API mote_status mote_effect_load(const char* path, const mote_reader* reader, mote_effect** effect);
MOTE_API mote_status mote_effect_parse(const char* json, size_t size, const char* path,
                                       const mote_reader* reader, mote_effect** effect);
MOTE_API void mote_effect_free(mote_effect* effect);
// These lists last as long as the effect.
MOTE_API mote_status mote_effect_diagnostics(const mote_effect* effect, const mote_diagnostic** diagnostics,
                                             size_t* count);
MOTE_API mote_status mote_effect_emitter_names(const mote_effect* effect, const char* const** names,
                                               size_t* count);
MOTE_API mote_status mote_effect_parameter_names(const mote_effect* effect, const char* const** names,
                                                 size_t* count);

typedef struct mote_transform {
    float position[3];
    float rotation[4]; // A quaternion: x, y, z, w.
    float scale;
} mote_transform;

// A null `backend` is "auto".
MOTE_API mote_status mote_world_create(int threads, const char* backend, mote_world** world);
MOTE_API void mote_world_free(mote_world* world);
// `transform` may be null for the origin, and `instance` may be null to leave the effect to play out.
MOTE_API mote_status mote_world_add(mote_world* world, const mote_effect* effect,
                                    const mote_transform* transform, mote_instance** instance);
MOTE_API mote_status mote_world_size(const mote_world* world, size_t* size);
MOTE_API mote_status mote_world_update(mote_world* world, double seconds);
// The diagnostics last until the next such call.
MOTE_API mote_status mote_world_reload_changed(mote_world* world, const mote_diagnostic** diagnostics,
                                               size_t* count);
MOTE_API mote_status mote_world_batches(mote_world* world, const float view[16], const float projection[16],
                                        const mote_batch** batches, size_t* count);

// Frees the handle alone: the instance plays on until it has finished.
MOTE_API void mote_instance_free(mote_instance* instance);
MOTE_API mote_status mote_instance_set_transform(mote_instance* instance, const mote_transform* transform);
MOTE_API mote_status mote_instance_teleport(mote_instance* instance, const mote_transform* transform);
MOTE_API mote_status mote_instance_set_seed(mote_instance* instance, uint32_t seed);
MOTE_API mote_status mote_instance_set_parameter(mote_instance* instance, const char* name,
                                                 const float* values, size_t count);
MOTE_API mote_status mote_instance_play(mote_instance* instance);
MOTE_API mote_status mote_instance_pause(mote_instance* instance);
MOTE_API mote_status mote_instance_stop_emitting(mote_instance* instance);
MOTE_API mote_status mote_instance_resume_emitting(mote_instance* instance);
MOTE_API mote_status mote_instance_restart(mote_instance* instance);
MOTE_API mote_status mote_instance_seek(mote_instance* instance, double seconds);
MOTE_API mote_status mote_instance_burst(mote_instance* instance, const char* emitter, uint32_t count);
MOTE_API mote_status mote_instance_remove(mote_instance* instance);
MOTE_API mote_status mote_instance_time(const mote_instance* instance, double* seconds);
MOTE_API mote_status mote_instance_live_count(const mote_instance* instance, size_t* count);
// Where it draws nothing, `low` is above `high`.
MOTE_API mote_status mote_instance_bounds(const mote_instance* instance, float low[3], float high[3]);
MOTE_API mote_status mote_instance_is_finished(const mote_instance* instance, int* is_finished);

// In a library that was built without OpenGL, making a renderer gives MOTE_CANNOT_DO.
typedef void (*mote_gl_function)(void);
MOTE_API mote_status mote_gl_renderer_create(mote_gl_function (*find)(const char* name),
                                             mote_gl_renderer** renderer);
MOTE_API void mote_gl_renderer_free(mote_gl_renderer* renderer);
MOTE_API mote_status mote_gl_renderer_make_world(const mote_gl_renderer* renderer, int threads,
                                                 const char* backend, mote_world** world);
MOTE_API mote_status mote_gl_renderer_draw(mote_gl_renderer* renderer, mote_world* world,
                                           const float view[16], const float projection[16]);

#ifdef __cplusplus
}
#endif

// NOLINTEND(modernize-use-using)

#endif
