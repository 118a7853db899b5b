#include "api/state.hpp"
#include "api_gl/host_surface.hpp"
#include "compiler/appearance.hpp"
#include "gl/context.hpp"
#include "gpu/backends.hpp"
#include "mote/gl.hpp"
#include "render/environment.hpp"
#include "render/particle_pass.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <mutex>

namespace mote::inline v1 {
namespace {

// Simulates in the host's context, whose state must be restored after each use.
class HostGlProvider final : public gpu::GlProvider {
public:
    GpuScope save_host_state() override { return std::make_shared<gl::HostState>(); }
};

bool is_lit(const DrawItem& item) {
    return item.draw->appearance->style.is_lit || item.draw->appearance->style.material;
}

bool offers_clip_control() {
    GLint extensions = 0;
    glGetIntegerv(GL_NUM_EXTENSIONS, &extensions);
    for (GLint i = 0; i < extensions; ++i)
        if (std::string_view(reinterpret_cast<const char*>(
                glGetStringi(GL_EXTENSIONS, static_cast<GLuint>(i)))) == "GL_ARB_clip_control")
            return true;
    return false;
}

std::array<float, 2> depth_map(bool has_clip_control) {
    constexpr GLint clip_depth_mode = 0x935D,
                    zero_to_one = 0x935F; // Of ARB_clip_control, which the loader lacks.
    GLint mode = 0;
    if (has_clip_control)
        glGetIntegerv(clip_depth_mode, &mode);
    std::array<float, 2> range{};
    glGetFloatv(GL_DEPTH_RANGE, range.data());
    const auto [from, to] = range;
    return mode == zero_to_one ? std::array{from, to - from} : std::array{(from + to) / 2, (to - from) / 2};
}

} // namespace

struct GlRenderer::State {
    bool has_clip_control = offers_clip_control();
    GpuAssets assets;
    std::map<std::weak_ptr<const LoadedScene>, Environment, std::owner_less<>> environments;
    HostSurface surface;
    ParticlePass particles;
};

GlRenderer::GlRenderer(const Loader& loader) {
    static std::mutex mutex;
    static const Loader* current = nullptr;
    {
        const std::lock_guard lock(mutex);
        current = &loader;
        gl::load_functions([](const char* name) { return current->find(name); });
    }
    const gl::HostState host;
    state_ = std::make_unique<State>();
}

GlRenderer::~GlRenderer() = default;
GlRenderer::GlRenderer(GlRenderer&& other) noexcept = default;
GlRenderer& GlRenderer::operator=(GlRenderer&& other) noexcept = default;

World GlRenderer::make_world(const WorldOptions& options) const {
    World world(options);
    world.state().backends = make_backend_selector(options, std::make_unique<HostGlProvider>());
    return world;
}

void GlRenderer::draw(World& world, const Camera& camera) {
    if (!state_)
        throw std::invalid_argument("the renderer has been moved from");
    const gl::HostState host;
    const Lens lens(glm::make_mat4(camera.view.data()), glm::make_mat4(camera.projection.data()),
                    host.viewport()[2], host.viewport()[3]);
    if (lens.width <= 0 || lens.height <= 0)
        return;
    const DrawList& list = world.state().list_draws(lens.frustum());

    auto& environments = state_->environments;
    std::erase_if(environments, [](const auto& entry) { return entry.first.expired(); });
    state_->assets.forget_unused();
    for (const std::span<const DrawItem> items : {list.solid(), list.blended()})
        for (const DrawItem& item : items)
            if (is_lit(item) && !environments.contains(item.program->loaded_scene))
                environments[item.program->loaded_scene].update(*item.program->loaded_scene);

    state_->surface.attach(host);
    glFrontFace(lens.is_mirrored() ? GL_CW : GL_CCW);
    const ViewOptions options{.is_depth_reversed = host.is_depth_reversed(),
                              .depth_map = depth_map(state_->has_clip_control)};
    Frame frame{lens, state_->surface, state_->assets, nullptr, options, !state_->surface.is_linear()};
    for (const Pass pass : {Pass::solid, Pass::blended})
        state_->particles.draw(list, pass, frame, [&](const DrawItem& item) {
            frame.environment = is_lit(item) ? &environments.at(item.program->loaded_scene) : nullptr;
        });
}

} // namespace mote::inline v1
