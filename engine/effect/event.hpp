#pragma once

#include "format/codecs.hpp"

namespace mote {

enum class Trigger { birth, death, collision, interval };
inline std::vector<std::string> choices(Trigger /*tag*/) {
    return {"birth", "death", "collision", "interval"};
}

struct Event : Object {
    Trigger on = Trigger::death;
    std::string emitter;
    NumberValue count, inherit_velocity;
    double interval = 0;
    bool inherit_color = false;

    static void describe(Fields<Event>& f);
    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
