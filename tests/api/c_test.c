// The C API, from C.
#include <mote/mote.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static int passed, failed;

static void check(int condition, int line) {
    if (!condition)
        fprintf(stderr, "line %d failed; the last error is: %s\n", line, mote_last_error());
    ++*(condition ? &passed : &failed);
}
#define CHECK(condition) check((condition), __LINE__)
#define OK(call) CHECK((call) == MOTE_OK)

static const float identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

static int read_text(void* user, const char* path, const void** bytes, size_t* size) {
    *bytes = user;
    *size = strlen(user);
    return strcmp(path, "packed.json") == 0;
}

static void test_errors(void) {
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    const mote_diagnostic* diagnostics = NULL;
    size_t count = 0;
    CHECK(mote_effect_parse("{\"sead\": 1} and more", 11, NULL, NULL, &effect) == MOTE_INVALID_EFFECT);
    OK(mote_effect_diagnostics(effect, &diagnostics, &count));
    CHECK(count == 1 && strcmp(diagnostics[0].code, "unknown_key") == 0 && diagnostics[0].column == 2);
    CHECK(mote_world_create(-1, NULL, &world) == MOTE_INVALID_ARGUMENT && world == NULL);
    OK(mote_world_create(1, "compute", &world));
    CHECK(mote_world_add(world, effect, NULL, NULL) == MOTE_INVALID_EFFECT &&
          strstr(mote_last_error(), "sead") != NULL);
    mote_effect_free(effect);

    OK(mote_effect_parse("{\"emitters\": [{\"rate\": 1}]}", 27, NULL, NULL, &effect));
    CHECK(mote_world_add(world, effect, NULL, NULL) == MOTE_UNSUPPORTED);
    mote_effect_free(effect);
    mote_world_free(world);
}

static void test_playing(void) {
    char text[] = "{\"parameters\": {\"k\": {\"default\": 1}}, \"emitters\": [{\"name\": \"e\", \"rate\": "
                  "10, \"size\": \"k\"}]}";
    const mote_reader reader = {read_text, text};
    const mote_transform aside = {{0.5F, 0, 0}, {0, 0, 0, 1}, 1};
    const float size = 0.25F;
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    mote_instance* instance = NULL;
    const char* const* names = NULL;
    const mote_batch* batches = NULL;
    size_t count = 0;
    float low[3], high[3];
    double time = 0;
    int is_finished = 0;

    OK(mote_effect_load("packed.json", &reader, &effect));
    OK(mote_effect_parameter_names(effect, &names, &count));
    CHECK(count == 1 && strcmp(names[0], "k") == 0);
    OK(mote_world_create(0, NULL, &world));
    OK(mote_world_add(world, effect, &aside, &instance));
    mote_effect_free(effect);

    OK(mote_instance_set_parameter(instance, "k", &size, 1));
    OK(mote_instance_seek(instance, 0.5));
    OK(mote_instance_burst(instance, "e", 2));
    OK(mote_instance_stop_emitting(instance));
    OK(mote_world_update(world, 0.25));
    OK(mote_world_update(world, NAN));
    OK(mote_instance_time(instance, &time));
    OK(mote_instance_live_count(instance, &count));
    CHECK(time == 0.75 && count == 7);
    OK(mote_world_batches(world, identity, identity, &batches, &count));
    CHECK(count == 1 && batches[0].count == 7 && batches[0].material->blend == MOTE_BLEND_ALPHA);
    CHECK(batches[0].particles[0].position[0] == 0.5F &&
          fabsf(batches[0].particles[0].position[1] - 0.65F) < 1e-5F);
    OK(mote_instance_bounds(instance, low, high));
    CHECK(low[0] <= 0.375F && low[0] >= 0.25F && high[1] >= 0.775F);

    mote_world_free(world);
    OK(mote_instance_is_finished(instance, &is_finished));
    CHECK(is_finished == 1 && mote_instance_play(instance) == MOTE_INVALID_ARGUMENT);
    mote_instance_free(instance);
}

