#include "effect/emitter.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote {

void Burst::describe(Fields<Burst>& f) {
    f.title("burst", "Spawns a number of particles at one time.");
    f.add("time", &Burst::time, "0")
        .unit("s")
        .at_least(0)
        .help("The time of the burst, measured from the start of the emitter or of each loop.");
    f.add("count", &Burst::count)
        .required()
        .at_least(0)
        .help("The number of particles, rounded to an integer. A range is sampled again for each burst.");
    f.add("repeat", &Burst::repeat)
        .at_least(1)
        .help("The total number of bursts. Defaults to 1, or to unlimited if `interval` is set.");
    f.add("interval", &Burst::interval, "1")
        .unit("s")
        .at_least(limits::min_period)
        .help("The time between repeats.");
}

// A repeat exactly at the end of a loop is excluded, because it would coincide with the first burst of the
// next loop.
double Burst::occurrences(double duration, bool loops) const {
    if (time > duration)
        return 0;
    const double requested = repeat ? *repeat : has("interval") ? HUGE_VAL : 1;
    const double fitting = std::floor((duration - time) / interval + (loops ? -1e-9 : 1e-9)) + 1;
    return std::min(requested, std::max(fitting, 1.0));
}

void CustomAttribute::describe(Fields<CustomAttribute>& f) {
    f.title(
        "attribute",
        "A value that each particle stores. It changes once in each step, and frames do not interpolate it.");
    f.add("birth", &CustomAttribute::birth)
        .required()
        .help("The value at spawn. It fixes the size, from 1 to 4 numbers.");
    f.add("step", &CustomAttribute::step)
        .help("The new value in each step. It sees `dt`, and all other variables as they were before the "
              "step. By default the value is constant.");
}

