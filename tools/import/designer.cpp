#include "import/designer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace designer {
namespace {

// The runtimes emit once per frame, so the frame rate decides the output of a very short or very fast
// emitter.
constexpr double frames_per_second = 60;

void write_emission(const SourceField& root, bool is_starling, RandomRange lifetime, JsonValue& emitter) {
    const double max_particles = std::floor(root["maxParticles"].required().number(1));
    if (max_particles < 1)
        root["maxParticles"].fail(Code::out_of_range, "is below 1", "Give the number of particles.");
    if (lifetime.high <= 0)
        root["particleLifespan"].warn("is never above 0, so no particle is seen", "Lengthen it.");

    // With a mean lifetime of 0, cocos2d fills every free slot of the pool in each frame.
    const double mean_lifetime = std::max((lifetime.low + lifetime.high) / 2, is_starling ? 0.01 : 1e-9);
    const double explicit_rate = root["emissionRate"].number();
    const double rate =
        explicit_rate > 0 ? explicit_rate : (is_starling ? max_particles - 1 : max_particles) / mean_lifetime;
    const bool fills_pool_at_once = rate > max_particles * frames_per_second;

    const double duration = root["duration"].number(-1);
    const bool is_endless = is_starling ? duration < 0 : duration == -1;
    const bool is_one_frame = !is_endless && duration * frames_per_second < 1;
    const double burst_count =
        fills_pool_at_once
            ? max_particles
            : (is_starling ? 1 : 0) + (is_one_frame ? std::floor(rate / frames_per_second) : 0);
    if (!is_endless && burst_count == 0 && (is_one_frame || rate * duration < 1))
        root["duration"].warn("is too short to spawn a particle, so nothing is emitted, as in cocos2d",
                              "Lengthen it, or set it to -1 to emit forever.");

    const double fill_time = is_endless ? lifetime.high : std::min(lifetime.high, duration);
    const bool may_fill = !is_one_frame && rate * fill_time + burst_count > max_particles + 1e-6;
    emitter.set("capacity", may_fill ? JsonValue(max_particles) : JsonValue());
    if (!is_one_frame) {
        emitter.set("duration", is_endless ? JsonValue() : JsonValue(duration));
        emitter.set("rate", JsonValue(std::min(rate, max_particles * frames_per_second)).unless_default(0));
    }
    emitter.set("bursts", burst_count > 0 ? JsonValue::list({JsonValue::object({{"count", burst_count}})})
                                          : JsonValue());
}

class MotionWriter {
public:
    MotionWriter(const ConverterInput& input, bool is_starling)
        : input_(input), root_(input.root), is_starling_(is_starling) {
        const SourceField flipped = root_["yCoordFlipped"];
        const double flip = flipped.number(is_starling ? -1 : 1);
        if (std::abs(flip) != 1 && !is_starling)
            flipped.warn("is neither 1 nor -1, and counts as 1", "Set it to 1 or -1.");
        else if (flip == -1 && !is_starling && input.is_json)
            flipped.warn("reverses X and Y, as in cocos2d-x. Solar2D reverses only Y",
                         "For a Solar2D file, negate the X of the result's direction and gravity.");
        y_sign_ = is_starling && flip != 1 ? -1 : 1;
        flip_ = !is_starling && flip == -1 ? -1 : 1;
        angle_ = read_with_variance(root_, "angle") * y_sign_;

        const SourceField type = root_["emitterType"];
        is_radius_mode_ = type.number() == 1;
        if (!is_radius_mode_ && type.number() != 0)
            type.fail(Code::out_of_range, "is not a known mode", "Make it 0 for gravity, or 1 for radius.");
        aligns_to_direction_ = root_["rotationIsDir"].flag() && !is_radius_mode_;
        // Each mode ignores the other mode's fields, where the Particle2dx editor leaves placeholders such as
        // __speed__.
        for (const char* key :
             {"speed", "speedVariance", "gravityx", "gravityy", "radialAcceleration", "radialAccelVariance",
              "tangentialAcceleration", "tangentialAccelVariance", "sourcePositionVariancex",
              "sourcePositionVariancey", "maxRadius", "maxRadiusVariance", "minRadius", "minRadiusVariance",
              "rotatePerSecond", "rotatePerSecondVariance"})
            root_[key].ignore();
        root_["configName"].ignore();
    }

    JsonValue shape() const {
        const auto box_side = [&](const char* key) {
            return input_.metres(2 * std::abs(root_[key].number()));
        };
        return is_radius_mode_ ? JsonValue()
                               : rectangle_shape(box_side("sourcePositionVariancex"),
                                                 box_side("sourcePositionVariancey"));
    }

    void write_motion(JsonValue& emitter) const {
        if (is_radius_mode_)
            emitter.set("speed", 0).set("offset", radius_mode_offset());
        else
            write_gravity_mode(emitter);
    }

    // Positive angles are clockwise in all of the runtimes.
    JsonValue rotation() const {
        const RandomRange start = read_with_variance(root_, "rotationStart") * -1,
                          end = read_with_variance(root_, "rotationEnd") * -1;
        if (!aligns_to_direction_)
            return linear_curve(start.to_json(), end.to_json(), !start.is_fixed());

        const RandomRange speed = initial_speed();
        const std::string reversal = speed.low >= 0 ? "0"
                                     : speed.high <= 0
                                         ? "180"
                                         : "(" + speed.expression(speed_key) + " < 0 ? 180 : 0)";
        const std::string total_rotation =
            start.is_fixed() ? (end + -start.low).expression()
                             : "(" + sum_expression({end.expression(), (start * -1).expression()}) + ")";
        return number_or_expression(
            sum_expression({speed.is_zero() ? "0" : heading(0), reversal, total_rotation + " * life"}));
    }

private:
    static constexpr const char* speed_key = "id, 1";

