#include "effect/emitter.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>

namespace mote {

void Burst::describe(Fields<Burst>& f) {
    f.title("burst", "Many births at one moment.");
    f.add("time", &Burst::time, "0")
        .unit("s")
        .at_least(0)
        .help("After the emitter's start, and in each of its loops.");
    f.add("count", &Burst::count)
        .required()
        .at_least(0)
        .help("How many, rounded. A range is drawn anew for each burst.");
    f.add("repeat", &Burst::repeat)
        .at_least(1)
        .help("Times in all. Left out, it is once, or without end if `interval` is given.");
    f.add("interval", &Burst::interval, "1").unit("s").at_least(limits::min_period).help("Between repeats.");
}

void Event::describe(Fields<Event>& f) {
    f.title("event",
            "Gives birth in an emitter, at the place and time at which something happens to a particle.");
    f.add("on", &Event::on)
        .required()
        .help("What happens. Lying or sliding on a collider is not a collision.");
    f.add("emitter", &Event::emitter).required().help("The name of an emitter of this file.");
    f.add("count", &Event::count, "1")
        .at_least(0)
        .at_most(limits::emitter_particles)
        .help("Births each time, rounded. They are a burst.");
    f.add("interval", &Event::interval, "0.1")
        .unit("s")
        .at_least(limits::min_period)
        .help("Of the particle's life between two `interval` events.");
    f.add("inherit_velocity", &Event::inherit_velocity, "0")
        .help("The share of the particle's velocity that they get, on top of their emitter's own "
              "`inherit_velocity`.");
    f.add("inherit_color", &Event::inherit_color, "false")
        .help("Multiplies their colour by the particle's, without its alpha.");
}

void Event::check(Diagnostics& diagnostics) const {
    if (has("interval") && on != Trigger::interval)
        diagnostics.report(Code::no_effect, location_of("interval"), "only an interval event has an interval",
                           R"(Remove it, or write "on": "interval".)");
}

void Emitter::describe(Fields<Emitter>& f) {
    f.title("emitter",
            "One population of particles: when and where they are born, how they move and how they look.");
    f.add("name", &Emitter::name)
        .help("Unique in the file. Left out, it is the emitter's place in the list, from 0.");
    f.add("backend", &Emitter::backend, R"("auto")")
        .help("Where it is simulated, unless `--backend` names another.");
    f.add("capacity", &Emitter::capacity)
        .at_least(1)
        .at_most(limits::emitter_particles)
        .help("The most that live at once; births past it are dropped and counted. Left out, it is derived.");

    f.add("position", &Emitter::position, "[0, 0, 0]")
        .unit("m")
        .help("Of the emitter; it may vary with time.");
    f.add("orientation", &Emitter::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Turns about X, Y and Z, applied Z first, then X, then Y.");
    f.add("space", &Emitter::space, R"("world")").help("`local` particles move and turn with the emitter.");
    f.add("copies", &Emitter::copies, "1")
        .at_least(1)
        .at_most(limits::copies)
        .help("Instances of the emitter in one simulation. A range in `position` or `rate` is drawn once for "
              "each.");

    f.add("start", &Emitter::start, "0")
        .unit("s")
        .at_least(0)
        .help("When it starts, counted from the beginning of any prewarm.");
    f.add("duration", &Emitter::duration)
        .unit("s")
        .at_least(0)
        .help("How long it emits; left out, without end. With 0, only bursts at time 0 happen.");
    f.add("loop", &Emitter::loop, "false").help("Starts again after each `duration`.");
    f.add("rate", &Emitter::rate, "0").unit("1/s").at_least(0).help("Births per second.");
    f.add("rate_over_distance", &Emitter::rate_over_distance, "0")
        .unit("1/m")
        .at_least(0)
        .help("Births per metre that the emitter travels.");
    f.add("bursts", &Emitter::bursts, "[]").help("Births at set moments.");

    f.add("shape", &Emitter::shape, R"("point")").help("Where particles are born.");
    f.add("lifetime", &Emitter::lifetime, "1").unit("s").at_least(0).help("Or `\"infinite\"`.");
    f.add("direction", &Emitter::direction, "[0, 1, 0]")
        .help("Of the launch, in the emitter's frame; or `\"outward\"`.");
    f.add("spread", &Emitter::spread, "0")
        .unit("°")
        .at_least(0)
        .at_most(180)
        .help("The half angle of the launch cone; 180 is every way.");
    f.add("speed", &Emitter::speed, "1").unit("m/s").help("Of the launch.");
    f.add("velocity", &Emitter::velocity, "[0, 0, 0]")
        .unit("m/s")
        .help("Added to the launch, in the emitter's frame.");
    f.add("inherit_velocity", &Emitter::inherit_velocity, "0")
        .help("The share of the emitter's own velocity that is added.");

    f.add("mass", &Emitter::mass, "1").unit("kg").above(0).help("A heavier particle yields less to a force.");
    f.add("pinned", &Emitter::pinned, "false")
        .help("While this holds, a particle ignores forces and colliders, and keeps its velocity.");
    f.add("forces", &Emitter::forces, "[]").help("What moves the particles.");
    f.add("colliders", &Emitter::colliders, "[]").help("What they bounce off.");
    f.add("events", &Emitter::events, "[]").help("What they give birth to.");

    f.add("size", &Emitter::size, "0.1").unit("m").at_least(0).help("The full width, or `[width, height]`.");
    f.add("color", &Emitter::color, R"("#ffffff")").help("Multiplies the texture.");
    f.add("rotation", &Emitter::rotation, "0").unit("°").help("Anticlockwise on the screen.");
    f.add("spin", &Emitter::spin, "0").unit("°/s").help("Adds up to more rotation.");
    f.add("offset", &Emitter::offset, "[0, 0, 0]")
        .unit("m")
        .help("Added to the position when drawn; forces do not see it.");
    f.add("render", &Emitter::render, R"("billboard")").help("How it is drawn; `[]` for not at all.");
}

void Emitter::check(Diagnostics& diagnostics) const {
    if (name && name->empty())
        diagnostics.report(Code::bad_name, location_of("name"), "the emitter's name is empty",
                           "Give it one, or leave the key out.");
    if (loop && !duration)
        diagnostics.report(Code::no_effect, location_of("loop"),
                           "an emitter that never ends has nothing to loop", R"(Give it a "duration".)");
    if (loop && duration && *duration < limits::min_period)
        diagnostics.report(Code::out_of_range, location_of("duration"), "this is too short to loop",
                           fmt::format(R"(Make it at least {} s, or remove "loop".)", limits::min_period));
    for (const Burst& burst : bursts)
        if (duration && burst.time > *duration)
            diagnostics.report(Code::no_effect, burst.location_of("time"),
                               "this burst comes after the emitter has ended",
                               fmt::format(R"(Move it to within {} s, or lengthen "duration".)", *duration));
}

} // namespace mote
