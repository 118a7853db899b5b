#pragma once

#include "api/backend_selector.hpp"
#include "runtime/player.hpp"

#include <map>

namespace mote {

// What a user or a host has chosen for an effect. Settings carry over to a reloaded version of the effect.
struct PlaybackSettings {
    std::optional<uint32_t> seed; // Overrides the file's seed.
    // By name. An entry is ignored if the program has no parameter with that name and component count.
    std::map<std::string, std::vector<double>, std::less<>> parameters;
    InstanceTransform transform;
    std::optional<InstanceVelocity> velocity = {}; // Overrides the velocity measured from the transforms.
    std::array<double, 4> tint{1, 1, 1, 1};
    double quality = 1;
    bool reports_events = false;
    void* user_data = nullptr;
    // By the emitter's name. An entry is ignored where the program's emitter cannot have it.
    std::map<std::string, InstanceTransform> bound_transforms = {};
    std::map<std::string, std::shared_ptr<SurfaceSampler>> bound_meshes = {};
};

// One version of an effect, playing on the selected back ends. The public API, the viewer and the commands
// all play effects through this class. To reload an effect or switch back ends, create a second playback:
//
//     Playback next(backends, new_program, current.settings());
//     next.continue_from(current);
//
// The first step is deferred, so that it sees the seed, parameters and transform that are set after
// construction. If only a query has forced that step, a later change takes it again.
class Playback {
public:
    // Throws Unsupported if a named back end cannot run one of the emitters. `spare`, if set, comes from
    // `release_player` on a playback with the same selector and program.
    Playback(std::shared_ptr<BackendSelector> backends, std::shared_ptr<const Program> program,
             PlaybackSettings settings = {}, std::unique_ptr<Player> spare = nullptr);
    ~Playback();
    Playback(Playback&& other) noexcept = default;
    Playback& operator=(Playback&& other) = delete;

    // Adopts the clock, the particles and the stopped state of `previous`. Replays to the same time if the
    // particles cannot be adopted.
    void continue_from(Playback& previous);
    // Returns a new player on the CPU, at the origin, with the same seed and parameters. It measures the
    // effect without disturbing this playback or waiting for a GPU, and must not outlive the back-end
    // selector.
    Player make_cpu_player() const;

    // Returns the player if another playback can reuse it, and otherwise null. Only destruction may follow.
    std::unique_ptr<Player> release_player() {
        return !uses_gpu_ && gpu_losses_ == 0 && player_->is_reusable() ? std::move(player_) : nullptr;
    }

    const Program& program() const { return *program_; }
    const std::shared_ptr<const Program>& shared_program() const { return program_; }
    const PlaybackSettings& settings() const { return settings_; }
    BackendSelector& backends() const { return *backends_; }
    bool uses_gpu() const { return uses_gpu_; }
    // In a host's graphics context, hold `enter_gpu()` around any call on the player that reaches a
    // simulator.
    Player& player() { return *player_; }
    const Player& player() const { return *player_; }
    // Returns the player after its first step, for drawing or for a query.
    Player& started_player();
    // If the GPU has been lost, this replaces the player, and replays the effect to the same time.
    [[nodiscard]] GpuScope enter_gpu();

    // These forward to the Player functions of the same names.
    void set_seed(uint32_t seed);
    void set_parameter(size_t index, std::span<const double> values);
    void set_transform(const InstanceTransform& transform, bool interpolate);
    void set_velocity(const std::optional<InstanceVelocity>& velocity);
    void set_tint(const std::array<double, 4>& tint);
    void set_quality(double quality);
    void set_user_data(void* user_data) { player_->user_data = settings_.user_data = user_data; }
    void bind_emitter(size_t emitter, const std::optional<InstanceTransform>& transform, bool interpolate);
    void bind_mesh(size_t emitter, const std::shared_ptr<SurfaceSampler>& mesh); // Null unbinds it.
    void translate(const Point& offset);
    void stop_emitting();
    void resume_emitting();
    void restart();
    void seek(double time);
    void play(double seconds, double speed = 1);
    void burst(size_t emitter, uint32_t count);
    // Lets a frame pass while paused. A first step that has been taken is now final.
    void hold() { is_first_step_provisional_ = false; }

    bool has_begun() const { return player_->has_started() && !is_first_step_provisional_; }

    // Returns the number of particles that is known without waiting for the GPU.
    size_t recent_particle_count();
    // Returns whether no particle is left or due. It never waits for the GPU, so it may be a few frames late.
    bool is_finished();
    // These sum over the emitters, and wait for the GPU on a GPU back end.
    size_t particle_count();
    std::optional<BoundingBox> bounds();

    static constexpr double max_replay_seconds = 3600; // A replay may have to take every step.

private:
    std::unique_ptr<Player> make_player();
    void apply_seed_and_parameters(Player& player) const;
    void apply_settings(Player& player) const;
    void take_first_step();
    void undo_provisional_step();

    std::shared_ptr<BackendSelector> backends_;
    std::shared_ptr<const Program> program_;
    PlaybackSettings settings_;
    std::unique_ptr<Player> player_; // Null only after a move or a release.
    bool uses_gpu_ = false;
    size_t gpu_losses_ = 0; // BackendSelector::gpu_losses when the player was made.
    bool is_first_step_provisional_ = false;
};

} // namespace mote
