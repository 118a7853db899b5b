#include "effect/event.hpp"

#include "format/limits.hpp"

namespace mote {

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
        .at_least(limits::shortest_period)
        .help("Of the particle's life between two `interval` events.");
    f.add("inherit_velocity", &Event::inherit_velocity, "0")
        .help("The share of the particle's velocity that they get, on top of their emitter's own "
              "`inherit_velocity`.");
    f.add("inherit_color", &Event::inherit_color, "false")
        .help("Multiplies their colour by the particle's, without its alpha.");
}

void Event::check(Diagnostics& diagnostics) const {
    if (has("interval") && on != Trigger::interval)
        diagnostics.report(Code::no_effect, place_of("interval"), "only an interval event has an interval",
                           R"(Remove it, or write "on": "interval".)");
}

} // namespace mote
