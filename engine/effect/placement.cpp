#include "effect/placement.hpp"

namespace mote {

void Placement::describe(Fields<Placement>& f) {
    f.title("placed effect", "Another effect file in this one. Its scene is not drawn, and it steps at the "
                             "outermost effect's rate.");
    f.add("file", &Placement::file).required().help("Relative to this file.");
    f.add("name", &Placement::name)
        .help("Its emitters are named `name/emitter`. Left out, it is its place in the list, from 0.");
    f.add("position", &Placement::position, "[0, 0, 0]")
        .unit("m")
        .help("Of its origin; it may vary with time.");
    f.add("orientation", &Placement::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Turns all of it but its gravity and wind.");
    f.add("start", &Placement::start, "0")
        .unit("s")
        .at_least(0)
        .help("When its clock reads 0, counted from the beginning of this effect's prewarm.");
    f.add("parameters", &Placement::parameters, "{}")
        .help("Values for its parameters. They may use this effect's parameters and `time`.");
}

} // namespace mote