void ParticlePose::describe(Fields<ParticlePose>& f) {
    f.title("pose", "Rotates and scales each particle in 3D. Meshes, rings, billboards that face `world` and "
                    "child emitters take all of it. "
                    "Other renderers take the X scale for their width, and the Y scale for their height.");
    f.add("orientation", &ParticlePose::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Euler angles, as for an emitter.");
    f.add("scale", &ParticlePose::scale, "1")
        .help("The scale along the particle's own X, Y and Z. A negative value mirrors it.");
}

void Event::describe(Fields<Event>& f) {
    f.title("event", "Spawns particles in another emitter, or tells the game, when something happens to a "
                     "particle. It needs `emitter`, `name` or both.");
    f.add("on", &Event::on)
        .required()
        .help("The trigger. Resting or sliding on a collider does not count as a collision.");
    f.add("emitter", &Event::emitter)
        .as_name()
        .help("The name of the emitter to spawn in, at the particle's position. It must be in this file.");
    f.add("name", &Event::name).as_name().help("The name under which the game receives the event.");
    f.add("count", &Event::count, "1")
        .at_least(0)
        .at_most(limits::emitter_particles)
        .help("The number of particles per event, rounded to an integer. They spawn as one burst. The game "
              "receives this number, and no event if it is 0.");
    f.add("interval", &Event::interval, "0.1")
        .unit("s")
        .at_least(limits::min_period)
        .help("The time between a particle's `interval` events.");
    f.add("inherit_velocity", &Event::inherit_velocity, "0")
        .help("The fraction of the parent particle's velocity that the new particles inherit, in addition to "
              "their emitter's `inherit_velocity`.");
    f.add("inherit_color", &Event::inherit_color, "false")
        .help("Multiplies the new particles' colour by the parent particle's RGB. Alpha is not inherited.");
}

void Event::check(Diagnostics& diagnostics) const {
    if (!has("emitter") && !has("name") && !has_errors)
        diagnostics.report(Code::missing_key, location, R"(this event needs "emitter" or "name")",
                           R"(Add "emitter" to spawn particles, or "name" to tell the game.)");
    if (name && name->empty())
        diagnostics.report(Code::bad_name, location_of("name"), "the event's name is empty",
                           "Write a name, such as \"splash\".");
    for (const char* key : {"inherit_velocity", "inherit_color"})
        if (has(key) && has("name") && !has("emitter"))
            diagnostics.report(Code::no_effect, location_of(key), "this event spawns no particles",
                               fmt::format(R"(Remove "{}", or add "emitter".)", key));
    if (has("interval") && on != Trigger::interval)
        diagnostics.report(Code::no_effect, location_of("interval"),
                           R"("interval" applies only to an interval event)",
                           R"(Remove "interval", or write "on": "interval".)");
}

void Emitter::describe(Fields<Emitter>& f) {
    f.title("emitter",
            "A set of particles: when and where they spawn, how they move and how they are rendered.");
    f.add("name", &Emitter::name)
        .as_name()
        .help("The emitter's name, unique in the file. Defaults to the index in the list, from 0.");
    f.add("backend", &Emitter::backend, R"("auto")")
        .help("The back end that simulates the emitter. `--backend` overrides it.");
    f.add("capacity", &Emitter::capacity)
        .at_least(1)
        .at_most(limits::emitter_particles)
        .help("The maximum number of live particles. Further spawns are dropped and counted. By default, "
              "Mote derives it.");

    f.add("let", &Emitter::named_values, "{}")
        .help("Named values for this emitter. They hide the effect's of the same names.");
    f.add("attributes", &Emitter::attributes, "{}").help("Values that each particle stores, keyed by name.");

    f.add("parent", &Emitter::parent)
        .as_name()
        .help("The name of an emitter in this file. This emitter then runs once on each of that one's "
              "particles: its timing follows that "
              "particle's age, and its position and orientation are relative to that particle's drawn "
              "position and `pose`.");
    f.add("orphans", &Emitter::orphans, R"("keep")")
        .help("What happens to particles when their parent dies. With `keep`, they keep its last frame.");
    f.add("position", &Emitter::position, "[0, 0, 0]")
        .unit("m")
        .help("The emitter's position. It can vary with time.");
    f.add("orientation", &Emitter::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Euler angles about X, Y and Z, applied in the order Z, X, Y.");
    f.add("space", &Emitter::space, R"("world")")
        .help("The simulation space. In `local` space, particles move and rotate with the emitter.");
    f.add("copies", &Emitter::copies, "1")
        .at_least(1)
        .at_most(limits::copies)
        .help("The number of copies of the emitter, which share one simulation. A range in `position` or "
              "`rate` is sampled once per copy.");

    f.add("start", &Emitter::start, "0")
        .unit("s")
        .at_least(0)
        .help("The start delay, measured from the start of any prewarm.");
    f.add("duration", &Emitter::duration)
        .unit("s")
        .at_least(0)
        .help("How long the emitter spawns particles; unlimited by default. With 0, only bursts at time 0 "
              "fire.");
    f.add("loop", &Emitter::loop, "false").help("Restarts the emitter after each `duration`.");
    f.add("rate", &Emitter::rate, "0").unit("1/s").at_least(0).help("Particles spawned per second.");
    f.add("rate_over_distance", &Emitter::rate_over_distance, "0")
        .unit("1/m")
        .at_least(0)
        .help("Particles spawned per metre that the emitter travels.");
    f.add("bursts", &Emitter::bursts, "[]").help("Groups of particles that spawn at set times.");

    f.add("shape", &Emitter::shape, R"("point")").help("The shape in which particles spawn.");
    f.add("lifetime", &Emitter::lifetime, "1")
        .unit("s")
        .at_least(0)
        .help("How long each particle lives, or `\"infinite\"`.");
    f.add("direction", &Emitter::direction, "[0, 1, 0]")
        .help("The initial direction in the emitter's local space, or `\"outward\"`.");
    f.add("spread", &Emitter::spread, "0")
        .unit("°")
        .at_least(0)
        .at_most(180)
        .help("The half angle of the cone of initial directions. 180 covers all directions.");
    f.add("speed", &Emitter::speed, "1").unit("m/s").help("The initial speed along the direction.");
    f.add("velocity", &Emitter::velocity, "[0, 0, 0]")
        .unit("m/s")
        .help("An additional initial velocity, in the emitter's local space.");
    f.add("inherit_velocity", &Emitter::inherit_velocity, "0")
        .help("The fraction of the emitter's velocity that is added to the initial velocity.");

    f.add("mass", &Emitter::mass, "1")
        .unit("kg")
        .above(0)
        .help("The particle's mass. A force accelerates a heavier particle less.");
    f.add("pinned", &Emitter::pinned, "false")
        .help("While this is true, a particle ignores forces and colliders and keeps its velocity.");
    f.add("forces", &Emitter::forces, "[]").help("The forces that act on the particles.");
    f.add("colliders", &Emitter::colliders, "[]").help("The colliders that the particles hit.");
    f.add("events", &Emitter::events, "[]")
        .help("What happens at a particle's birth, collision or death, or at intervals.");

    f.add("size", &Emitter::size, "0.1")
        .unit("m")
        .at_least(0)
        .help("The particle's full width, or `[width, height]`.");
    f.add("color", &Emitter::color, R"("#ffffff")")
        .help("The particle's colour, which multiplies the texture.");
    f.add("rotation", &Emitter::rotation, "0")
        .unit("°")
        .help("The particle's rotation, anticlockwise on the screen.");
    f.add("spin", &Emitter::spin, "0")
        .unit("°/s")
        .help("The angular velocity, which is integrated and added to `rotation`.");
    f.add("offset", &Emitter::offset, "[0, 0, 0]")
        .unit("m")
        .help("An offset added to the position for rendering only. It does not affect the simulation.");
    f.add("pose", &Emitter::pose).help("The particle's rotation and scale in 3D.");
    f.add("render", &Emitter::render, R"("billboard")")
        .help("The renderers that draw the particles. `[]` draws nothing.");
}

void Emitter::separate_host_events() {
    for (size_t i = 0, count = events.size(); i < count; ++i) {
        if (!events[i].emitter || !events[i].name)
            continue;
        Event for_host = events[i];
        for_host.emitter.reset();
        events[i].name.reset();
        events.push_back(std::move(for_host));
    }
}

double Emitter::linger_seconds() const {
    double longest = 0;
    for (const Module<Renderer>& renderer : render)
        longest = std::max(longest, renderer->linger_seconds());
    return longest;
}

void Emitter::check(Diagnostics& diagnostics) const {
    if (name && name->empty())
        diagnostics.report(Code::bad_name, location_of("name"), "the emitter's name is empty",
                           "Write a name, or omit the key.");
    if (has("orphans") && !parent)
        diagnostics.report(Code::no_effect, location_of("orphans"), "this emitter has no parent",
                           R"(Add "parent", or remove "orphans".)");
    if (parent && copies > 1)
        diagnostics.report(
            Code::conflicting_keys, location_of("copies"),
            "an emitter with a parent has one copy for each parent particle",
            R"(Remove "copies". To spawn at several points, use a burst with "index" in its shape or "offset".)");
    if (loop && !duration)
        diagnostics.report(Code::no_effect, location_of("loop"), "an emitter without a duration never loops",
                           R"(Add a "duration".)");
    if (loop && duration && *duration < limits::min_period)
        diagnostics.report(Code::out_of_range, location_of("duration"), "this duration is too short to loop",
                           fmt::format(R"(Use at least {} s, or remove "loop".)", limits::min_period));
    for (const Burst& burst : bursts)
        if (duration && burst.time > *duration)
            diagnostics.report(
                Code::no_effect, burst.location_of("time"), "this burst comes after the emitter has ended",
                fmt::format(R"(Use a time of at most {} s, or increase "duration".)", *duration));
}

} // namespace mote