static void test_velocity(void) {
    const char* json = "{\"emitters\": [{\"name\": \"e\", \"speed\": 0, \"inherit_velocity\": 1}]}";
    const float velocity[3] = {2, 0, 0};
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    mote_instance* instance = NULL;
    const mote_batch* batches = NULL;
    size_t count = 0;

    OK(mote_effect_parse(json, strlen(json), NULL, NULL, &effect));
    OK(mote_world_create(1, NULL, &world));
    OK(mote_world_add(world, effect, NULL, &instance));
    CHECK(mote_instance_set_velocity(instance, NULL, velocity) == MOTE_INVALID_ARGUMENT);
    OK(mote_instance_set_velocity(instance, velocity, NULL));
    OK(mote_instance_burst(instance, "e", 1));
    OK(mote_instance_clear_velocity(instance));
    OK(mote_instance_burst(instance, "e", 1));
    OK(mote_world_update(world, 0.25));
    OK(mote_world_batches(world, identity, identity, &batches, &count));
    CHECK(count == 1 && batches[0].count == 2 && fabsf(batches[0].particles[0].position[0] - 0.5F) < 1e-5F &&
          batches[0].particles[1].position[0] == 0);
    mote_instance_free(instance);
    mote_world_free(world);
    mote_effect_free(effect);
}

static void test_lights(void) {
    const char* json = "{\"emitters\": [{\"bursts\": [{\"count\": 1}], \"render\": \"light\"}]}";
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    const mote_light* lights = NULL;
    size_t count = 0;

    OK(mote_effect_parse(json, strlen(json), NULL, NULL, &effect));
    OK(mote_world_create(1, NULL, &world));
    OK(mote_world_add(world, effect, NULL, NULL));
    OK(mote_world_update(world, 0.25));
    CHECK(mote_world_lights(world, NULL, &count) == MOTE_INVALID_ARGUMENT);
    OK(mote_world_lights(world, &lights, &count));
    CHECK(count == 1 && fabsf(lights[0].position[1] - 0.25F) < 1e-5F && lights[0].color[0] == 1);
    mote_world_free(world);
    mote_effect_free(effect);
}

static void test_vertices(void) {
    const char* json = "{\"emitters\": [{\"bursts\": [{\"count\": 2}], \"color\": [1, 0.2, 0]}]}";
    const mote_vertex_element elements[] = {{MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, 0},
                                            {MOTE_ATTRIBUTE_COLOR, MOTE_FORMAT_UNORM8, 12}};
    const mote_vertex_layout layout = {elements, 2, 16}, too_short = {elements, 2, 12};
    struct {
        float position[3];
        unsigned char color[4];
    } vertices[2];
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    mote_vertex_frame frame;

    OK(mote_effect_parse(json, strlen(json), NULL, NULL, &effect));
    OK(mote_world_create(1, NULL, &world));
    OK(mote_world_set_group_by_renderer(world, 1));
    OK(mote_world_add(world, effect, NULL, NULL));
    OK(mote_world_update(world, 0.25));
    CHECK(mote_world_write_vertices(world, identity, identity, NULL, vertices, 32, &frame) ==
          MOTE_INVALID_ARGUMENT);
    CHECK(mote_world_write_vertices(world, identity, identity, &too_short, vertices, 32, &frame) ==
          MOTE_INVALID_ARGUMENT);
    CHECK(mote_world_write_vertices(world, identity, identity, &layout, NULL, 32, &frame) ==
          MOTE_INVALID_ARGUMENT);
    OK(mote_world_write_vertices(world, identity, identity, &layout, NULL, 0, &frame));
    CHECK(frame.needed == 2 && frame.written == 0 && frame.batch_count == 0);
    OK(mote_world_write_vertices(world, identity, identity, &layout, vertices, sizeof vertices, &frame));
    CHECK(frame.written == 2 && frame.batch_count == 1 && frame.batches[0].count == 2);
    CHECK(fabsf(vertices[1].position[1] - 0.25F) < 1e-5F && vertices[1].color[0] == 255 &&
          vertices[1].color[1] == 51);
    CHECK(mote_gl_renderer_set_restore_state(NULL, 0) == MOTE_INVALID_ARGUMENT);
    mote_world_free(world);
    mote_effect_free(effect);
}

// The level is the plane x = 1. It fails while `*user` is set.
static int test_wall(void* user, const mote_segment* segments, mote_hit* hits, size_t count) {
    for (size_t i = 0; i < count; ++i) {
        if (segments[i].from[0] < 1 && segments[i].to[0] >= 1) {
            hits[i].fraction = (1 - segments[i].from[0]) / (segments[i].to[0] - segments[i].from[0]);
            hits[i].normal[0] = -1;
        }
    }
    return !*(const int*)user;
}

