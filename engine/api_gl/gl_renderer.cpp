#include "api/state.hpp"
#include "gl/host_framebuffer.hpp"
#include "gpu/backends.hpp"
#include "mote/gl.hpp"
#include "render/environment.hpp"
#include "render/light_binder.hpp"
#include "render/particle_pass.hpp"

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

} // namespace

struct GlRenderer::State {
    State() = default;
    // After a lost context, the members must not delete names that now belong to another.
    ~State() { device->check_lost(); }
    State(const State&) = delete;
    State& operator=(const State&) = delete;

    std::shared_ptr<gl::Device> device = std::make_shared<gl::Device>();
    GpuAssets assets{*device};
    FramebufferCopies copies{*device};
    ParticlePass particles{*device};
    LightBinder lights;
    std::map<std::weak_ptr<const LoadedScene>, Environment, std::owner_less<>> environments;

    // Builds the environments of the lit items, and releases what belongs to destroyed effects.
    void prepare(const DrawList& list) {
        std::erase_if(environments, [](const auto& entry) { return entry.first.expired(); });
        assets.release_unused();
        for (const std::span<const DrawItem> items : {list.solid(), list.blended()}) {
            for (const DrawItem& item : items) {
                const auto& scene = item.program().loaded_scene;
                if (!item.draw->state->is_lit || environments.contains(scene))
                    continue;
                Environment environment(*device);
                environment.update(*scene);
                environments.emplace(scene, std::move(environment));
            }
        }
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

void GlRenderer::draw(World& world, const Camera& camera) {
    State& renderer = state();
    gl::Device& device = *renderer.device;
    // An empty world costs no OpenGL call. The next draw that has instances releases the unused assets.
    if (world.state().instances.empty() || device.check_lost())
        return;
    world.state().recover_gpu([&] { return std::make_unique<HostGlProvider>(renderer.device); });
    const gl::HostState host_state(device);
    if (host_state.viewport().width <= 0 || host_state.viewport().height <= 0)
        return;
    const gl::HostFramebuffer host(device, host_state);
    const View view = to_view(camera, host.depth.near_z);
    const DrawList& list = world.state().list_draws({view, culling_margin(host.framebuffer.viewport)});
    renderer.prepare(list);

    const ViewOptions options;
    const FrameTarget target{host.framebuffer, host.color_format, host.depth_format, host.depth,
                             !host.takes_linear_color};
    const Frame frame{device, renderer.assets, renderer.copies, view, target, options};
    frame.begin();
    renderer.lights.bind(device, list, view);
    renderer.particles.draw(list, {Pass::solid, Pass::blended}, frame,
                            [&](const DrawItem& item) -> const Environment& {
                                return renderer.environments.find(item.program().loaded_scene)->second;
                            });
}

} // namespace v1
} // namespace mote
