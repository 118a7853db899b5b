// The functions of World that give a host what a camera sees.
#include "api/state.hpp"

#include <glm/gtc/type_ptr.hpp>

namespace mote {
inline namespace v1 {
namespace {

constexpr double batch_margin =
    0.02; // A fraction of the view, for particles that a host draws slightly enlarged.

// An orthographic camera has no position from which distances would mean anything.
std::optional<Point> eye_of(const View& view) {
    return view.eye.w != 0 ? std::optional(Point{view.eye.x, view.eye.y, view.eye.z}) : std::nullopt;
}

CameraFilter camera_filter(const World::State& world, const View& view, const Frustum& frustum) {
    return {frustum, world.layer_mask, world.budget.max_distance > 0 ? eye_of(view) : std::nullopt,
            world.budget.max_distance / world.conventions.units()};
}

BatchMaker& batch_maker_of(World::State& world) {
    return world.batch_maker ? *world.batch_maker
                             : world.batch_maker.emplace(world.conventions, world.backends->allocator);
}

DrawTarget to_draw_target(const mote_target& target) {
    if (target.width <= 0 || target.height <= 0)
        throw std::invalid_argument("a target's width and height must be positive");
    if (target.clip_space > MOTE_CLIP_OPENGL || target.color > MOTE_COLOR_UNORM)
        throw std::invalid_argument("a target needs a mote_clip_space and a mote_color_target");
    const bool is_gl = target.clip_space == MOTE_CLIP_OPENGL, is_reversed = target.has_reversed_depth != 0;
    return {.width = target.width,
            .height = target.height,
            .is_multisampled = target.is_multisampled != 0,
            .holds_srgb = target.color == MOTE_COLOR_UNORM,
            .can_be_negative = target.color == MOTE_COLOR_FLOAT,
            .depth = {is_reversed, is_gl ? 0.5F : 0, is_gl ? 0.5F : 1,
                      is_reversed ? 1.F
                      : is_gl     ? -1.F
                                  : 0},
            .is_clip_y_down = target.clip_space == MOTE_CLIP_VULKAN,
            .is_pixel_y_down = !is_gl};
}

void require_cpu(const World::State& world) {
    if (world.uses_gpu())
        throw std::invalid_argument(
            R"(an emitter is simulated on the GPU, where only a GlRenderer can draw it. Make the world with the back end "cpu")");
}

bool is_light_color(std::span<const float> color) {
    return are_finite(color) && *std::ranges::min_element(color) >= 0;
}

} // namespace

const DrawList& World::State::list_draws(const View& view, double margin, Drawer drawer) {
    if (drawer == Drawer::host)
        require_cpu(*this);
    constexpr size_t max_eyes = 16; // A host may draw for ever without an update.
    if (const std::optional<Point> eye = eye_of(view)) {
        if (!std::exchange(has_current_eyes, true) || eyes.size() == max_eyes)
            eyes.clear();
        eyes.push_back(*eye);
    }
    const Frustum frustum(view, margin);
    const CameraFilter filter = camera_filter(*this, view, frustum);
    const size_t sleeping = sleepers.size();
    sleepers.wake_visible(*this, filter);
    if (drawer == Drawer::host && sleepers.size() < sleeping)
        require_cpu(*this);
    pool.trim(instances.size(), 0);

    players.clear();
    selected.clear();
    for (const InstancePointer& instance : instances) {
        if (instance->sleep.owed_seconds > 0 || !instance->playback ||
            !filter.is_in_range(instance->drawn_layers(), instance->playback->settings().transform.origin))
            continue;
        instance->sleep.was_in_range = true;
        selected.push_back(instance.get());
        players.push_back(&instance->playback->started_player());
    }
    list.make(players, frustum);
    for (const size_t index : list.seen())
        selected[index]->sleep.mark_seen();
    statistics.drawn_instances += list.seen().size();
    statistics.drawn_particles += list.particles();
    return list;
}

std::span<const ParticleLight> World::State::extra_lights(const View& view) {
    particle_lights.clear();
    if (std::ranges::none_of(list.solid(), &DrawItem::is_lit) &&
        std::ranges::none_of(list.blended(), &DrawItem::is_lit))
        return {};
    particle_lights = host_lights;
    const Frustum frustum(view, 0);
    const CameraFilter filter = camera_filter(*this, view, frustum);
    sleepers.append_lights(&filter, particle_lights);
    return particle_lights;
}

std::span<const mote_batch> World::batches(const Camera& camera) {
    State& world = state();
    const State::Timer timer{world.statistics.draw_seconds};
    const View view = world.conventions.to_view(camera);
    return batch_maker_of(world).make(world.list_draws(view, batch_margin, State::Drawer::host), view);
}

mote_vertex_frame World::write_vertices(const Camera& camera, const mote_vertex_layout& layout,
                                        std::span<std::byte> buffer) {
    State& world = state();
    const State::Timer timer{world.statistics.draw_seconds};
    const HostLayout checked(layout);
    const View view = world.conventions.to_view(camera);
    return batch_maker_of(world).write(world.list_draws(view, batch_margin, State::Drawer::host), view,
                                       checked, buffer);
}

mote_commands World::commands(const Camera& camera, const mote_target& target) {
    State& world = state();
    const State::Timer timer{world.statistics.draw_seconds};
    const DrawTarget checked = to_draw_target(target);
    Camera upright = camera;
    for (size_t column = 0; checked.is_clip_y_down && column < 4; ++column)
        upright.projection[4 * column + 1] *= -1;
    const View view = world.conventions.to_view(upright, checked.depth.near_z);
    const DrawList& list =
        world.list_draws(view, culling_margin(target.width, target.height), State::Drawer::host);
    return world.recorder.record(list, view, checked, world.host_lighting ? &*world.host_lighting : nullptr,
                                 world.extra_lights(view));
}

void World::set_layer_mask(uint32_t mask) { state().layer_mask = mask; }

void World::set_group_by_renderer(bool is_enabled) { state().list.groups_by_renderer = is_enabled; }

void World::set_lighting(const mote_lighting* lighting) {
    State& world = state();
    if (lighting == nullptr) {
        world.host_lighting.reset();
        return world.host_lights.clear();
    }
    if (lighting->directional_light_count > LightingUniforms::max_lights)
        throw std::invalid_argument("there can be at most 8 directional lights");
    if ((lighting->directional_lights == nullptr && lighting->directional_light_count > 0) ||
        (lighting->point_lights == nullptr && lighting->point_light_count > 0))
        throw std::invalid_argument("a list of lights is null");
    const std::span points(lighting->point_lights, lighting->point_light_count);
    bool is_valid = is_light_color(lighting->ambient_above) && is_light_color(lighting->ambient_below) &&
                    std::ranges::all_of(points, [](const mote_light& light) {
                        return are_finite(light.position) && is_light_color(light.color) &&
                               is_light_color(std::array{light.radius, light.range});
                    });
    LightingUniforms uniforms{.ambient_above = glm::make_vec3(lighting->ambient_above),
                              .ambient_below = glm::make_vec3(lighting->ambient_below)};
    for (const mote_directional_light& light :
         std::span(lighting->directional_lights, lighting->directional_light_count)) {
        const glm::dvec3 direction = to_glm(world.conventions.direction_from_host(light.direction));
        is_valid = is_valid && are_finite(light.direction) && direction != glm::dvec3(0) &&
                   is_light_color(light.color);
        uniforms.light_positions.at(uniforms.light_count) = {-glm::normalize(direction), 0};
        uniforms.light_colors.at(uniforms.light_count++) = {glm::make_vec3(light.color), 0};
    }
    if (!is_valid)
        throw std::invalid_argument("a light's numbers must be finite, its direction not zero, and its "
                                    "colour, radius and range not negative");
    world.host_lighting = uniforms;
    world.host_lights.resize(points.size());
    std::ranges::transform(points, world.host_lights.begin(),
                           [&](const mote_light& light) { return world.conventions.light_from_host(light); });
}

std::span<const mote_light> World::lights() {
    State& world = state();
    const GpuScope scope = world.enter_gpu();
    world.particle_lights.clear();
    for (const auto& instance : world.instances)
        if (instance->playback && instance->drawn_layers() != 0)
            instance->playback->started_player().append_lights(world.particle_lights);
    world.sleepers.append_lights(nullptr, world.particle_lights);
    world.lights.resize(world.particle_lights.size());
    std::ranges::transform(world.particle_lights, world.lights.begin(), [&](const ParticleLight& light) {
        return world.conventions.light_to_host(light);
    });
    return world.lights;
}

} // namespace v1
} // namespace mote