    RandomRange initial_speed() const { return input_.metres(read_with_variance(root_, "speed")); }
    std::string heading(double offset) const {
        return (angle_.wrapped_degrees() + offset).expression(aligns_to_direction_ ? "id" : "");
    }

    // Gravity mode. yCoordFlipped negates each step's displacement, which equals negating the initial
    // velocity and all accelerations.
    void write_gravity_mode(JsonValue& emitter) const {
        const RandomRange speed = initial_speed();
        if (!speed.is_zero())
            emitter.set("direction",
                        heading_to_direction(heading(flip_ < 0 ? 180 : 0)).unless_default(xy_vector(0, 1)));
        const bool is_shared = aligns_to_direction_ && speed.low < 0 && speed.high > 0;
        emitter.set("speed",
                    is_shared ? JsonValue(speed.expression(speed_key)) : speed.to_json().unless_default(1));

        std::vector<JsonValue> forces{
            gravity_force(input_.metres(root_["gravityx"].number()) * flip_,
                          input_.metres(root_["gravityy"].number()) * flip_ * y_sign_)};
        const auto acceleration = [&](const std::string& kind) {
            return input_.metres(read_variance(root_[kind + "Acceleration"], root_[kind + "AccelVariance"])) *
                   flip_;
        };
        if (const RandomRange inward = acceleration("radial") * -1; !inward.is_zero())
            forces.push_back(JsonValue::object(
                {{"type", "attractor"}, {"strength", inward.to_json()}, {"falloff", 0}, {"softening", 0}}));
        if (const RandomRange tangential = acceleration("tangential") * y_sign_; !tangential.is_zero())
            forces.push_back(JsonValue::object({{"type", "vortex"},
                                                {"axis", JsonValue::list({0, 0, 1})},
                                                {"strength", tangential.to_json()},
                                                {"softening", 0}}));
        emitter.set("forces", JsonValue::list(forces).unless_default(JsonValue::list({})));
    }

    // Radius mode. yCoordFlipped mirrors Y, and a particle's position is opposite to its angle.
    JsonValue radius_mode_offset() const {
        // cocos2d-x truncates the two radii and the rotation rate to integers in a Particle Designer 2 file.
        const bool truncates = !is_starling_ && !root_["configName"].text().empty();
        const auto mean_of = [&](const std::string& key) {
            return truncates ? std::trunc(root_[key].number()) : root_[key].number();
        };
        const auto read = [&](const std::string& key) {
            const double variance = root_[key + "Variance"].number();
            return RandomRange::between(-variance, variance) + mean_of(key);
        };
        const RandomRange start = input_.metres(read("maxRadius")), end = input_.metres(read("minRadius"));
        const bool keeps_radius = (!is_starling_ && mean_of("minRadius") == -1) ||
                                  (start.is_fixed() && start.expression() == end.expression());
        return fmt::format(
            "polar({}, {})",
            sum_expression({(angle_ * flip_ + 180).wrapped_degrees().expression(),
                            (read("rotatePerSecond") * (y_sign_ * flip_)).expression() + " * age"}),
            keeps_radius ? start.expression()
                         : fmt::format("mix({}, {}, life)", start.expression(), end.expression()));
    }

    const ConverterInput& input_;
    const SourceField& root_;
    bool is_starling_, is_radius_mode_, aligns_to_direction_;
    double y_sign_; // -1 if the file's Y is down.
    double flip_;   // cocos2d's yCoordFlipped.
    RandomRange angle_;
};

// Returns a sentence that records the emitter's position on the editor's canvas, which is not imported. Also
// warns about unsupported position types.
std::string describe_placement(const SourceField& root) {
    for (const char* key : {"positionType", "absolutePosition"})
        if (root[key].flag())
            root[key].warn("is not imported: the particles stay behind when the emitter moves",
                           R"(To make them follow it, add "space": "local" to the result.)");
    const double x = root["sourcePositionx"].number(), y = root["sourcePositiony"].number();
    return x == 0 && y == 0 ? ""
                            : fmt::format(" Its sourcePosition, ({}, {}), is the origin here.",
                                          format_number(x), format_number(y));
}

} // namespace
} // namespace designer

ConvertedEmitter convert_designer(const ConverterInput& input, bool is_starling) {
    ConvertedEmitter out{.description_suffix = designer::describe_placement(input.root)};
    const RandomRange lifetime = designer::read_with_variance(input.root, "particleLifespan");
    designer::write_emission(input.root, is_starling, lifetime, out.emitter);
    const designer::MotionWriter motion(input, is_starling);
    out.emitter.set("shape", motion.shape());
    out.emitter.set("lifetime", lifetime.low < 0 ? number_or_expression(designer::at_least(lifetime, 0))
                                                 : lifetime.to_json().unless_default(1));
    motion.write_motion(out.emitter);
    designer::write_appearance(input, is_starling, out);
    out.emitter.set("rotation", motion.rotation().unless_default(0));
    return out;
}

} // namespace mote::importing
