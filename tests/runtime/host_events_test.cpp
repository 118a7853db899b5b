#include "support/harness.hpp"

#include <cmath>

namespace mote::test {
namespace {

std::vector<HostEvent> events_until(Player& player, double time, double frame = 1.0 / 45) {
    std::vector<HostEvent> events;
    do {
        player.play(std::min(frame, time - player.time()));
        CHECK(player.take_events(events, true) == 0);
        CHECK((events.empty() || events.back().time <= player.time() + 1e-6));
    } while (player.time() < time - 1e-9);
    return events;
}

Vec to_vec(const Point& point) { return {point[0], point[1], point[2]}; }

BACKEND_TEST("named events give the exact time, position, velocity and normal, in order", cpu_and_compute) {
    Run run(one_emitter(
        R"("bursts": [{"count": 1, "time": 0.1}], "lifetime": 0.7, "position": [100, 1.25, 0], "speed": 0, "velocity": [2, 0, 0],
        "forces": [{"type": "gravity", "acceleration": [0, -10, 0]}], "colliders": ["plane"],
        "events": [{"on": "death", "name": "d"}, {"on": "collision", "name": "c", "count": 3}, {"on": "interval", "interval": 0.3, "name": "i"}, {"on": "birth", "name": "b"}])"));
    run.player.listen_to_events(true);
    const std::vector<HostEvent> events = events_until(run.player, 2);
    struct Expected {
        uint32_t event;
        double age, y, speed;
    };
    const std::vector<Expected> expected{
        {3, 0, 1.25, 0}, {2, 0.3, 0.8, -3}, {1, 0.5, 0, 2.5}, {2, 0.6, 0.2, 1.5}, {0, 0.7, 0.3, 0.5}};
    REQUIRE(events.size() == expected.size());
    for (size_t i = 0; i < events.size(); ++i) {
        const auto [event, age, y, speed] = expected[i];
        CHECK(events[i].event == event);
        CHECK(events[i].count == (event == 1 ? 3 : 1));
        CHECK(events[i].time == near(0.1 + age, 1e-4));
        CHECK(to_vec(events[i].position) == near(Vec(100 + 2 * age, y, 0), 3e-4));
        CHECK(to_vec(events[i].velocity) == near(Vec(2, speed, 0), 1e-3));
        CHECK(to_vec(events[i].normal) == near(Vec(0, event == 1 ? 1 : 0, 0)));
    }
}

SLOW_BACKEND_TEST("each trigger is reported once, whatever the frame rate, and not for a prewarm or a seek",
                  cpu_and_compute) {
    for (const double frame : {1.0 / 144, 0.21}) {
        Run run(one_emitter(
            R"("rate": 100, "lifetime": 0.5, "events": [{"on": "death", "name": "even", "count": "1 - id % 2"}])",
            R"("prewarm": 1.004)"));
        run.player.listen_to_events(true);
        // The particle n spawns at (n + 1) / 100 - 1.004 seconds.
        const auto check = [&](double until, uint32_t first, size_t count) {
            const std::vector<HostEvent> events = events_until(run.player, until, frame);
            REQUIRE(events.size() == count);
            for (uint32_t i = 0; i < count; ++i)
                CHECK(events[i].particle == first + 2 * i);
        };
        check(1, 50, 50);
        run.player.seek(0.5);
        check(0.6, 100, 5);
        run.player.seek(30);
        check(30.1, 3050, 5);
    }
}

SLOW_BACKEND_TEST("an event with an emitter and a name does both", cpu_and_compute) {
    Run run(
        R"({"emitters": [{"bursts": [{"count": 2}], "lifetime": 0.1, "events": [{"on": "death", "name": "pop", "emitter": "b", "count": 3}]}, {"name": "b"}]})");
    run.player.listen_to_events(true);
    CHECK(events_until(run.player, 0.2).size() == 2);
    CHECK(run.at(0.2, 1).size() == 6);
}

TEST_CASE("an event needs an emitter or a name") {
    const auto codes = [](const std::string& event) {
        return codes_of(one_emitter(R"("rate": 1, "events": [{"on": "death")" + event + "}]"));
    };
    CHECK(codes("") == "missing_key");
    CHECK(codes(R"(, "name": "")") == "bad_name");
    CHECK(codes(R"(, "name": "a", "inherit_color": true)") == "no_effect");
    CHECK(codes(R"(, "name": "a")") == "");
}

} // namespace
} // namespace mote::test
