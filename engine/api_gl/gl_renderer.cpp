#include "api/state.hpp"
#include "gl/host_framebuffer.hpp"
#include "gpu/backends.hpp"
#include "mote/gl.hpp"
#include "render/frame.hpp"

#include <mutex>

namespace mote {
inline namespace v1 {
namespace {

// Simulates in the host's context, whose state must be restored after each use. It shares the device, since a
// world may outlive its renderer.
class HostGlProvider final : public gpu::GlProvider {
public:
    explicit HostGlProvider(std::shared_ptr<gl::Device> device)
        : GlProvider([this]() -> gl::Device& { return *device_; }), device_(std::move(device)) {}

    GpuScope save_host_state() override { return std::make_shared<gl::HostState>(*device_); }
    bool is_lost() override { return device_->check_lost(); }

private:
    std::shared_ptr<gl::Device> device_;
};

FrameTarget target_of(const gl::HostFramebuffer& host) {
    return {host.framebuffer, host.color_format, host.depth_format, host.depth, !host.takes_linear_color};
}

// Returns a camera that clips everything.
View clipping_view() {
    glm::mat4 projection(0);
    projection[0][0] = projection[1][1] = projection[2][2] = 1e-18F;
    projection[3] = {1e4, 1e4, 0, 1};
    return {glm::mat4(1), projection};
}

} // namespace

struct GlRenderer::State {
    State() = default;
    // After a lost context, the members must not delete names that now belong to another.
    ~State() { device->check_lost(); }
    State(const State&) = delete;
    State& operator=(const State&) = delete;

    std::shared_ptr<gl::Device> device = std::make_shared<gl::Device>();
    FrameResources resources{*device};
    WorldPass pass;
    std::map<std::weak_ptr<const Program>, size_t, std::owner_less<>> prepared_emitters;

    // Draws an emitter of the players where no camera sees it, because drivers finish a shader only at its
    // first draw. Returns false if the driver is still compiling.
    bool warm_up(World::State& world, std::span<Player* const> players, size_t emitter,
                 const FrameTarget& target) {
        std::vector<bool> hidden(players[0]->program().emitters.size(), true);
        hidden[emitter] = false;
        const View view = clipping_view();
        DrawList list;
        list.culls = false;
        list.groups_by_renderer = true; // The players then share their calls.
        list.make(players, Frustum(view, 0), hidden);
        const ViewOptions options;
        Frame frame(resources, view, target, options);
        frame.bind_lights(list);
        for (const bool only_compiles : {true, false}) {
            frame.only_compiles = only_compiles;
            if (!frame.is_compiling)
                pass.draw(list, frame, world.host_lighting ? &*world.host_lighting : nullptr);
        }
        return !frame.is_compiling;
    }
};

GlRenderer::GlRenderer(const Loader& loader) {
    static std::mutex mutex;
    static const Loader* current = nullptr;
    {
        const std::lock_guard lock(mutex);
        current = &loader;
        gl::load_functions([](const char* name) { return current->find(name); });
    }
    state_ = std::make_unique<State>();
}

GlRenderer::~GlRenderer() = default;
GlRenderer::GlRenderer(GlRenderer&& other) noexcept = default;
GlRenderer& GlRenderer::operator=(GlRenderer&& other) noexcept = default;

GlRenderer::State& GlRenderer::state() const {
    if (!state_)
        throw std::invalid_argument("the renderer has been moved from");
    return *state_;
}

World GlRenderer::make_world(const WorldOptions& options) const {
    World world(options);
    world.state().backends = make_backend_selector(options, std::make_unique<HostGlProvider>(state().device));
    return world;
}

void GlRenderer::set_restore_state(bool is_enabled) { state().device->restores_host_state = is_enabled; }

bool GlRenderer::prepare(World& world, const Effect& effect) {
    State& renderer = state();
    const std::shared_ptr<const Program> program = world.state().program_of(effect, effect.data_.get());
    std::erase_if(renderer.prepared_emitters, [](const auto& entry) { return entry.first.expired(); });
    size_t& emitter = renderer.prepared_emitters[program];
    if (emitter == program->emitters.size() || renderer.device->check_lost())
        return true;
    world.state().recover_gpu([&] { return std::make_unique<HostGlProvider>(renderer.device); });
    if (emitter == 0)
        world.prepare(effect);
    std::list<Playback> playbacks; // Their objects must not be bound when they are deleted.
    const gl::HostState host_state(*renderer.device);
    if (host_state.viewport().width <= 0 || host_state.viewport().height <= 0)
        return false;
    const gl::HostFramebuffer host(*renderer.device, host_state);

    // A fade adds a pass, and lit instances in different places share a call by another shader.
    const PlaybackSettings faded{.tint = {1, 1, 1, 0.5}};
    PlaybackSettings elsewhere = faded;
    elsewhere.transform = {{1, 0, 0}, {{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}};
    const bool is_lit = std::ranges::any_of(program->emitters[emitter].draws,
                                            [](const Draw& draw) { return draw.state->is_lit; });
    std::vector<Player*> players;
    bool is_done = true;
    while (players.size() < (is_lit ? 2 : 1)) {
        Playback& playback =
            playbacks.emplace_back(world.state().backends, program, players.empty() ? faded : elsewhere);
        players.push_back(playback.uses_gpu() ? &playback.started_player() : &playback.player());
        players.back()->prime(emitter);
        is_done = renderer.warm_up(world.state(), players, emitter, target_of(host)) && is_done;
    }
    emitter += is_done ? 1 : 0;
    return emitter == program->emitters.size();
}

void GlRenderer::draw(World& world, const Camera& camera) {
    State& renderer = state();
    World::State& drawn = world.state();
    gl::Device& device = *renderer.device;
    // An empty world costs no OpenGL call. The next draw that has instances releases the unused assets.
    if ((drawn.instances.empty() && drawn.sleepers.size() == 0) || device.check_lost())
        return;
    const World::State::Timer timer{drawn.statistics.draw_seconds};
    drawn.recover_gpu([&] { return std::make_unique<HostGlProvider>(renderer.device); });
    const gl::HostState host_state(device);
    const gl::Viewport viewport = host_state.viewport();
    if (viewport.width <= 0 || viewport.height <= 0)
        return;
    const gl::HostFramebuffer host(device, host_state);
    const View view = drawn.conventions.to_view(camera, host.depth.near_z);
    const DrawList& list = drawn.list_draws(view, culling_margin(viewport.width, viewport.height),
                                            World::State::Drawer::gl_renderer);

    const ViewOptions options;
    Frame frame(renderer.resources, view, target_of(host), options);
    if (std::ranges::any_of(drawn.players,
                            [](const Player* player) { return player->program().sweeps_depth; }))
        frame.capture_depth(*drawn.backends->level);
    frame.bind_lights(list, drawn.extra_lights(view));
    renderer.pass.draw(list, frame, drawn.host_lighting ? &*drawn.host_lighting : nullptr);
    renderer.resources.release_unused();
}

} // namespace v1
} // namespace mote
