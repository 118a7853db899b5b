#pragma once

#include "support/gl_harness.hpp"

namespace mote::test {

// Checks that two players have the same particles at `time`. `tolerance` is in metres.
inline void check_same_particles(Player& expected, Player& actual, double time, double tolerance) {
    expected.seek(time);
    actual.seek(time);
    for (size_t emitter = 0; emitter < expected.program().emitters.size(); ++emitter) {
        const auto a = expected.particles(emitter), b = actual.particles(emitter);
        REQUIRE(!a.empty());
        REQUIRE(a.size() == b.size());
        CHECK(expected.particle_counts(emitter).alive == actual.particle_counts(emitter).alive);
        CHECK(expected.particle_counts(emitter).dropped == actual.particle_counts(emitter).dropped);
        for (size_t i = 0; i < a.size(); ++i) {
            REQUIRE(a[i].id == b[i].id);
            REQUIRE(position(b[i]) == near(position(a[i]), tolerance));
        }
    }
    check_gl_errors();
}

} // namespace mote::test
