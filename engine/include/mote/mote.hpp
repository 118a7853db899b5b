// Mote's C++ API, without OpenGL. See gl.hpp to draw with OpenGL, and mote.h for the C API.
//
// Units: times are in seconds. Lengths are in metres and the world is right-handed with Y up, unless
// World::set_conventions says otherwise.
//
// Errors: an invalid argument throws std::invalid_argument. A request that the machine cannot satisfy, such
// as an unavailable back end, throws std::runtime_error. Errors in an effect's files are reported as
// diagnostics.
//
// Threads: any thread may load and use an Effect at any time. A World, its Instances and the renderer that
// draws it must be used by one thread at a time. Different worlds may run concurrently.
#pragma once

#include "mote/commands.h"
#include "mote/game.h"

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
    friend class GlRenderer;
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

    // Moves one emitter and its descendants as `set_transform` moves the others, for a hand or a muzzle. For
    // them, this transform replaces the instance's. The first call is a teleport, as is the next after
    // `teleport`. Throws std::invalid_argument for an invalid transform, or for an emitter that is unknown or
    // has a parent.
    void bind_emitter(std::string_view emitter, const Transform& transform);
    // Replaces the model of an emitter whose shape is a `mesh`, such as with a skinned character. `positions`
    // has x, y and z for each vertex, relative to the emitter, and `indices` has three for each triangle.
    // Both are copied. Call it again whenever the vertices move, with empty `indices` to keep the triangles.
    // Throws std::invalid_argument for another shape, an emitter that events or a parent spawn in, or an
    // invalid mesh.
    void bind_mesh(std::string_view emitter, std::span<const float> positions,
                   std::span<const uint32_t> indices = {});
    // Undoes both of the above. Throws std::invalid_argument for an unknown emitter.
    void unbind_emitter(std::string_view emitter);

    // Multiplies everything that the instance draws, and its lights, by a linear colour from 0 to 1,000 and
    // an alpha from 0 to 1, which fades it. Other values throw std::invalid_argument. An opaque renderer
    // ignores any alpha but 0.
    void set_tint(const std::array<float, 4>& rgba);
    // Shows or hides the instance and its lights. A hidden instance keeps playing.
    void set_visible(bool is_visible);
    // Multiplies the time that each update adds, by 0 to 100. Any other speed throws std::invalid_argument.
    void set_speed(double speed);
    // Puts the instance in a layer from 0 to 31, for World::set_layer_mask. Any other throws
    // std::invalid_argument.
    void set_layer(int layer);
    // Sets which instances a budget thins or removes last: those of higher priority. The default is 0.
    void set_priority(int priority);
    // Chooses whether a budget may put the instance to sleep, which also silences its events. By default it
    // may.
    void set_can_sleep(bool can_sleep);
    // Stores a pointer, which events and segments pass back. Mote never uses it.
    void set_user_data(void* user_data);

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

    // Returns the number, from 1 on, that its world and its events know the instance by. It is 0 for an empty
    // handle.
    uint64_t id() const;
    // Returns the pointer from `set_user_data`, or null.
    void* user_data() const;
    // Returns whether the instance is asleep. Its count and bounds are then those from when it fell asleep.
    bool is_sleeping() const;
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

// Tests the paths of particles against the game's level, for `host` colliders. It sets hits[i] for each
// segments[i] that meets a surface. Mote calls it on the thread that called Mote, and it must not use the
// world or change its instances.
using LevelTest = std::function<void(std::span<const mote_segment> segments, std::span<mote_hit> hits)>;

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

    // These two throw std::invalid_argument if the world has instances, or a field is invalid.
    // Sets the axes and units of everything that the world takes and returns, except an effect's own
    // parameters.
    void set_conventions(const mote_conventions& conventions);
    // Sets where the arrays of particles and vertices come from. The allocator must outlive the world.
    void set_allocator(const mote_allocator& allocator);
    // Runs the world's parallel work as the game's jobs, instead of on Mote's threads. Throws
    // std::invalid_argument if `run` is null or `threads` is not from 1 to 1,024.
    void set_job_system(const mote_job_system& jobs);
    // Sets the level, or removes it. An update calls `test` once for each step, with the segments of all
    // instances. If it throws or gives an invalid hit, those segments miss, and the update finishes and then
    // throws std::runtime_error.
    void set_level(LevelTest test);
    // Lights all lit particles with a copy of these lights, or with their own effects' scenes if it is null.
    // Throws std::invalid_argument for too many directional lights, or a number that is not valid.
    void set_lighting(const mote_lighting* lighting);
    // Sets the world's limits. Throws std::invalid_argument for a negative number, or a quality over 1.
    void set_budget(const mote_budget& budget);
    // Limits the instances of an effect; 0 lifts the limit. To make room, the world removes the oldest of
    // those with the lowest priority. Throws std::invalid_argument if the effect is invalid.
    void set_max_instances(const Effect& effect, size_t count);

    // Does now what the effect's first instance would otherwise wait for: its machine code, its built-in
    // textures and its prewarm. Throws as `add` does.
    void prepare(const Effect& effect);
    // Starts a new instance. It plays until it is removed, or until no handle to it is left and it is either
    // finished, or stopped and unable to finish: paused, or left with only infinite lifetimes. Throws
    // std::invalid_argument if the effect or the transform is invalid, and std::runtime_error if a named back
    // end cannot run the effect.
    Instance add(const Effect& effect, const Transform& transform = {});
    // Returns the number of instances in the world.
    size_t size() const;
    // Returns a handle to each instance, oldest first.
    std::vector<Instance> instances() const;
    // Removes every instance.
    void clear();
    // Adds `offset` to the position of every instance and particle, without disturbing any. Throws
    // std::invalid_argument if it is not finite.
    void shift_origin(const std::array<double, 3>& offset);

    // Advances every instance that is not paused by a frame's duration. The duration is clamped to 0.25
    // seconds, and a negative or NaN one counts as 0. If an instance runs out of memory, the world removes
    // it, advances the others, and then throws.
    void update(double seconds);
    // Returns the events of the last update: by instance, oldest first, and then by time. Those from a GPU
    // come a few updates late. The result is valid until the next update.
    std::span<const mote_event> events() const;
    // Returns counts and times for a profiler. It never waits for the GPU.
    mote_statistics statistics();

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
    // Returns the commands that draw what the camera sees with Mote's own shaders, materials included. They
    // are valid until the next call of this function. Throws std::invalid_argument for an invalid target, or
    // if an emitter is simulated on the GPU.
    mote_commands commands(const Camera& camera, const mote_target& target);
    // Restricts the three functions above, and a GlRenderer, to the layers whose bits are set. By default all
    // are.
    void set_layer_mask(uint32_t mask);
    // Chooses whether blended particles are grouped by renderer, which takes the fewest draw calls and
    // batches. Groups follow `order`, and then their order in the file; only within a group are instances
    // drawn from far to near. Overlapping instances may then look different. It is off by default.
    void set_group_by_renderer(bool is_enabled);
    // Returns the point lights of the visible instances' `light` renderers, whether or not they are in view.
    // The result is valid until the next call of this function. It waits for the GPU if such an emitter is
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
