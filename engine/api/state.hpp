// The private state behind the public handles.
#pragma once

#include "mote/mote.hpp"

#include "api/batch_maker.hpp"
#include "api/command_recorder.hpp"
#include "api/instance_pool.hpp"
#include "api/playback.hpp"
#include "api/sleepers.hpp"
#include "runtime/reloader.hpp"

#include <chrono>
#include <exception>
#include <map>
#include <set>

namespace mote {
inline namespace v1 {

struct Effect::Data {
    std::shared_ptr<const Program> program; // Null if the effect has an error.
    std::vector<Diagnostic> diagnostics;
    std::vector<std::string> emitter_names, parameter_names;
    EffectSource source; // As it was at loading. Each world that reloads the effect watches its own copy.
};

std::vector<Diagnostic> to_public(const std::vector<SourceDiagnostic>& diagnostics);
// Throws std::invalid_argument for invalid options.
std::shared_ptr<BackendSelector> make_backend_selector(const WorldOptions& options,
                                                       std::unique_ptr<GpuProvider> gpu = nullptr);

struct Instance::State {
    World::State* world = nullptr; // It exists while `playback` does.
    uint64_t id = 0;
    uint32_t layer_bit = 1;
    int priority = 0;
    bool is_paused = false, is_visible = true, can_sleep = true, has_failed = false;
    double speed = 1;
    SleepState sleep;
    double next_count_time = 0; // The effect time at which to check again whether any particle is left.
    std::optional<double> fading_since; // The effect time at which it was first stopped and without a handle.
    std::optional<InstanceVelocity> velocity; // As the host gave it, before `speed`.
    void* user_data = nullptr;
    std::shared_ptr<const Effect::Data> effect;
    std::optional<Playback> playback; // Empty once the instance has been removed or its world destroyed.

    bool uses_gpu() const { return playback && playback->uses_gpu(); }
    // Returns the layers in which it is drawn: its own, or none.
    uint32_t drawn_layers() const {
        return is_visible && playback && playback->player().opacity() > 0 ? layer_bit : 0;
    }
    void remove();
};

struct World::State {
    using InstancePointer = std::shared_ptr<Instance::State>;
    struct WatchedEffect {
        std::weak_ptr<const Effect::Data> effect;
        std::shared_ptr<const Program> latest; // The last version that compiled and could be played.
        Reloader reloader;
    };
    // Adds its own lifetime to a number of seconds.
    struct Timer {
        double& total;
        std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
        ~Timer() { total += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(); }
    };

    State() = default;
    ~State() { clear(); }
    State(const State&) = delete;
    State& operator=(const State&) = delete;

    // world.cpp
    void clear();
    bool uses_gpu() const; // Of the instances that are awake.
    GpuScope enter_gpu() const { return uses_gpu() ? backends->enter_gpu() : nullptr; }
    std::vector<InstancePointer> all_instances() const; // Oldest first.
    // Returns the version that a new instance plays. Throws std::invalid_argument if the effect has errors.
    const std::shared_ptr<const Program>& program_of(const Effect& effect, const Effect::Data* data) const;
    void check_not_in_callback() const;
    // Keeps the first error until `throw_deferred`. Thread-safe.
    void defer(std::exception_ptr error);
    void throw_deferred();

    // world_update.cpp
    void advance(double seconds);
    void collect_events(Instance::State& instance, bool is_final);
    void test_level(const LevelTest& test, std::span<mote_segment> segments, std::span<mote_hit> hits);

    // world_budget.cpp
    double quality_at(const Point& position) const;
    void apply_quality();
    void limit_instances(const std::shared_ptr<const Effect::Data>& effect, size_t room);

    // world_drawing.cpp
    // Prepares the draws that the camera can see. For a GlRenderer, the host's graphics state must be saved.
    // For the host's own renderer, it throws if an awake instance uses the GPU.
    enum class Drawer { gl_renderer, host };
    const DrawList& list_draws(const View& view, double margin, Drawer drawer);
    // Returns the lights that the draw list lacks: the host's, and those of sleeping instances.
    std::span<const ParticleLight> extra_lights(const View& view);

    // world_reloading.cpp
    // If the world's graphics context has been lost, moves its instances to the GPU that `make_gpu` provides.
    void recover_gpu(const std::function<std::unique_ptr<GpuProvider>()>& make_gpu);

    std::shared_ptr<BackendSelector> backends;
    InstancePool pool;
    std::vector<InstancePointer> instances; // Those that are awake, oldest first. Some may have been removed.
    Sleepers sleepers;
    uint64_t last_id = 0;
    std::map<const Effect::Data*, WatchedEffect> watched;

    Conventions conventions;
    mote_budget budget{};
    std::map<std::weak_ptr<const Effect::Data>, size_t, std::owner_less<>> max_instances;
    bool has_thinned = false; // Some instance may have a quality under 1.
    uint32_t layer_mask = ~0U;
    std::optional<LightingUniforms> host_lighting;
    std::vector<ParticleLight> host_lights;
    // The perspective cameras of the last frame that had any, and whether that frame is the current one.
    std::vector<Point> eyes;
    bool has_current_eyes = false;

    bool is_in_callback = false;
    std::mutex error_mutex;
    std::exception_ptr deferred_error;
    std::vector<mote_event> events;
    std::set<std::string> event_names; // They outlive their effects.
    mote_statistics statistics{};

    // These only reuse their memory from frame to frame.
    std::vector<Instance::State*> selected;
    std::vector<Player*> players;
    std::vector<HostEvent> host_events;
    std::vector<glm::vec3> mesh_positions;
    DrawList list;
    std::optional<BatchMaker> batch_maker;
    CommandRecorder recorder;
    std::vector<ParticleLight> particle_lights;
    std::vector<mote_light> lights;
};

} // namespace v1
} // namespace mote
