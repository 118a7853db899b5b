// Mote's C++ API, without OpenGL. See gl.hpp to draw with OpenGL, and mote.h for the C API.
//
// Units: lengths are in metres and times in seconds. The world is right-handed, with Y up.
//
// Errors: an invalid argument throws std::invalid_argument. A request that the machine cannot satisfy, such
// as an unavailable back end, throws std::runtime_error. Errors in an effect's files are reported as
// diagnostics.
//
// Threads: any thread may load and use an Effect at any time. A World, its Instances and the renderer that
// draws it must be used by one thread at a time. Different worlds may run concurrently.
#pragma once

#include "mote/batch.h"

#include <array>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace mote {
inline namespace v1 {

// An error or a warning about an effect's files.
//
//     for (const mote::Diagnostic& diagnostic : effect.diagnostics())
//         std::fputs(diagnostic.text.c_str(), stderr);
struct Diagnostic {
    bool is_error = true;            // False for a warning.
    std::string code, message, help; // A stable name such as "unknown_key", the problem, and how to fix it.
    std::string path, pointer;       // The file, and a JSON Pointer into it.
    int line = 1, column = 1;        // Counted from 1.
    std::string text;                // All of the above, as `mote validate` prints it.
};

// Returns the bytes of an effect, texture or mesh from the host's asset system, or std::nullopt if the file
// does not exist. Paths are UTF-8 with `/` separators. Mote calls the reader only within `Effect::load`,
// `Effect::parse` and `World::reload_changed`, and never after the effect and its instances are gone.
using FileReader = std::function<std::optional<std::string>(const std::string& path)>;

// A compiled effect. It is immutable and cheap to copy, and all of its instances share it.
//
//     const mote::Effect sparks = mote::Effect::load("fx/sparks.json");
//     if (sparks)
//         world.add(sparks);
class Effect {
public:
    // Creates an empty effect, which converts to false and has no diagnostics.
    Effect() = default;
    // Loads and compiles an effect file and the assets that it names, through `reader` or else from the disk.
    // A missing or invalid file does not throw: the result converts to false and has diagnostics.
    static Effect load(const std::string& path, FileReader reader = {});
    // Compiles an effect from text, which is copied, and otherwise behaves like `load`. `path` names the text
    // in diagnostics and is the base of the relative paths in it.
    static Effect parse(std::string_view json, const std::string& path = "effect.json",
                        FileReader reader = {});

    // Returns true if the effect compiled without errors and can be played.
    explicit operator bool() const;
    // Returns the errors and warnings from loading. The list is valid while any copy of the effect exists.
    const std::vector<Diagnostic>& diagnostics() const;
    // Returns the names that `Instance::burst` accepts. The list is valid while any copy of the effect
    // exists.
    const std::vector<std::string>& emitter_names() const;
    // Returns the names that `Instance::set_parameter` accepts. The list is valid while any copy of the
    // effect exists.
    const std::vector<std::string>& parameter_names() const;

    struct Data;

private:
    friend class World;
    std::shared_ptr<const Data> data_;
};

// An instance's position, rotation and uniform scale in the world. Every number must be finite.
//
//     world.add(effect, {.position = {0, 1, 0}, .scale = 2});
struct Transform {
    std::array<float, 3> position{0, 0, 0};
    std::array<float, 4> rotation{0, 0, 0, 1}; // A non-zero quaternion: x, y, z, w. Mote normalises it.
    // Multiplies the effect's sizes, speeds and distances. From -1e6 to 1e6. A negative scale reverses all
    // three axes, which mirrors the effect.
    float scale = 1;
};

// An axis-aligned box in world space, given by its minimum and maximum corners.
struct Bounds {
    std::array<float, 3> low, high;
};

// A view matrix and a projection matrix, both column-major. Only their product matters, so the view may
// be scaled, mirrored or left-handed.
//
//     const mote::Camera camera(glm::value_ptr(view), glm::value_ptr(projection));
struct Camera {
    // Copies 16 floats from each pointer. Throws std::invalid_argument if either is null.
    Camera(const float* view_matrix, const float* projection_matrix);

    std::array<float, 16> view, projection;
};

// A handle to an effect that plays in a world. Copies refer to the same instance, and a handle may outlive
// its world. Once the instance has been removed or its world destroyed, queries report it as finished and
// empty, `remove` does nothing, and every other function throws std::invalid_argument.
//
//     mote::Instance exhaust = world.add(effect, rocket_transform);
//     exhaust.set_parameter("thrust", 0.8F);
//     exhaust.set_transform(rocket_transform); // In each frame, before World::update.
class Instance {
public:
    // Creates a handle that refers to no instance.
    Instance() = default;

    // Moves, rotates and scales the instance during the next update, emitting along the path. Existing
    // world-space particles and `world` colliders stay where they are. A paused instance moves at once.
    // Throws std::invalid_argument if the transform is invalid.
    void set_transform(const Transform& transform);
    // Moves the instance at once, without emitting along the path or giving it velocity. Later particles find
    // the `world` colliders at the new transform. Throws std::invalid_argument if the transform is invalid.
    void teleport(const Transform& transform);
    // Sets the velocity that particles inherit, in place of the one measured between transforms, until it is
    // set again or cleared. It does not move the instance. `linear` is in m/s, and `angular` is the axis
    // times radians per second; both are in world axes. Throws std::invalid_argument if a number is not
    // finite.
    void set_velocity(const std::array<float, 3>& linear, const std::array<float, 3>& angular = {});
    // Returns to measuring the velocity between transforms.
    void clear_velocity();
    // Sets the random seed and restarts the instance. By default every instance uses the file's seed.
    void set_seed(uint32_t seed);
    // Sets a parameter to one number for each of its components, clamped to its range. Throws
    // std::invalid_argument for an unknown name, the wrong number of values, or a value that is not finite.
    void set_parameter(std::string_view name, std::span<const float> values);
    // Sets a vector or colour parameter from a braced list, with the same errors.
    void set_parameter(std::string_view name, std::initializer_list<float> values) {
        set_parameter(name, std::span(values.begin(), values.size()));
    }
    // Sets a scalar parameter, with the same errors.
    void set_parameter(std::string_view name, float value) { set_parameter(name, std::span(&value, 1)); }

    // Freezes the instance's clock and particles, which are still drawn. Only `resume` or `play` ends a
    // pause.
    void pause();
    // Continues after `pause`. A new instance is already playing.
    void resume() { play(); }
    // Does the same as `resume`.
    void play();
    // Stops the emitters' rates and bursts. Existing particles live on, and their events still spawn
    // particles.
    void stop_emitting();
    // Undoes `stop_emitting`. Spawns that were scheduled in between are not made up.
    void resume_emitting();
    // Removes all particles, resumes emission and rewinds to time 0. Keeps the transform, seed and
    // parameters.
    void restart();
    // Simulates up to a time from 0 to 3,600 seconds; any other time throws std::invalid_argument. Seeking
    // back restarts and replays at the current transform, without earlier `burst` calls.
    void seek(double seconds);
    // Spawns `count` particles now in each copy of the emitter, up to a capacity that the file states. Throws
    // std::invalid_argument for an unknown emitter or a count over the particle limit.
    void burst(std::string_view emitter, uint32_t count);
    // Removes the instance and its particles from the world at once.
    void remove();

    // Returns the seconds played since the start or the last restart.
    double time() const;
    // Returns the number of live particles. Waits for the GPU if an emitter is simulated there.
    size_t particle_count() const { return live_count(); }
    // Does the same as `particle_count`.
    size_t live_count() const;
    // Returns a box around everything that the instance draws, or std::nullopt if it draws nothing. Waits for
    // the GPU if an emitter is simulated there.
    std::optional<Bounds> bounds() const;
    // Returns true if the instance has no particles and will emit none by itself. It never waits for the GPU,
    // so if an emitter is simulated there, it may turn true a few frames late.
    bool is_finished() const;

    struct State;

private:
    friend class World;
    std::shared_ptr<State> state_;
};

// How a world simulates its instances.
struct WorldOptions {
    // Thread count, including the calling thread. 0 uses every core, and 1 starts no threads.
    int threads = 0;
    // A name that `--backend` accepts. All but "auto" and "cpu" need a world from `GlRenderer::make_world`.
    std::string backend = "auto";
};

// A set of instances that are updated and drawn together. Using a world that has been moved from throws
// std::invalid_argument.
//
//     mote::World world;
//     world.add(effect);
//     world.update(frame_seconds);
//     for (const mote_batch& batch : world.batches(camera))
//         draw(batch);
class World {
public:
    // Creates a world that simulates on the CPU. Throws std::invalid_argument for an unknown back end or a
    // negative thread count.
    explicit World(const WorldOptions& options = {});
    // Removes every instance.
    ~World();
    // Takes over the other world's instances, whose handles stay valid.
    World(World&& other) noexcept;
    // Removes this world's instances, and takes over the other's.
    World& operator=(World&& other) noexcept;

    // Starts a new instance. It plays until it is removed, or until no handle to it is left and it is either
    // finished, or stopped and unable to finish: paused, or left with only infinite lifetimes. Throws
    // std::invalid_argument if the effect or the transform is invalid, and std::runtime_error if a named back
    // end cannot run the effect.
    Instance add(const Effect& effect, const Transform& transform = {});
    // Returns the number of instances in the world.
    size_t size() const;

    // Advances every instance that is not paused by a frame's duration. The duration is clamped to 0.25
    // seconds, and a negative or NaN one counts as 0.
    void update(double seconds);

    // Hot-reloads the effects whose files have changed; call it once a frame. Their instances continue as the
    // new version and keep their particles, or stay as they are if it has errors. Returns the diagnostics of
    // the new versions.
    std::vector<Diagnostic> reload_changed();

    // Returns what the camera sees, culled and sorted, for the host's own renderer. The result is valid until
    // the next call on the world or one of its instances. Throws std::invalid_argument if an emitter is
    // simulated on the GPU.
    std::span<const mote_batch> batches(const Camera& camera);
    // Does the same as `batches`, but the world's threads write each particle to `buffer` in the host's
    // layout. They never read the buffer, which may be mapped GPU memory with any alignment. Also throws
    // std::invalid_argument for an invalid layout.
    mote_vertex_frame write_vertices(const Camera& camera, const mote_vertex_layout& layout,
                                     std::span<std::byte> buffer);
    // Chooses whether blended particles are grouped by renderer, which takes the fewest draw calls and
    // batches. Groups follow `order`, and then their order in the file; only within a group are instances
    // drawn from far to near. Overlapping instances may then look different. It is off by default.
    void set_group_by_renderer(bool is_enabled);
    // Returns the point lights of all instances' `light` renderers, whether or not they are in view. The
    // result is valid until the next call of this function. It waits for the GPU if such an emitter is
    // simulated there.
    std::span<const mote_light> lights();

    struct State;

private:
    friend class GlRenderer;
    State& state() const;
    std::unique_ptr<State> state_;
};

} // namespace v1
} // namespace mote
