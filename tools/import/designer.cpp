#include "import/designer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace designer {
namespace {

// The runtimes emit once a frame, which decides what a very short or very fast emitter gives.
constexpr double frames_per_second = 60;

void write_emission(const Field& root, bool is_starling, Span lifetime, Draft& emitter) {
    const double pool = std::floor(root["maxParticles"].required().number(1));
    if (pool < 1)
        root["maxParticles"].fail(Code::out_of_range, "is below 1", "Give the number of particles.");
    if (lifetime.high <= 0)
        root["particleLifespan"].warn("is never above 0, so no particle is seen", "Lengthen it.");

    // With a mean life of 0, cocos2d fills every free place in each frame.
    const double mean_life = std::max((lifetime.low + lifetime.high) / 2, is_starling ? 0.01 : 1e-9);
    const double stated_rate = root["emissionRate"].number();
    const double rate = stated_rate > 0 ? stated_rate : (is_starling ? pool - 1 : pool) / mean_life;
    const bool floods = rate > pool * frames_per_second;

    const double duration = root["duration"].number(-1);
    const bool is_endless = is_starling ? duration < 0 : duration == -1;
    const bool is_one_frame = !is_endless && duration * frames_per_second < 1;
    const double at_once =
        floods ? pool : (is_starling ? 1 : 0) + (is_one_frame ? std::floor(rate / frames_per_second) : 0);
    if (!is_endless && at_once == 0 && (is_one_frame || rate * duration < 1))
        root["duration"].warn("is too short for a birth, so nothing is emitted, as in cocos2d",
                              "Lengthen it, or make it -1 for no end.");

    const double emitting = is_endless ? lifetime.high : std::min(lifetime.high, duration);
    const bool may_fill = !is_one_frame && rate * emitting + at_once > pool + 1e-6;
    emitter.set("capacity", may_fill ? Draft(pool) : Draft());
    if (!is_one_frame) {
        emitter.set("duration", is_endless ? Draft() : Draft(duration));
        emitter.set("rate", Draft(std::min(rate, pool * frames_per_second)).unless(0));
    }
    emitter.set("bursts", at_once > 0 ? Draft::list({Draft::object({{"count", at_once}})}) : Draft());
}

class MotionWriter {
public:
    MotionWriter(const Job& job, bool is_starling) : job_(job), root_(job.root), is_starling_(is_starling) {
        const Field flipped = root_["yCoordFlipped"];
        const double flip = flipped.number(is_starling ? -1 : 1);
        if (std::abs(flip) != 1 && !is_starling)
            flipped.warn("is neither 1 nor -1, and counts as 1", "Make it one of those.");
        else if (flip == -1 && !is_starling && job.is_json)
            flipped.warn("reverses X and Y, as in cocos2d-x. Solar2D reverses only Y",
                         "For a file of Solar2D, negate the X of the result's direction and gravity.");
        up_ = is_starling && flip != 1 ? -1 : 1;
        flip_ = !is_starling && flip == -1 ? -1 : 1;
        angle_ = read_varied(root_, "angle") * up_;

        const Field type = root_["emitterType"];
        orbits_ = type.number() == 1;
        if (!orbits_ && type.number() != 0)
            type.fail(Code::out_of_range, "is not a known mode", "Make it 0 for gravity, or 1 for radius.");
        faces_launch_ = root_["rotationIsDir"].flag() && !orbits_;
        // Each mode ignores the fields of the other, where Particle2dx leaves text such as __speed__.
        for (const char* key :
             {"speed", "speedVariance", "gravityx", "gravityy", "radialAcceleration", "radialAccelVariance",
              "tangentialAcceleration", "tangentialAccelVariance", "sourcePositionVariancex",
              "sourcePositionVariancey", "maxRadius", "maxRadiusVariance", "minRadius", "minRadiusVariance",
              "rotatePerSecond", "rotatePerSecondVariance"})
            root_[key].ignore();
        root_["configName"].ignore();
    }

    Draft shape() const {
        const auto side = [&](const char* key) { return job_.metres(2 * std::abs(root_[key].number())); };
        return orbits_ ? Draft()
                       : rectangle_shape(side("sourcePositionVariancex"), side("sourcePositionVariancey"));
    }

    void write_motion(Draft& emitter) const {
        if (orbits_)
            emitter.set("speed", 0).set("offset", orbit());
        else
            write_flight(emitter);
    }

    // Positive angles are clockwise in all of the runtimes.
    Draft rotation() const {
        const Span start = read_varied(root_, "rotationStart") * -1,
                   end = read_varied(root_, "rotationEnd") * -1;
        if (!faces_launch_)
            return ramp(start.draft(), end.draft(), !start.is_fixed());

        const Span speed = launch_speed();
        const std::string backward = speed.low >= 0 ? "0"
                                     : speed.high <= 0
                                         ? "180"
                                         : "(" + speed.expression(speed_key) + " < 0 ? 180 : 0)";
        const std::string turn = start.is_fixed()
                                     ? (end + -start.low).expression()
                                     : "(" + sum_of({end.expression(), (start * -1).expression()}) + ")";
        return value_of(sum_of({speed.is_zero() ? "0" : heading(0), backward, turn + " * life"}));
    }

private:
    static constexpr const char* speed_key = "id, 1";

