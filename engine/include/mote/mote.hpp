// Mote's C++ API, without OpenGL. See gl.hpp to draw with that, and mote.h for C.
//
// Any thread may load and use an Effect at any time. A World, its Instances and the renderer that draws it
// take one thread at a time; different worlds may run at the same time.
#pragma once

#include "mote/batch.h"

#include <array>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace mote::inline v1 {

// A wrong call throws std::invalid_argument, and what the machine cannot do throws std::runtime_error.
// The faults of an effect's files are not thrown: they are diagnostics.

struct Diagnostic {
    bool is_error = true; // Or else a warning.
    std::string code, message, help;
    std::string path, pointer; // The file, and a JSON Pointer into it.
    int line = 1, column = 1;
    std::string text; // All of that, as `mote validate` prints it.
};

// Gives the bytes of an effect, a texture or a mesh from the host's own assets, or nothing if there is no
// such file. Paths are UTF-8, with `/`. It is called only within `load`, `parse` and `reload_changed`.
using FileReader = std::function<std::optional<std::string>(const std::string& path)>;

// A compiled effect. It never changes, copies of it are cheap, and all its instances share it.
class Effect {
public:
    Effect() = default;
    static Effect load(const std::string& path, FileReader reader = {});
    // `path` names it in diagnostics, and is what its own paths are relative to.
    static Effect parse(std::string_view json, const std::string& path = "effect.json",
                        FileReader reader = {});

    explicit operator bool() const; // False if it has an error.
    const std::vector<Diagnostic>& diagnostics() const;
    const std::vector<std::string>& emitter_names() const;
    const std::vector<std::string>& parameter_names() const;

    struct Data;

private:
    friend class World;
    std::shared_ptr<const Data> data_;
};

struct Transform {
    std::array<float, 3> position{0, 0, 0};
    std::array<float, 4> rotation{0, 0, 0, 1}; // A quaternion: x, y, z, w.
    float scale = 1; // Of all of the effect: its sizes, speeds and distances. It may be 0.
};

struct Bounds {
    std::array<float, 3> low, high;
};

// Two matrices of 16 floats, column by column. The view is right-handed, and looks along -Z.
struct Camera {
    Camera(const float* view_matrix, const float* projection_matrix);

    std::array<float, 16> view, projection;
};

// A handle to an effect that plays in a world; copies of it are handles to the same one. Once it has been
// removed, or its world is gone, it is finished and empty, and changing it is a wrong call.
class Instance {
public:
    Instance() = default;

    // It glides there during the next update, and emits all along the way.
    void set_transform(const Transform& transform);
    // It is there at once, and leaves no streak.
    void teleport(const Transform& transform);
    void set_seed(uint32_t seed); // Restarts it. Until then it has the file's, as all other instances do.
    // One number for each component; they are clamped to the parameter's range.
    void set_parameter(std::string_view name, std::span<const float> values);
    void set_parameter(std::string_view name, std::initializer_list<float> values) {
        set_parameter(name, std::span(values.begin(), values.size()));
    }
    void set_parameter(std::string_view name, float value) { set_parameter(name, std::span(&value, 1)); }

    void play(); // After `pause`, which nothing else ends. An instance plays from the start.
    void pause();
    void stop_emitting(); // Its particles live on, and their events still happen.
    void resume_emitting();
    void restart();
    // From 0 to 3,600. Going back is a `restart` and a replay: where it now stands, emitting, and with no
    // bursts on demand.
    void seek(double seconds);
    // Gives birth to that many now, in each of the emitter's copies, up to a capacity that the file
    // states.
    void burst(std::string_view emitter, uint32_t count);
    void remove();

    double time() const;
    // These wait for the GPU, for an emitter that is simulated there.
    size_t live_count() const;
    std::optional<Bounds> bounds() const; // Around all that it draws; nothing if that is nothing.
    bool is_finished() const;             // It has no particles, and will emit none by itself.

    struct State;

private:
    friend class World;
    State& changed() const;
    std::shared_ptr<State> state_;
};

struct WorldOptions {
    int threads = 0;              // With the caller's; 0 is one for each core, and 1 starts none.
    std::string backend = "auto"; // As `--backend`. All but `auto` and `cpu` need GlRenderer::make_world.
};

// Instances that are updated and drawn together.
class World {
public:
    explicit World(const WorldOptions& options = {});
    ~World();
    World(World&& other) noexcept;
    World& operator=(World&& other) noexcept;

    // It plays until it is removed, or until no handle to it is left and it has finished, or is both
    // stopped and paused. An effect with an error is a wrong call.
    Instance add(const Effect& effect, const Transform& transform = {});
    size_t size() const;

    // By a frame's time. More than a quarter of a second counts as that, and what is negative or not a
    // number counts as 0.
    void update(double seconds);

    // Hot reload, for once a frame. The instances of an effect whose files were saved go on as its new
    // version, with their particles; after a faulty save they stay as they are. Returns what there is to
    // say of the saves.
    std::vector<Diagnostic> reload_changed();

    // What the camera sees, for a host that draws by itself. It is valid until the next call to the world
    // or an instance. An emitter that is simulated on the GPU makes this a wrong call.
    std::span<const mote_batch> batches(const Camera& camera);

    struct State;

private:
    friend class GlRenderer;
    State& state() const;
    std::unique_ptr<State> state_;
};

} // namespace mote::inline v1
