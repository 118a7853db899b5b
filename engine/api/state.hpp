#pragma once

// The state behind the public handles.
#include "mote/mote.hpp"

#include "api/batch_maker.hpp"
#include "api/reader_watch.hpp"
#include "compiler/analysis/backend_choice.hpp"
#include "cpu/thread_pool.hpp"
#include "runtime/reloader.hpp"

#include <map>

namespace mote::inline v1 {

struct Effect::Data {
    std::shared_ptr<const Program> program;
    std::vector<Diagnostic> diagnostics;
    std::vector<std::string> emitter_names, parameter_names;
    std::function<Compilation(FileReader)> compile;
    FileWatch files_as_loaded;
    ReaderWatch reads_as_loaded;
};

std::vector<Diagnostic> published(const std::vector<SourceDiagnostic>& diagnostics);
InstanceTransform stance_of(const Transform& transform);
Backend backend_of(const WorldOptions& options);

// Where a world's emitters are simulated.
class Simulators {
public:
    virtual ~Simulators() = default;
    virtual Backend choose(const EmitterProgram& emitter) = 0;
    virtual SimulatorFactory factory() = 0;
    virtual cpu::ThreadPool& workers() = 0;
    // Puts the host's OpenGL state aside, for as long as the result lives.
    virtual std::shared_ptr<void> borrow_gpu() = 0;
};

struct Instance::State {
    World::State* world = nullptr; // Null once it has been removed, and then it has no player.
    std::shared_ptr<const Effect::Data> effect;
    std::optional<Player> player;
    bool uses_gpu = false, is_paused = false;
    // The first step waits until something needs it, so that it sees the seed, parameters and place. If that
    // was only a
    // question, it is taken again after a change.
    enum class Phase { waiting, glimpsed, running } phase = Phase::waiting;
    double next_look = 0; // The time at which to ask a GPU again whether it has finished.

    // What the host has set, which outlasts a reload.
    InstanceTransform stance;
    std::optional<uint32_t> seed;
    std::map<std::string, std::vector<double>, std::less<>> parameters;

    [[nodiscard]] std::shared_ptr<void> borrow_gpu() const;
    Player& started();
    Player& running();
    Player& to_change();
    void set_transform(const Transform& transform, bool glides);
    void play(const std::shared_ptr<const Program>& program);
    size_t live_count();
    void end();
};

struct World::State {
    struct Watched {
        std::weak_ptr<const Effect::Data> effect;
        std::shared_ptr<const Program> latest;
        Reloader reloader;
        ReaderWatch reads;

        std::optional<Compilation> poll(const Effect::Data& data);
    };

    State() = default;
    ~State();
    State(const State&) = delete;
    State& operator=(const State&) = delete;

    // Prepares what the camera sees. A GPU must have been borrowed.
    const DrawList& list_draws(const Frustum& frustum);
    bool uses_gpu() const;

    std::unique_ptr<Simulators> simulators;
    std::vector<std::shared_ptr<Instance::State>> instances;
    std::map<const Effect::Data*, Watched> watched;
    std::vector<Player*> players;
    DrawList list;
    BatchMaker batch_maker;
};

} // namespace mote::inline v1
