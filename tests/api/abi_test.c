// Pins the released C ABI. A compile error or a failure here means that existing programs would break, so
// never change a line: only add lines for what a later release adds.
#include <mote/mote.h>

#include <dlfcn.h>
#include <stdio.h>

#define VALUE(name, value) _Static_assert((name) == (value), #name " has changed its value")
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and field names.
#define HAS_TYPE(expression, type) _Generic((expression), type : 1, default : 0)

// The sizes and offsets are those of 64-bit targets. The fields' types are checked on every target.
#define ON_64_BIT(condition) (sizeof(void*) != 8 || (condition))
#define SIZE(owner, bytes) _Static_assert(ON_64_BIT(sizeof(owner) == (bytes)), #owner " has changed its size")
#define MEMBER(owner, name, pointer_type, offset)                                                            \
    _Static_assert(HAS_TYPE(&((owner*)0)->name, pointer_type) &&                                             \
                       ON_64_BIT(offsetof(owner, name) == (offset)),                                         \
                   #owner "." #name " has changed")
#define FIELD(owner, type, name, offset) MEMBER(owner, name, type*, offset)
#define ARRAY(owner, type, name, length, offset) MEMBER(owner, name, type(*)[length], offset)

#define FUNCTION(result, name, parameters)                                                                   \
    _Static_assert(HAS_TYPE(&name, result(*) parameters), #name " has changed its signature");               \
    missing += is_missing(library, #name)
// NOLINTEND(bugprone-macro-parentheses)

SIZE(mote_status, 4);
VALUE(MOTE_OK, 0);
VALUE(MOTE_FAULTY_EFFECT, 1);
VALUE(MOTE_WRONG_CALL, 2);
VALUE(MOTE_CANNOT_DO, 3);
VALUE(MOTE_INVALID_EFFECT, 1);
VALUE(MOTE_INVALID_ARGUMENT, 2);
VALUE(MOTE_UNSUPPORTED, 3);

SIZE(mote_shape, 4);
VALUE(MOTE_SHAPE_BILLBOARD, 0);
VALUE(MOTE_SHAPE_POINT, 1);
VALUE(MOTE_SHAPE_SPHERE, 2);
VALUE(MOTE_SHAPE_MESH, 3);
VALUE(MOTE_SHAPE_TRAIL, 4);
VALUE(MOTE_SHAPE_SURFACE, 5);

SIZE(mote_blend, 4);
VALUE(MOTE_BLEND_ALPHA, 0);
VALUE(MOTE_BLEND_ADDITIVE, 1);
VALUE(MOTE_BLEND_PREMULTIPLIED, 2);
VALUE(MOTE_BLEND_MULTIPLY, 3);
VALUE(MOTE_BLEND_OPAQUE, 4);
VALUE(MOTE_BLEND_SCREEN, 5);

SIZE(mote_facing, 4);
VALUE(MOTE_FACING_CAMERA, 0);
VALUE(MOTE_FACING_VELOCITY, 1);
VALUE(MOTE_FACING_AXIS, 2);
VALUE(MOTE_FACING_WORLD, 3);

VALUE(MOTE_ATTRIBUTE_POSITION, 0);
VALUE(MOTE_ATTRIBUTE_ROTATION, 1);
VALUE(MOTE_ATTRIBUTE_SIZE, 2);
VALUE(MOTE_ATTRIBUTE_PIVOT, 3);
VALUE(MOTE_ATTRIBUTE_COLOR, 4);
VALUE(MOTE_ATTRIBUTE_UP, 5);
VALUE(MOTE_ATTRIBUTE_STRETCH, 6);
VALUE(MOTE_ATTRIBUTE_RIGHT, 7);
VALUE(MOTE_ATTRIBUTE_DISTORTION, 8);
VALUE(MOTE_ATTRIBUTE_CELLS, 9);
VALUE(MOTE_ATTRIBUTE_UV, 10);
VALUE(MOTE_ATTRIBUTE_Z_AXIS, 11);

VALUE(MOTE_FORMAT_FLOAT32, 0);
VALUE(MOTE_FORMAT_FLOAT16, 1);
VALUE(MOTE_FORMAT_UNORM8, 2);
VALUE(MOTE_FORMAT_SRGB8, 3);

SIZE(mote_vertex_element, 12);
FIELD(mote_vertex_element, uint32_t, attribute, 0);
FIELD(mote_vertex_element, uint32_t, format, 4);
FIELD(mote_vertex_element, uint32_t, offset, 8);

SIZE(mote_vertex_layout, 24);
FIELD(mote_vertex_layout, const mote_vertex_element*, elements, 0);
FIELD(mote_vertex_layout, size_t, element_count, 8);
FIELD(mote_vertex_layout, size_t, stride, 16);

SIZE(mote_vertex_batch, 48);
FIELD(mote_vertex_batch, const mote_material*, material, 0);
FIELD(mote_vertex_batch, size_t, first, 8);
FIELD(mote_vertex_batch, size_t, count, 16);
FIELD(mote_vertex_batch, uint32_t, strip_length, 24);
FIELD(mote_vertex_batch, int32_t, writes_depth, 28);

SIZE(mote_vertex_frame, 32);
FIELD(mote_vertex_frame, const mote_vertex_batch*, batches, 0);
FIELD(mote_vertex_frame, size_t, batch_count, 8);
FIELD(mote_vertex_frame, size_t, written, 16);
FIELD(mote_vertex_frame, size_t, needed, 24);

typedef int (*read_function)(void*, const char*, const void**, size_t*);
_Static_assert(HAS_TYPE((mote_gl_function)0, void (*)(void)), "mote_gl_function has changed");

SIZE(mote_diagnostic, 64);
FIELD(mote_diagnostic, int32_t, is_error, 0);
FIELD(mote_diagnostic, int32_t, line, 4);
FIELD(mote_diagnostic, int32_t, column, 8);
FIELD(mote_diagnostic, const char*, code, 16);
FIELD(mote_diagnostic, const char*, message, 24);
FIELD(mote_diagnostic, const char*, help, 32);
FIELD(mote_diagnostic, const char*, path, 40);
FIELD(mote_diagnostic, const char*, pointer, 48);
FIELD(mote_diagnostic, const char*, text, 56);

SIZE(mote_reader, 16);
FIELD(mote_reader, read_function, read, 0);
FIELD(mote_reader, void*, user, 8);

SIZE(mote_transform, 32);
ARRAY(mote_transform, float, position, 3, 0);
ARRAY(mote_transform, float, rotation, 4, 12);
FIELD(mote_transform, float, scale, 28);

SIZE(mote_image, 24);
FIELD(mote_image, const uint16_t*, texels, 0);
FIELD(mote_image, int32_t, width, 8);
FIELD(mote_image, int32_t, height, 12);
FIELD(mote_image, uint64_t, id, 16);

SIZE(mote_mesh, 56);
FIELD(mote_mesh, const float*, positions, 0);
FIELD(mote_mesh, const float*, normals, 8);
FIELD(mote_mesh, const float*, uvs, 16);
FIELD(mote_mesh, const float*, colors, 24);
FIELD(mote_mesh, const uint32_t*, indices, 32);
FIELD(mote_mesh, size_t, vertex_count, 40);
FIELD(mote_mesh, size_t, index_count, 48);

// Only Mote allocates materials, so this struct may grow at its end.
_Static_assert(ON_64_BIT(sizeof(mote_material) >= 184), "mote_material has shrunk");
FIELD(mote_material, uint64_t, id, 0);
FIELD(mote_material, mote_shape, shape, 8);
FIELD(mote_material, mote_blend, blend, 12);
FIELD(mote_material, mote_facing, facing, 16);
FIELD(mote_material, int32_t, lit, 20);
FIELD(mote_material, int32_t, distorts, 24);
FIELD(mote_material, int32_t, blends_srgb, 28);
FIELD(mote_material, mote_image, texture, 32);
FIELD(mote_material, int32_t, columns, 56);
FIELD(mote_material, int32_t, rows, 60);
FIELD(mote_material, mote_mesh, mesh, 64);
FIELD(mote_material, float, solid_from, 120);
FIELD(mote_material, float, soft, 124);
FIELD(mote_material, float, feather, 128);
FIELD(mote_material, float, alpha_power, 132);
ARRAY(mote_material, float, color, 3, 136);
ARRAY(mote_material, float, emission, 3, 148);
FIELD(mote_material, float, tiling, 160);
FIELD(mote_material, float, shine, 164);
FIELD(mote_material, float, reflection, 168);
FIELD(mote_material, float, roughness, 172);
FIELD(mote_material, float, refraction, 176);
FIELD(mote_material, mote_wrap, wrap_u, 180);
FIELD(mote_material, mote_wrap, wrap_v, 184);
FIELD(mote_material, mote_filter, filter, 188);
FIELD(mote_material, mote_cull, cull, 192);
FIELD(mote_material, int32_t, depth_test, 196);
FIELD(mote_material, int32_t, smooth, 200);
FIELD(mote_material, int32_t, has_z_axis, 204);
FIELD(mote_material, int32_t, has_shader, 208);

SIZE(mote_particle, 112);
ARRAY(mote_particle, float, position, 3, 0);
FIELD(mote_particle, float, rotation, 12);
ARRAY(mote_particle, float, size, 2, 16);
ARRAY(mote_particle, float, pivot, 2, 24);
ARRAY(mote_particle, float, color, 4, 32);
ARRAY(mote_particle, float, up, 3, 48);
FIELD(mote_particle, float, stretch, 60);
ARRAY(mote_particle, float, right, 3, 64);
FIELD(mote_particle, float, distortion, 76);
FIELD(mote_particle, float, cell, 80);
FIELD(mote_particle, float, next_cell, 84);
FIELD(mote_particle, float, next_share, 88);
ARRAY(mote_particle, float, uv, 2, 92);

SIZE(mote_batch, 48);
FIELD(mote_batch, const mote_material*, material, 0);
FIELD(mote_batch, const mote_particle*, particles, 8);
FIELD(mote_batch, size_t, count, 16);
FIELD(mote_batch, uint32_t, strip_length, 24);
FIELD(mote_batch, int32_t, writes_depth, 28);

SIZE(mote_light, 32);
ARRAY(mote_light, float, position, 3, 0);
FIELD(mote_light, float, radius, 12);
ARRAY(mote_light, float, color, 3, 16);
FIELD(mote_light, float, range, 28);

SIZE(mote_up, 4);
VALUE(MOTE_UP_Y, 0);
VALUE(MOTE_UP_Z, 1);
VALUE(MOTE_UP_NEGATIVE_Y, 2);
VALUE(MOTE_UP_NEGATIVE_Z, 3);

SIZE(mote_conventions, 12);
FIELD(mote_conventions, uint32_t, up, 0);
FIELD(mote_conventions, int32_t, is_left_handed, 4);
FIELD(mote_conventions, float, units_per_metre, 8);

SIZE(mote_directional_light, 24);
ARRAY(mote_directional_light, float, direction, 3, 0);
ARRAY(mote_directional_light, float, color, 3, 12);

SIZE(mote_lighting, 56);
ARRAY(mote_lighting, float, ambient_above, 3, 0);
ARRAY(mote_lighting, float, ambient_below, 3, 12);
FIELD(mote_lighting, const mote_directional_light*, directional_lights, 24);
FIELD(mote_lighting, size_t, directional_light_count, 32);
FIELD(mote_lighting, const mote_light*, point_lights, 40);
FIELD(mote_lighting, size_t, point_light_count, 48);

SIZE(mote_segment, 40);
ARRAY(mote_segment, float, from, 3, 0);
ARRAY(mote_segment, float, to, 3, 12);
FIELD(mote_segment, float, radius, 24);
FIELD(mote_segment, void*, user_data, 32);

SIZE(mote_hit, 16);
FIELD(mote_hit, float, fraction, 0);
ARRAY(mote_hit, float, normal, 3, 4);

SIZE(mote_event, 96);
FIELD(mote_event, const char*, name, 0);
FIELD(mote_event, const char*, emitter, 8);
FIELD(mote_event, uint64_t, instance, 16);
FIELD(mote_event, void*, user_data, 24);
FIELD(mote_event, double, time, 32);
ARRAY(mote_event, float, position, 3, 40);
ARRAY(mote_event, float, velocity, 3, 52);
ARRAY(mote_event, float, normal, 3, 64);
FIELD(mote_event, uint32_t, particle, 76);
FIELD(mote_event, uint32_t, count, 80);

SIZE(mote_budget, 48);
FIELD(mote_budget, float, sleep_after, 0);
FIELD(mote_budget, float, max_distance, 4);
FIELD(mote_budget, float, quality, 8);
FIELD(mote_budget, float, full_quality_distance, 12);
FIELD(mote_budget, uint32_t, max_particles, 16);
FIELD(mote_budget, uint32_t, max_events, 20);
FIELD(mote_budget, uint32_t, max_wake_steps, 24);

SIZE(mote_statistics, 128);
FIELD(mote_statistics, uint64_t, instances, 0);
FIELD(mote_statistics, uint64_t, sleeping_instances, 8);
FIELD(mote_statistics, uint64_t, particles, 16);
FIELD(mote_statistics, uint64_t, particle_bytes, 24);
FIELD(mote_statistics, uint64_t, drawn_instances, 32);
FIELD(mote_statistics, uint64_t, drawn_particles, 40);
FIELD(mote_statistics, double, draw_seconds, 48);
FIELD(mote_statistics, double, update_seconds, 56);
FIELD(mote_statistics, uint64_t, segments, 64);
FIELD(mote_statistics, uint64_t, dropped_events, 72);

SIZE(mote_job_system, 24);
MEMBER(mote_job_system, run,
       void (**)(void* user, size_t count, void (*job)(void* data, size_t index), void* data), 0);
FIELD(mote_job_system, void*, user, 8);
FIELD(mote_job_system, uint32_t, threads, 16);

SIZE(mote_allocator, 24);
MEMBER(mote_allocator, allocate, void* (**)(void* user, size_t size), 0);
MEMBER(mote_allocator, free, void (**)(void* user, void* memory, size_t size), 8);
FIELD(mote_allocator, void*, user, 16);

SIZE(mote_clip_space, 4);
VALUE(MOTE_CLIP_VULKAN, 0);
VALUE(MOTE_CLIP_DIRECT3D, 1);
VALUE(MOTE_CLIP_OPENGL, 2);

SIZE(mote_color_target, 4);
VALUE(MOTE_COLOR_FLOAT, 0);
VALUE(MOTE_COLOR_SRGB, 1);
VALUE(MOTE_COLOR_UNORM, 2);

SIZE(mote_target, 40);
FIELD(mote_target, int32_t, width, 0);
FIELD(mote_target, int32_t, height, 4);
FIELD(mote_target, uint32_t, clip_space, 8);
FIELD(mote_target, uint32_t, color, 12);
FIELD(mote_target, int32_t, is_multisampled, 16);
FIELD(mote_target, int32_t, has_reversed_depth, 20);

SIZE(mote_blend_factor, 4);
VALUE(MOTE_FACTOR_ZERO, 0);
VALUE(MOTE_FACTOR_ONE, 1);
VALUE(MOTE_FACTOR_ONE_MINUS_SOURCE_COLOR, 2);
VALUE(MOTE_FACTOR_ONE_MINUS_SOURCE_ALPHA, 3);
VALUE(MOTE_FACTOR_DESTINATION_COLOR, 4);

SIZE(mote_blend_op, 4);
VALUE(MOTE_OP_ADD, 0);
VALUE(MOTE_OP_REVERSE_SUBTRACT, 1);
VALUE(MOTE_OP_MAX, 2);

SIZE(mote_depth_test, 4);
VALUE(MOTE_DEPTH_ALWAYS, 0);
VALUE(MOTE_DEPTH_LESS_OR_EQUAL, 1);
VALUE(MOTE_DEPTH_GREATER_OR_EQUAL, 2);

FIELD(mote_pipeline, uint64_t, id, 0);
FIELD(mote_pipeline, const char*, shader, 8);
FIELD(mote_pipeline, int32_t, blends, 16);
FIELD(mote_pipeline, mote_blend_factor, source_color, 20);
FIELD(mote_pipeline, mote_blend_factor, destination_color, 24);
FIELD(mote_pipeline, mote_blend_factor, source_alpha, 28);
FIELD(mote_pipeline, mote_blend_factor, destination_alpha, 32);
FIELD(mote_pipeline, mote_blend_op, color_op, 36);
FIELD(mote_pipeline, mote_depth_test, depth_test, 40);
FIELD(mote_pipeline, int32_t, writes_depth, 44);
FIELD(mote_pipeline, int32_t, alpha_to_coverage, 48);
FIELD(mote_pipeline, int32_t, is_front_clockwise, 52);

SIZE(mote_texture_kind, 4);
VALUE(MOTE_TEXTURE_2D, 0);
VALUE(MOTE_TEXTURE_2D_ARRAY, 1);
VALUE(MOTE_TEXTURE_CUBE, 2);

FIELD(mote_texture, uint64_t, id, 0);
FIELD(mote_texture, mote_texture_kind, kind, 8);
FIELD(mote_texture, int32_t, width, 12);
FIELD(mote_texture, int32_t, height, 16);
FIELD(mote_texture, int32_t, layers, 20);
FIELD(mote_texture, int32_t, levels, 24);
FIELD(mote_texture, const uint16_t*, texels, 32);
FIELD(mote_texture, size_t, size, 40);

FIELD(mote_geometry, uint64_t, id, 0);
FIELD(mote_geometry, mote_mesh, mesh, 8);

SIZE(mote_binding_kind, 4);
VALUE(MOTE_BINDING_UNIFORMS, 0);
VALUE(MOTE_BINDING_WORDS, 1);
VALUE(MOTE_BINDING_TEXTURE, 2);
VALUE(MOTE_BINDING_SCENE_DEPTH, 3);
VALUE(MOTE_BINDING_SCENE_COLOR, 4);

SIZE(mote_binding, 48);
FIELD(mote_binding, mote_binding_kind, kind, 0);
FIELD(mote_binding, uint32_t, slot, 4);
FIELD(mote_binding, size_t, offset, 8);
FIELD(mote_binding, size_t, size, 16);
FIELD(mote_binding, const mote_texture*, texture, 24);
FIELD(mote_binding, mote_wrap, wrap_u, 32);
FIELD(mote_binding, mote_wrap, wrap_v, 36);
FIELD(mote_binding, mote_filter, filter, 40);

SIZE(mote_draw, 64);
FIELD(mote_draw, const mote_pipeline*, pipeline, 0);
FIELD(mote_draw, const mote_geometry*, geometry, 8);
FIELD(mote_draw, const mote_binding*, bindings, 16);
FIELD(mote_draw, size_t, binding_count, 24);
FIELD(mote_draw, uint32_t, first_index, 32);
FIELD(mote_draw, uint32_t, index_count, 36);
FIELD(mote_draw, uint32_t, instance_count, 40);
FIELD(mote_draw, int32_t, copies_depth, 44);
FIELD(mote_draw, int32_t, copies_color, 48);

SIZE(mote_commands, 64);
FIELD(mote_commands, const void*, data, 0);
FIELD(mote_commands, size_t, data_size, 8);
FIELD(mote_commands, const mote_draw*, draws, 16);
FIELD(mote_commands, size_t, draw_count, 24);
FIELD(mote_commands, const uint64_t*, released_ids, 32);
FIELD(mote_commands, size_t, released_id_count, 40);
_Static_assert(HAS_TYPE((mote_level_test)0, int (*)(void*, const mote_segment*, mote_hit*, size_t)),
               "mote_level_test has changed its signature");

static int is_missing(void* library, const char* symbol) {
    if (dlsym(library, symbol) != NULL)
        return 0;
    fprintf(stderr, "the library does not export %s\n", symbol);
    return 1;
}

// The argument is the path of the library under its released soname.
int main(int argc, char** argv) {
    void* const library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (library == NULL) {
        fprintf(stderr, "%s\n", argc == 2 ? dlerror() : "usage: mote_abi_test LIBRARY");
        return 1;
    }
    int missing = 0;
    FUNCTION(const char*, mote_last_error, (void));
    FUNCTION(const char*, mote_version, (void));
    FUNCTION(mote_status, mote_effect_load, (const char*, const mote_reader*, mote_effect**));
    FUNCTION(mote_status, mote_effect_parse,
             (const char*, size_t, const char*, const mote_reader*, mote_effect**));
    FUNCTION(void, mote_effect_free, (mote_effect*));
    FUNCTION(mote_status, mote_effect_diagnostics, (const mote_effect*, const mote_diagnostic**, size_t*));
    FUNCTION(mote_status, mote_effect_emitter_names, (const mote_effect*, const char* const**, size_t*));
    FUNCTION(mote_status, mote_effect_parameter_names, (const mote_effect*, const char* const**, size_t*));
    FUNCTION(mote_status, mote_world_create, (int, const char*, mote_world**));
    FUNCTION(void, mote_world_free, (mote_world*));
    FUNCTION(mote_status, mote_world_add,
             (mote_world*, const mote_effect*, const mote_transform*, mote_instance**));
    FUNCTION(mote_status, mote_world_size, (const mote_world*, size_t*));
    FUNCTION(mote_status, mote_world_update, (mote_world*, double));
    FUNCTION(mote_status, mote_world_reload_changed, (mote_world*, const mote_diagnostic**, size_t*));
    FUNCTION(mote_status, mote_world_batches,
             (mote_world*, const float*, const float*, const mote_batch**, size_t*));
    FUNCTION(mote_status, mote_world_write_vertices,
             (mote_world*, const float*, const float*, const mote_vertex_layout*, void*, size_t,
              mote_vertex_frame*));
    FUNCTION(mote_status, mote_world_set_group_by_renderer, (mote_world*, int));
    FUNCTION(mote_status, mote_gl_renderer_set_restore_state, (mote_gl_renderer*, int));
    FUNCTION(mote_status, mote_world_lights, (mote_world*, const mote_light**, size_t*));
    FUNCTION(void, mote_instance_free, (mote_instance*));
    FUNCTION(mote_status, mote_instance_set_transform, (mote_instance*, const mote_transform*));
    FUNCTION(mote_status, mote_instance_teleport, (mote_instance*, const mote_transform*));
    FUNCTION(mote_status, mote_instance_set_velocity, (mote_instance*, const float*, const float*));
    FUNCTION(mote_status, mote_instance_clear_velocity, (mote_instance*));
    FUNCTION(mote_status, mote_instance_set_seed, (mote_instance*, uint32_t));
    FUNCTION(mote_status, mote_instance_set_parameter, (mote_instance*, const char*, const float*, size_t));
    FUNCTION(mote_status, mote_instance_play, (mote_instance*));
    FUNCTION(mote_status, mote_instance_pause, (mote_instance*));
    FUNCTION(mote_status, mote_instance_stop_emitting, (mote_instance*));
    FUNCTION(mote_status, mote_instance_resume_emitting, (mote_instance*));
    FUNCTION(mote_status, mote_instance_restart, (mote_instance*));
    FUNCTION(mote_status, mote_instance_seek, (mote_instance*, double));
    FUNCTION(mote_status, mote_instance_burst, (mote_instance*, const char*, uint32_t));
    FUNCTION(mote_status, mote_instance_remove, (mote_instance*));
    FUNCTION(mote_status, mote_instance_time, (const mote_instance*, double*));
    FUNCTION(mote_status, mote_instance_live_count, (const mote_instance*, size_t*));
    FUNCTION(mote_status, mote_instance_bounds, (const mote_instance*, float*, float*));
    FUNCTION(mote_status, mote_instance_is_finished, (const mote_instance*, int*));
    FUNCTION(mote_status, mote_gl_renderer_create, (mote_gl_function(*)(const char*), mote_gl_renderer**));
    FUNCTION(void, mote_gl_renderer_free, (mote_gl_renderer*));
    FUNCTION(mote_status, mote_gl_renderer_make_world,
             (const mote_gl_renderer*, int, const char*, mote_world**));
    FUNCTION(mote_status, mote_gl_renderer_draw,
             (mote_gl_renderer*, mote_world*, const float*, const float*));
    FUNCTION(mote_status, mote_world_set_conventions, (mote_world*, const mote_conventions*));
    FUNCTION(mote_status, mote_world_set_allocator, (mote_world*, const mote_allocator*));
    FUNCTION(mote_status, mote_world_set_job_system, (mote_world*, const mote_job_system*));
    FUNCTION(mote_status, mote_world_set_level, (mote_world*, mote_level_test, void*));
    FUNCTION(mote_status, mote_world_set_lighting, (mote_world*, const mote_lighting*));
    FUNCTION(mote_status, mote_world_set_budget, (mote_world*, const mote_budget*));
    FUNCTION(mote_status, mote_world_set_max_instances, (mote_world*, const mote_effect*, size_t));
    FUNCTION(mote_status, mote_world_prepare, (mote_world*, const mote_effect*));
    FUNCTION(mote_status, mote_world_instances, (const mote_world*, mote_instance**, size_t, size_t*));
    FUNCTION(mote_status, mote_world_clear, (mote_world*));
    FUNCTION(mote_status, mote_world_shift_origin, (mote_world*, const double*));
    FUNCTION(mote_status, mote_world_events, (const mote_world*, const mote_event**, size_t*));
    FUNCTION(mote_status, mote_world_statistics, (mote_world*, mote_statistics*));
    FUNCTION(mote_status, mote_world_commands,
             (mote_world*, const float*, const float*, const mote_target*, mote_commands*));
    FUNCTION(mote_status, mote_world_set_layer_mask, (mote_world*, uint32_t));
    FUNCTION(mote_status, mote_instance_bind_emitter, (mote_instance*, const char*, const mote_transform*));
    FUNCTION(mote_status, mote_instance_bind_mesh,
             (mote_instance*, const char*, const float*, size_t, const uint32_t*, size_t));
    FUNCTION(mote_status, mote_instance_unbind_emitter, (mote_instance*, const char*));
    FUNCTION(mote_status, mote_instance_set_tint, (mote_instance*, const float*));
    FUNCTION(mote_status, mote_instance_set_visible, (mote_instance*, int));
    FUNCTION(mote_status, mote_instance_set_speed, (mote_instance*, double));
    FUNCTION(mote_status, mote_instance_set_layer, (mote_instance*, int));
    FUNCTION(mote_status, mote_instance_set_priority, (mote_instance*, int));
    FUNCTION(mote_status, mote_instance_set_can_sleep, (mote_instance*, int));
    FUNCTION(mote_status, mote_instance_set_user_data, (mote_instance*, void*));
    FUNCTION(mote_status, mote_instance_user_data, (const mote_instance*, void**));
    FUNCTION(mote_status, mote_instance_id, (const mote_instance*, uint64_t*));
    FUNCTION(mote_status, mote_instance_is_sleeping, (const mote_instance*, int*));
    FUNCTION(mote_status, mote_gl_renderer_prepare,
             (mote_gl_renderer*, mote_world*, const mote_effect*, int*));
    return missing == 0 ? 0 : 1;
}
