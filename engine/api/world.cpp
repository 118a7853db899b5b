// The functions of World that configure it, and add and remove instances.
#include "api/state.hpp"
#include "format/text.hpp"

#include <cmath>

namespace mote {
inline namespace v1 {
namespace {

void require_empty(const World& world, const char* what) {
    if (world.size() > 0)
        throw std::invalid_argument(std::string(what) + " must be set while the world has no instances");
}

void generate_textures(const DrawState& state) {
    if (state.texture)
        state.texture->image->texels();
    for (const auto& [number, texture] : state.sampled_textures)
        texture.image->texels();
    for (const MeshPart& part :
         state.material ? std::span(state.material->parts) : std::span<const MeshPart>())
        if (part.texture)
            part.texture->texels();
}

} // namespace

std::shared_ptr<BackendSelector> make_backend_selector(const WorldOptions& options,
                                                       std::unique_ptr<GpuProvider> gpu) {
    const std::vector<std::string> names = choices(Backend{});
    const auto found = std::ranges::find(names, options.backend);
    if (found == names.end())
        throw std::invalid_argument("there is no back end " + in_quotes(options.backend) + ". " +
                                    suggest(options.backend, names));
    if (options.threads < 0)
        throw std::invalid_argument("the number of threads cannot be negative");
    return std::make_shared<BackendSelector>(static_cast<Backend>(found - names.begin()), options.threads,
                                             std::move(gpu));
}

Camera::Camera(const float* view_matrix, const float* projection_matrix) : view{}, projection{} {
    if (view_matrix == nullptr || projection_matrix == nullptr)
        throw std::invalid_argument("a camera's matrix is null");
    std::copy_n(view_matrix, view.size(), view.begin());
    std::copy_n(projection_matrix, projection.size(), projection.begin());
}

void World::State::clear() {
    const GpuScope scope = enter_gpu();
    while (sleepers.size() > 0)
        sleepers[sleepers.size() - 1]->remove();
    for (const InstancePointer& instance : instances)
        instance->remove();
    instances.clear();
}

bool World::State::uses_gpu() const { return std::ranges::any_of(instances, &Instance::State::uses_gpu); }

std::vector<World::State::InstancePointer> World::State::all_instances() const {
    std::vector<InstancePointer> all;
    std::ranges::copy_if(instances, std::back_inserter(all),
                         [](const InstancePointer& instance) { return instance->playback.has_value(); });
    for (size_t i = 0; i < sleepers.size(); ++i)
        all.push_back(sleepers[i]);
    std::ranges::sort(all, {}, &Instance::State::id);
    return all;
}

const std::shared_ptr<const Program>& World::State::program_of(const Effect& effect,
                                                               const Effect::Data* data) const {
    if (!effect) {
        const auto error = std::ranges::find_if(effect.diagnostics(), &Diagnostic::is_error);
        throw std::invalid_argument(error != effect.diagnostics().end() ? error->text
                                                                        : "no effect has been loaded");
    }
    const auto found = watched.find(data);
    return found != watched.end() && !found->second.effect.expired() ? found->second.latest : data->program;
}

void World::State::check_not_in_callback() const {
    if (is_in_callback)
        throw std::invalid_argument("the level's callback must not use the world or change its instances");
}

void World::State::defer(std::exception_ptr error) {
    const std::lock_guard lock(error_mutex);
    if (!deferred_error)
        deferred_error = std::move(error);
}

void World::State::throw_deferred() {
    if (deferred_error)
        std::rethrow_exception(std::exchange(deferred_error, nullptr));
}

World::World(const WorldOptions& options) : state_(std::make_unique<State>()) {
    state_->backends = make_backend_selector(options);
}

World::~World() = default;
World::World(World&& other) noexcept = default;
World& World::operator=(World&& other) noexcept = default;

World::State& World::state() const {
    if (!state_)
        throw std::invalid_argument("the world has been moved from");
    state_->check_not_in_callback();
    return *state_;
}

void World::set_conventions(const mote_conventions& conventions) {
    require_empty(*this, "the conventions");
    if (state().host_lighting)
        throw std::invalid_argument("the conventions must be set before the lighting");
    state().conventions = Conventions(conventions);
    state().batch_maker.reset();
    state().eyes.clear();
}

void World::set_allocator(const mote_allocator& allocator) {
    require_empty(*this, "the allocator");
    if (allocator.allocate == nullptr || allocator.free == nullptr)
        throw std::invalid_argument("an allocator needs both of its functions");
    state().backends->allocator = allocator;
    state().pool = {};
    state().batch_maker.reset();
}

void World::set_job_system(const mote_job_system& jobs) {
    if (jobs.run == nullptr || jobs.threads < 1 || jobs.threads > 1024)
        throw std::invalid_argument("a job system needs its function, and from 1 to 1,024 threads");
    state().backends->workers().use_jobs(jobs);
}

void World::set_level(LevelTest test) {
    State& world = state();
    world.backends->level->test = nullptr;
    if (test)
        world.backends->level->test = [&world, test = std::move(test)](std::span<mote_segment> segments,
                                                                       std::span<mote_hit> hits) {
            world.test_level(test, segments, hits);
        };
}

void World::prepare(const Effect& effect) {
    State& world = state();
    const std::shared_ptr<const Program>& program = world.program_of(effect, effect.data_.get());
    Playback playback(world.backends, program,
                      {.quality = world.quality_at(world.eyes.empty() ? Point() : world.eyes[0])});
    if (!program->sweeps_host)
        playback.started_player();
    for (const EmitterProgram& emitter : program->emitters)
        for (const Draw& draw : emitter.draws)
            generate_textures(*draw.state);
}

Instance World::add(const Effect& effect, const Transform& transform) {
    State& world = state();
    const std::shared_ptr<const Program>& program = world.program_of(effect, effect.data_.get());
    PlaybackSettings settings{.transform = world.conventions.to_instance_transform(transform),
                              .reports_events = true};
    settings.quality = world.quality_at(settings.transform.origin);
    Instance instance;
    instance.state_ = world.pool.take_state();
    instance.state_->playback.emplace(world.backends, program, std::move(settings),
                                      world.pool.take_player(*program));
    instance.state_->world = &world;
    instance.state_->id = ++world.last_id;
    instance.state_->effect = effect.data_;
    world.limit_instances(effect.data_, 1);
    world.instances.push_back(instance.state_);
    return instance;
}

size_t World::size() const {
    return state().sleepers.size() +
           static_cast<size_t>(std::ranges::count_if(
               state().instances, [](const auto& instance) { return instance->playback.has_value(); }));
}

std::vector<Instance> World::instances() const {
    std::vector<Instance> handles;
    for (State::InstancePointer& instance : state().all_instances())
        handles.emplace_back().state_ = std::move(instance);
    return handles;
}

void World::clear() { state().clear(); }

void World::shift_origin(const std::array<double, 3>& offset) {
    State& world = state();
    if (!(std::abs(offset[0]) + std::abs(offset[1]) + std::abs(offset[2]) < 1e30))
        throw std::invalid_argument("the offset must be finite");
    const Point shift = world.conventions.from_host(offset);
    for (const State::InstancePointer& instance : world.all_instances()) {
        instance->playback.value().translate(shift);
        instance->sleep.reach.reset();
    }
    world.sleepers.translate(shift);
    for (size_t axis = 0; axis < 3; ++axis) {
        world.backends->level->depth_shift[axis] += shift[axis];
        for (Point& eye : world.eyes)
            eye[axis] += shift[axis];
        for (ParticleLight& light : world.host_lights)
            light.position[axis] += static_cast<float>(shift[axis]);
    }
}

} // namespace v1
} // namespace mote
