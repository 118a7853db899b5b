#pragma once

#include "mote/mote.hpp"
#include "runtime/draw_list.hpp"

namespace mote {

// The state that decides when an instance sleeps and how it wakes. Times are on its own clock unless stated.
struct SleepState {
    static constexpr size_t awake = ~size_t{0};

    size_t index = awake;             // Among the sleepers.
    double unseen_seconds = 0;        // On the world's clock.
    bool was_in_range = false;        // In that time, only culling has kept it from a camera.
    double changed_at = 0;            // When the host last changed how it plays.
    double owed_seconds = 0;          // It has woken, and is not drawn until it has caught up.
    double skipped_seconds = 0;       // The whole periods that it has slept through and not simulated.
    std::optional<BoundingBox> reach; // Of its particles, while it has been unseen.

    bool is_asleep() const { return index != awake; }
    void mark_seen() {
        unseen_seconds = 0;
        was_in_range = false;
        reach.reset();
    }
};

// The frustum, layers and maximum distance that decide which instances a camera sees.
struct CameraFilter {
    const Frustum& frustum;
    uint32_t layers;
    std::optional<Point> eye; // Set if there is a maximum distance.
    double max_distance;      // Metres.

    bool is_in_range(uint32_t drawn_layers, const Point& origin) const;
};

// The instances of a world that are not simulated, because no camera sees them. A frame touches only this
// list.
//
// An endless effect sleeps once it has settled, and from then on only repeats itself. To wake, it therefore
// simulates only the part of the time that is not a whole number of its periods, which is none if it is
// steady. Any other effect simulates all of the time. That work is spread over frames.
class Sleepers {
public:
    using Pointer = std::shared_ptr<Instance::State>;

    // Lets a frame pass. It moves unseen instances from the world's list to this one, and removes or wakes
    // those whose effect has ended.
    void update(World::State& world, double seconds);
    void wake_visible(World::State& world, const CameraFilter& filter);
    void wake(Instance::State& instance); // It does nothing to one that is awake.
    // Lets a waking instance catch up, as far as this frame's steps allow or else completely.
    void catch_up(Instance::State& instance, bool is_limited);
    // Takes an instance out of the list, and returns the list's pointer to it.
    Pointer release(Instance::State& instance);

    size_t size() const { return entries_.size(); }
    const Pointer& operator[](size_t index) const { return entries_[index].instance; }
    double seconds_asleep(const Instance::State& instance) const;
    void translate(const Point& offset);
    // Appends the lights as they were when their instances fell asleep. Without `filter`, those of any layer
    // and distance.
    void append_lights(const CameraFilter* filter, std::vector<ParticleLight>& lights) const;

private:
    struct Entry {
        BoundingBox box;
        Point origin;
        uint32_t layers;
        double since, ends_at; // On the world's clock.
        Pointer instance;
        std::vector<ParticleLight> lights = {};
    };
    void try_to_sleep(Pointer& instance);

    std::vector<Entry> entries_;
    double clock_ = 0;
    int64_t steps_per_frame_ = 0, steps_left_ = 0;
};

} // namespace mote
