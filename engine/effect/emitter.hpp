#pragma once

#include "effect/backend.hpp"
#include "modules/collider.hpp"
#include "modules/force.hpp"
#include "modules/renderer.hpp"
#include "modules/shape.hpp"

namespace mote {

// A number of particles that spawn at one time, optionally repeated.
struct Burst : Object {
    double time = 0;
    NumberValue count;
    std::optional<uint32_t> repeat;
    double interval = 1;

    static void describe(Fields<Burst>& f);
    // Returns how many times the burst fires in one loop of an emitter, which may be infinite.
    double occurrences(double duration, bool loops) const;
};

enum class Trigger { birth, death, collision, interval };
inline std::vector<std::string> choices(Trigger /*tag*/) {
    return {"birth", "death", "collision", "interval"};
}

// When something happens to a particle, spawns particles in `emitter`, or reports `name` to the host.
struct Event : Object {
    Trigger on = Trigger::death;
    std::optional<std::string> emitter, name; // After reading, at most one is set.
    NumberValue count, inherit_velocity;
    double interval = 0;
    bool inherit_color = false;

    static void describe(Fields<Event>& f);
    void check(Diagnostics& diagnostics) const;
};

// A value that each particle stores.
struct CustomAttribute : Object {
    AnyValue birth, step;

    static void describe(Fields<CustomAttribute>& f);
};

// The rotation and scale of each particle.
struct ParticlePose : Object {
    VectorValue orientation, scale;

    static void describe(Fields<ParticlePose>& f);
};

enum class Orphans { keep, kill };
inline std::vector<std::string> choices(Orphans /*tag*/) { return {"keep", "kill"}; }

// An emitter as written in the file. `describe` documents each field and its unit.
struct Emitter : Object {
    std::optional<std::string> name;
    Backend backend = Backend::automatic;
    std::optional<uint32_t> capacity;

    Named<AnyValue> named_values; // The "let" key.
    Named<CustomAttribute> attributes;

    std::optional<std::string> parent;
    Orphans orphans = Orphans::keep;
    VectorValue position, orientation;
    Space space = Space::world;
    int copies = 1;

    double start = 0;
    std::optional<double> duration;
    bool loop = false;
    NumberValue rate, rate_over_distance;
    std::vector<Burst> bursts;

    Module<Shape> shape;
    NumberValue lifetime, spread, speed, inherit_velocity;
    VectorValue direction, velocity;

    NumberValue mass;
    ConditionValue pinned;
    std::vector<Module<Force>> forces;
    std::vector<Module<Collider>> colliders;
    std::vector<Event> events;

    PairValue size;
    ColorValue color;
    NumberValue rotation, spin;
    VectorValue offset;
    std::optional<ParticlePose> pose;
    OneOrList<Module<Renderer>> render;

    static void describe(Fields<Emitter>& f);
    void check(Diagnostics& diagnostics) const;
    // Splits each event that has both an emitter and a name in two.
    void separate_host_events();
    // Returns the seconds for which a renderer still draws a particle after its death.
    double linger_seconds() const;
};

} // namespace mote
