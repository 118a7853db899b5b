// The private state behind the public handles.
#pragma once

#include "mote/mote.hpp"

#include "api/batch_maker.hpp"
#include "api/instance_pool.hpp"
#include "api/playback.hpp"
#include "runtime/reloader.hpp"

#include <map>

namespace mote {
inline namespace v1 {

struct Effect::Data {
    std::shared_ptr<const Program> program; // Null if the effect has an error.
    std::vector<Diagnostic> diagnostics;
    std::vector<std::string> emitter_names, parameter_names;
    EffectSource source; // As it was at loading. Each world that reloads the effect watches its own copy.
};

std::vector<Diagnostic> to_public(const std::vector<SourceDiagnostic>& diagnostics);
View to_view(const Camera& camera, std::optional<float> near_depth = {}); // See View::of_host.
// These two throw std::invalid_argument for invalid input.
InstanceTransform to_instance_transform(const Transform& transform);
std::shared_ptr<BackendSelector> make_backend_selector(const WorldOptions& options,
                                                       std::unique_ptr<GpuProvider> gpu = nullptr);

struct Instance::State {
    std::shared_ptr<const Effect::Data> effect;
    std::optional<Playback> playback; // Empty once the instance has been removed or its world destroyed.
    InstancePool* pool = nullptr;     // The world's, which exists while `playback` does.
    bool is_paused = false;
    double next_count_time = 0; // The effect time at which to check again whether any particle is left.
    std::optional<double> fading_since; // The effect time at which it was first stopped and without a handle.

    bool uses_gpu() const { return playback && playback->uses_gpu(); }
    void remove() {
        if (playback)
            pool->keep_player(playback->release_player(), effect);
        playback.reset();
        effect.reset();
    }
};

struct World::State {
    struct WatchedEffect {
        std::weak_ptr<const Effect::Data> effect;
        std::shared_ptr<const Program> latest; // The last version that compiled and could be played.
        Reloader reloader;
    };

    State() = default;
    ~State();
    State(const State&) = delete;
    State& operator=(const State&) = delete;

    // Prepares the draws that the camera can see. If `uses_gpu()`, the host's graphics state must be saved.
    const DrawList& list_draws(const Frustum& frustum);
    const DrawList& list_draws_for_host(const View& view); // Throws if `uses_gpu()`.
    bool uses_gpu() const;
    // If the world's graphics context has been lost, moves its instances to the GPU that `make_gpu` provides.
    void recover_gpu(const std::function<std::unique_ptr<GpuProvider>()>& make_gpu);

    std::shared_ptr<BackendSelector> backends;
    InstancePool pool;
    std::vector<std::shared_ptr<Instance::State>> instances;
    std::map<const Effect::Data*, WatchedEffect> watched;
    // These only reuse their memory from frame to frame.
    std::vector<Player*> players;
    DrawList list;
    BatchMaker batch_maker;
    std::vector<ParticleLight> particle_lights;
    std::vector<mote_light> lights;
};

} // namespace v1
} // namespace mote