    Span launch_speed() const { return job_.metres(read_varied(root_, "speed")); }
    std::string heading(double more) const {
        return (angle_.unwound() + more).expression(faces_launch_ ? "id" : "");
    }

    // In this mode a flip reverses each step, which is to reverse the launch and all accelerations.
    void write_flight(Draft& emitter) const {
        const Span speed = launch_speed();
        if (!speed.is_zero())
            emitter.set("direction", direction_of(heading(flip_ < 0 ? 180 : 0)).unless(flat(0, 1)));
        const bool is_shared = faces_launch_ && speed.low < 0 && speed.high > 0;
        emitter.set("speed", is_shared ? Draft(speed.expression(speed_key)) : speed.draft().unless(1));

        std::vector<Draft> forces{gravity_force(job_.metres(root_["gravityx"].number()) * flip_,
                                                job_.metres(root_["gravityy"].number()) * flip_ * up_)};
        const auto acceleration = [&](const std::string& kind) {
            return job_.metres(read_variance(root_[kind + "Acceleration"], root_[kind + "AccelVariance"])) *
                   flip_;
        };
        if (const Span inward = acceleration("radial") * -1; !inward.is_zero())
            forces.push_back(Draft::object(
                {{"type", "attractor"}, {"strength", inward.draft()}, {"falloff", 0}, {"softening", 0}}));
        if (const Span around = acceleration("tangential") * up_; !around.is_zero())
            forces.push_back(Draft::object({{"type", "vortex"},
                                            {"axis", Draft::list({0, 0, 1})},
                                            {"strength", around.draft()},
                                            {"softening", 0}}));
        emitter.set("forces", Draft::list(forces).unless(Draft::list({})));
    }

    // In this mode a flip mirrors Y. A particle lies opposite its angle.
    Draft orbit() const {
        // cocos2d-x reads these three as whole numbers from a file of Particle Designer 2.
        const bool truncates = !is_starling_ && !root_["configName"].text().empty();
        const auto mean_of = [&](const std::string& key) {
            return truncates ? std::trunc(root_[key].number()) : root_[key].number();
        };
        const auto read = [&](const std::string& key) {
            const double variance = root_[key + "Variance"].number();
            return Span::between(-variance, variance) + mean_of(key);
        };
        const Span start = job_.metres(read("maxRadius")), end = job_.metres(read("minRadius"));
        const bool keeps_radius = (!is_starling_ && mean_of("minRadius") == -1) ||
                                  (start.is_fixed() && start.expression() == end.expression());
        return fmt::format("polar({}, {})",
                           sum_of({(angle_ * flip_ + 180).unwound().expression(),
                                   (read("rotatePerSecond") * (up_ * flip_)).expression() + " * age"}),
                           keeps_radius
                               ? start.expression()
                               : fmt::format("mix({}, {}, life)", start.expression(), end.expression()));
    }

    const Job& job_;
    const Field& root_;
    bool is_starling_, orbits_, faces_launch_;
    double up_;   // -1 if the file's Y is down.
    double flip_; // cocos2d's yCoordFlipped.
    Span angle_;
};

// Returns a remark on where the emitter stood on the editor's canvas, which is no part of the effect.
std::string note_placement(const Field& root) {
    for (const char* key : {"positionType", "absolutePosition"})
        if (root[key].flag())
            root[key].warn("is not imported: the particles stay behind when the emitter moves",
                           R"(To carry them along, add "space": "local" to the result.)");
    const double x = root["sourcePositionx"].number(), y = root["sourcePositiony"].number();
    return x == 0 && y == 0 ? ""
                            : fmt::format(" Its sourcePosition, ({}, {}), is the origin here.",
                                          short_number(x), short_number(y));
}

} // namespace
} // namespace designer

Translation translate_designer(const Job& job, bool is_starling) {
    Translation out{.remark = designer::note_placement(job.root)};
    const Span lifetime = designer::read_varied(job.root, "particleLifespan");
    designer::write_emission(job.root, is_starling, lifetime, out.emitter);
    const designer::MotionWriter motion(job, is_starling);
    out.emitter.set("shape", motion.shape());
    out.emitter.set("lifetime", lifetime.low < 0 ? value_of(designer::at_least(lifetime, 0))
                                                 : lifetime.draft().unless(1));
    motion.write_motion(out.emitter);
    designer::write_looks(job, is_starling, out);
    out.emitter.set("rotation", motion.rotation().unless(0));
    return out;
}

} // namespace mote::importing
