#include "api/state.hpp"
#include "cpu/cpu_simulator.hpp"
#include "format/text.hpp"

namespace mote::inline v1 {
namespace {

class WithoutGpu final : public Simulators {
public:
    explicit WithoutGpu(const WorldOptions& options)
        : requested_(backend_of(options)), workers_(options.threads) {}

    Backend choose(const EmitterProgram& emitter) override {
        const auto no_gpu_reason = [] {
            return GpuCapabilities{.no_gpu_reason = "this world was not made by a GlRenderer"};
        };
        return choose_backend(emitter, requested_, no_gpu_reason).backend;
    }
    SimulatorFactory factory() override {
        return [this](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers_); };
    }
    cpu::ThreadPool& workers() override { return workers_; }
    std::shared_ptr<void> borrow_gpu() override { return nullptr; }

private:
    Backend requested_;
    cpu::ThreadPool workers_;
};

// Whether it is over, and nobody could start it again.
bool is_abandoned(const std::shared_ptr<Instance::State>& instance) {
    constexpr double between_read_backs = 0.5; // Seconds.
    if (!instance->player)
        return true;
    if (instance.use_count() == 1 && instance->is_paused && instance->player->is_stopped())
        return true; // It was left to die down, and never would.
    const double time = instance->player->time();
    if (instance.use_count() > 1 || instance->player->will_emit() || time < instance->next_look)
        return false;
    instance->next_look = instance->uses_gpu ? time + between_read_backs : 0;
    return instance->live_count() == 0;
}

} // namespace

Backend backend_of(const WorldOptions& options) {
    const std::vector<std::string> names = choices(Backend{});
    const auto found = std::ranges::find(names, options.backend);
    if (found == names.end())
        throw std::invalid_argument("there is no back end " + in_quotes(options.backend) + ". " +
                                    suggest(options.backend, names));
    if (options.threads < 0)
        throw std::invalid_argument("the number of threads cannot be negative");
    return static_cast<Backend>(found - names.begin());
}

Camera::Camera(const float* view_matrix, const float* projection_matrix) : view{}, projection{} {
    if (view_matrix == nullptr || projection_matrix == nullptr)
        throw std::invalid_argument("a camera's matrix is null");
    std::copy_n(view_matrix, view.size(), view.begin());
    std::copy_n(projection_matrix, projection.size(), projection.begin());
}

// A host's reader is called only here, on the host's own thread, so it cannot be called after the effect has
// gone.
std::optional<Compilation> World::State::Watched::poll(const Effect::Data& data) {
    return reads.poll() ? data.compile(reads.recording()) : reloader.poll();
}

World::State::~State() {
    const auto borrowed = uses_gpu() ? simulators->borrow_gpu() : nullptr;
    for (const auto& instance : instances)
        instance->end();
}

bool World::State::uses_gpu() const {
    return std::ranges::any_of(instances,
                               [](const auto& instance) { return instance->uses_gpu && instance->player; });
}

const DrawList& World::State::list_draws(const Frustum& frustum) {
    players.clear();
    for (const auto& instance : instances)
        if (instance->player)
            players.push_back(&instance->started());
    list.make(players, frustum);
    return list;
}

World::World(const WorldOptions& options) : state_(std::make_unique<State>()) {
    state_->simulators = std::make_unique<WithoutGpu>(options);
}

World::~World() = default;
World::World(World&& other) noexcept = default;
World& World::operator=(World&& other) noexcept = default;

World::State& World::state() const {
    if (!state_)
        throw std::invalid_argument("the world has been moved from");
    return *state_;
}

Instance World::add(const Effect& effect, const Transform& transform) {
    State& world = state();
    if (!effect) {
        const auto error = std::ranges::find_if(effect.diagnostics(), &Diagnostic::is_error);
        throw std::invalid_argument(error != effect.diagnostics().end() ? error->text
                                                                        : "no effect has been loaded");
    }
    Instance instance;
    instance.state_ = std::make_shared<Instance::State>(
        Instance::State{.world = &world, .effect = effect.data_, .stance = stance_of(transform)});
    const auto watched = world.watched.find(effect.data_.get());
    instance.state_->play(watched != world.watched.end() ? watched->second.latest : effect.data_->program);
    world.instances.push_back(instance.state_);
    return instance;
}

size_t World::size() const {
    return static_cast<size_t>(std::ranges::count_if(
        state().instances, [](const auto& instance) { return instance->player.has_value(); }));
}

void World::update(double seconds) {
    constexpr size_t instances_in_a_task = 16;
    State& world = state();
    const auto play = [&](Instance::State& instance) {
        if (instance.player && !instance.is_paused)
            instance.running().play(seconds);
        else if (instance.phase == Instance::State::Phase::glimpsed)
            instance.phase = Instance::State::Phase::running;
    };
    world.simulators->workers().parallel_for(world.instances.size(), instances_in_a_task,
                                             [&](size_t begin, size_t end) {
                                                 for (size_t i = begin; i < end; ++i)
                                                     if (!world.instances[i]->uses_gpu)
                                                         play(*world.instances[i]);
                                             });

    const auto borrowed = world.uses_gpu() ? world.simulators->borrow_gpu() : nullptr;
    for (const auto& instance : world.instances) {
        if (instance->uses_gpu)
            play(*instance);
        if (is_abandoned(instance))
            instance->end();
    }
    std::erase_if(world.instances, [](const auto& instance) { return !instance->player; });
}

std::vector<Diagnostic> World::reload_changed() {
    State& world = state();
    std::erase_if(world.watched, [](const auto& entry) { return entry.second.effect.expired(); });
    for (const auto& instance : world.instances)
        if (const auto& effect = instance->effect; effect && !world.watched.contains(effect.get()))
            world.watched.emplace(effect.get(), State::Watched{effect,
                                                               effect->program,
                                                               {std::bind_front(effect->compile, nullptr),
                                                                effect->files_as_loaded},
                                                               effect->reads_as_loaded});

    std::vector<Diagnostic> said;
    for (auto& [effect, watched] : world.watched) {
        const auto held = watched.effect.lock(); // Another thread may let go of it.
        const std::optional<Compilation> compilation = held ? watched.poll(*held) : std::nullopt;
        if (!compilation)
            continue;
        std::ranges::move(published(compilation->diagnostics), std::back_inserter(said));
        if (!compilation->program)
            continue;
        try {
            for (const auto& instance : world.instances)
                if (instance->effect.get() == effect)
                    instance->play(compilation->program);
            watched.latest = compilation->program;
        } catch (const Unsupported& refusal) { // A save must not throw in the middle of a game.
            std::ranges::move(published({{Code::unsupported_backend, refusal.what(), R"(Remove "backend".)",
                                          compilation->program->path}}),
                              std::back_inserter(said));
        }
    }
    return said;
}

std::span<const mote_batch> World::batches(const Camera& camera) {
    constexpr double slack = 0.02;
    State& world = state();
    if (world.uses_gpu())
        throw std::invalid_argument(
            R"(an emitter is simulated on the GPU, where only a GlRenderer can draw it. Make the world with the back end "cpu")");
    return world.batch_maker.make(world.list_draws({camera.view, camera.projection, slack}));
}

} // namespace mote::inline v1