static void test_game(void) {
    const char* json =
        "{\"emitters\": [{\"name\": \"e\", \"bursts\": [{\"count\": 1}], \"lifetime\": 9, \"direction\": [1, "
        "0, 0], \"speed\": 4, "
        "\"colliders\": [\"host\"], \"events\": [{\"on\": \"collision\", \"name\": \"hit\"}]}]}";
    const mote_conventions z_up = {MOTE_UP_Z, 0, 0};
    const mote_transform hand = {{0.5F, 0, 0}, {0, 0, 0, 1}, 1};
    const mote_target target = {.width = 64, .height = 64};
    const mote_budget budget = {.max_particles = 10}, invalid = {.quality = 2};
    const float tint[4] = {1, 0.5F, 0, 0.25F};
    const double offset[3] = {0, 0.25, 0};
    mote_effect* effect = NULL;
    mote_world* world = NULL;
    mote_instance *instance = NULL, *listed = NULL;
    const mote_event* events = NULL;
    const mote_batch* batches = NULL;
    mote_statistics statistics;
    mote_commands commands;
    size_t count = 0;
    uint64_t id = 0;
    void* user_data = NULL;
    int is_broken = 1, is_sleeping = 1;

    OK(mote_effect_parse(json, strlen(json), NULL, NULL, &effect));
    OK(mote_world_create(1, NULL, &world));
    OK(mote_world_set_conventions(world, &z_up));
    OK(mote_world_set_budget(world, &budget));
    CHECK(mote_world_set_budget(world, &invalid) == MOTE_INVALID_ARGUMENT);
    CHECK(mote_world_set_job_system(world, NULL) == MOTE_INVALID_ARGUMENT);
    OK(mote_world_set_level(world, test_wall, &is_broken));
    OK(mote_world_set_max_instances(world, effect, 1));
    OK(mote_world_prepare(world, effect));
    OK(mote_world_add(world, effect, NULL, NULL));
    OK(mote_world_add(world, effect, NULL, &instance));
    CHECK(mote_world_set_conventions(world, &z_up) == MOTE_INVALID_ARGUMENT);
    OK(mote_instance_bind_emitter(instance, "e", &hand));
    CHECK(mote_instance_bind_mesh(instance, "e", NULL, 3, NULL, 0) == MOTE_INVALID_ARGUMENT);
    OK(mote_instance_set_user_data(instance, &count));
    OK(mote_instance_set_speed(instance, 2));
    OK(mote_instance_set_tint(instance, tint));
    OK(mote_instance_set_layer(instance, 3));
    OK(mote_world_instances(world, &listed, 1, &count));
    OK(mote_instance_user_data(listed, &user_data));
    OK(mote_instance_is_sleeping(listed, &is_sleeping));
    OK(mote_instance_id(listed, &id));
    CHECK(count == 1 && user_data == &count && !is_sleeping && id == 2);

    CHECK(mote_world_update(world, 0.025) == MOTE_UNSUPPORTED && strstr(mote_last_error(), "level") != NULL);
    is_broken = 0;
    OK(mote_world_update(world, 0.075));
    OK(mote_world_events(world, &events, &count));
    CHECK(count == 1 && strcmp(events[0].name, "hit") == 0 && events[0].instance == id &&
          fabs(events[0].time - 0.125) < 1e-3 && events[0].normal[0] == -1);
    OK(mote_world_statistics(world, &statistics));
    CHECK(statistics.instances == 1 && statistics.particles == 1 && statistics.segments > 0);

    OK(mote_world_shift_origin(world, offset));
    OK(mote_world_batches(world, identity, identity, &batches, &count));
    CHECK(count == 1 && batches[0].particles[0].color[3] == 0.25F &&
          fabsf(batches[0].particles[0].position[1] - 0.25F) < 1e-5F);
    OK(mote_world_commands(world, identity, identity, &target, &commands));
    CHECK(commands.draw_count == 1 && commands.draws[0].pipeline->blends);
    OK(mote_world_set_layer_mask(world, 7));
    OK(mote_world_commands(world, identity, identity, &target, &commands));
    CHECK(commands.draw_count == 0);
    OK(mote_world_clear(world));
    OK(mote_world_size(world, &count));
    CHECK(count == 0);
    mote_instance_free(listed);
    mote_instance_free(instance);
    mote_world_free(world);
    mote_effect_free(effect);
}

int main(void) {
    test_errors();
    test_playing();
    test_velocity();
    test_lights();
    test_vertices();
    test_game();
    printf("%d passed, %d failed\n", passed, failed);
    return failed == 0 ? 0 : 1;
}
