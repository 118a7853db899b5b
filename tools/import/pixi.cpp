#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

// Converts a PixiJS emitter. Mote's Y is up, so every y coordinate and every angle is negated.
namespace mote::importing {
namespace pixi {
namespace {

// The random() keys of the values that several fields of one particle share.
constexpr const char *scale_key = "id, 1", *spawn_angle_key = "id, 2";
std::string rotation_key(size_t angle) { return angle == 0 ? "id" : fmt::format("id, {}", angle + 2); }

// Returns a uniformly random point on the polygonal chains: a curve over arc length, which jumps between
// chains.
JsonValue point_on_chains(const ConverterInput& input, const Spawn& spawn) {
    std::vector<JsonValue> keys;
    double length = 0;
    for (const std::vector<Point>& chain : spawn.chains) {
        for (size_t i = 0; i < chain.size(); ++i) {
            length +=
                i == 0 ? 0
                       : input.metres(std::hypot(chain[i].x - chain[i - 1].x, chain[i].y - chain[i - 1].y));
            keys.push_back(
                JsonValue::list({length, xy_vector(input.metres(chain[i].x), -input.metres(chain[i].y))}));
        }
    }
    return keys.empty() ? JsonValue()
                        : JsonValue::object(
                              {{"curve", JsonValue::list(keys)}, {"over", RandomRange{0, length}.to_json()}});
}

class EmitterWriter {
public:
    EmitterWriter(const ConverterInput& input, const Emitter& source, bool is_legacy)
        : input_(input), source_(source),
          speed_(fit_number([&](double life) { return source.speed.curve.at(life, source.ease); })) {
        const Point origin = Point::read(input.root["pos"]), centre = source.spawn.centre;
        JsonValue& emitter = out_.emitter;
        emitter.set("position",
                    xy_vector(input.metres(origin.x + centre.x), -input.metres(origin.y + centre.y))
                        .unless_default(xy_vector(0, 0)));
        const Emission waves = write_emission(input.root, is_legacy, emitter);
        index_ = waves.index;
        emitter.set("shape", shape()).set("lifetime", waves.lifetime.unless_default(1));
        write_motion();
        const JsonValue flipbook = write_texture(input, source, out_);
        emitter.set("size", size().unless_default(0.1)).set("color", color().unless_default("#ffffff"));
        write_rotation();
        emitter.set("offset", path_offset());
        write_render(flipbook);
    }

    ConvertedEmitter take() { return std::move(out_); }

private:
    bool has_speed() const {
        return !source_.speed.factor.is_zero() && !(speed_.is_constant() && speed_.keys[0].value[0] == 0);
    }
    bool rotates_to_heading() const { return !source_.fixed_rotation && !source_.faces_velocity; }

    // Whether the speed stays positive until the end of life, so that the velocity's direction is always the
    // heading.
    bool never_stops() const {
        return source_.speed.factor.low >= 0 &&
               std::ranges::all_of(speed_.keys, [](const FittedCurve::Key& key) {
                   return key.value[0] > 1e-6 || (key.time == 1 && key.value[0] >= 0);
               });
    }

    // Returns the part of the heading that depends on the spawn position.
    std::string spawn_angle() const {
        const Spawn& spawn = source_.spawn;
        const bool is_burst = spawn.kind == Spawn::Kind::burst;
        if (is_burst && spawn.spacing != 0)
            return sum_expression({format_number(-spawn.start),
                                   index_ == "0" ? "0" : format_number(-spawn.spacing) + " * " + index_});
        return is_burst || spawn.affects_rotation ? RandomRange{0, 360}.expression(spawn_angle_key) : "0";
    }

    std::string heading(double offset = 0) const {
        const bool is_shared = (rotates_to_heading() && has_speed()) || source_.path;
        double fixed_part = 0;
        std::vector<RandomRange> random_parts;
        for (const RandomRange angle : source_.heading_terms) {
            if (angle.is_fixed())
                fixed_part -= angle.low;
            else
                random_parts.push_back(angle * -1);
        }
        if (random_parts.empty())
            random_parts.emplace_back();
        std::vector<std::string> terms{spawn_angle()};
        if (const std::optional<double> fixed = parse_number(terms[0])) {
            fixed_part += *fixed;
            terms.clear();
        }
        random_parts[0] = (random_parts[0] + fixed_part).wrapped_degrees() + offset;
        for (size_t i = 0; i < random_parts.size(); ++i)
            terms.push_back(random_parts[i].expression(is_shared ? rotation_key(i) : ""));
        return sum_expression(terms);
    }

    JsonValue shape() const {
        const Spawn& spawn = source_.spawn;
        const auto point = [](const JsonValue& position) {
            return position.is_absent() ? JsonValue()
                                        : JsonValue::object({{"type", "point"}, {"position", position}});
        };
        const RandomRange radius = input_.metres(spawn.radius);
        if (spawn.kind == Spawn::Kind::rectangle)
            return rectangle_shape(input_.metres(spawn.size.x), input_.metres(spawn.size.y));
        if (spawn.kind == Spawn::Kind::chains)
            return point(point_on_chains(input_, spawn));
        if (radius.is_zero())
            return {};
        // A random radius is uniform in distance rather than in area, as in PixiJS.
        if (spawn.kind == Spawn::Kind::ring && !spawn.affects_rotation && radius.low >= 0)
            return JsonValue::object(
                {{"type", "ring"}, {"radius", radius.to_json()}, {"normal", JsonValue::list({0, 0, 1})}});
        const bool has_angle = spawn.affects_rotation || spawn.kind == Spawn::Kind::burst;
        return point(
            fmt::format("polar({}, {})", has_angle ? spawn_angle() : "random(0, 360)", radius.expression()));
    }

    // Scales a curve by a factor. One random number per particle blends between the smallest and largest
    // curve.
    static JsonValue scale_curve(const FittedCurve& curve, RandomRange factor) {
        if (curve.is_constant())
            return (factor * curve.keys[0].value[0]).to_json();
        return factor.is_fixed() ? curve.to_scaled_json(factor.low)
                                 : JsonValue::object({{"min", curve.to_scaled_json(factor.low)},
                                                      {"max", curve.to_scaled_json(factor.high)}});
    }

    void write_motion() {
        const JsonValue direction = has_speed() ? heading_to_direction(heading()) : JsonValue();
        const JsonValue speed = scale_curve(speed_, input_.metres(source_.speed.factor));
        std::vector<JsonValue> forces{
            gravity_force(input_.metres(source_.acceleration.x), -input_.metres(source_.acceleration.y))};
        if (source_.speed_limit > 0)
            forces.push_back(
                JsonValue::object({{"type", "speed_limit"}, {"max", input_.metres(source_.speed_limit)}}));

        if (speed_.is_constant() || !has_speed()) {
            out_.emitter.set("direction", direction.unless_default(xy_vector(0, 1)))
                .set("speed", speed.unless_default(1));
        } else {
            forces.push_back(JsonValue::object({{"type", "set_speed"}, {"speed", speed}}));
            if (never_stops())
                out_.emitter.set("direction", direction.unless_default(xy_vector(0, 1)));
            else
                forces.back().set("direction", direction);
        }
        out_.emitter.set("forces", JsonValue::list(forces).unless_default(JsonValue::list({})));
    }

    // The particle moves straight along the path's x axis, and "offset" adds the path's y.
    JsonValue path_offset() const {
        if (!source_.path)
            return {};
        const std::string distance_moved = never_stops()
                                               ? "distance(position, birth_position)"
                                               : "dot(position - birth_position, polar(" + heading() + "))";
        const std::string scale = format_number(input_.pixels_per_metre);
        const std::optional<std::string> y =
            translate_path(*source_.path, fmt::format("({} * {})", scale, distance_moved));
        return y ? JsonValue(fmt::format("polar({}, ({}) / {})", heading(-90), *y, scale)) : JsonValue();
    }

    JsonValue size() const {
        bool is_mirrored = source_.scale.factor.low < 0;
        const FittedCurve scale = fit_number([&](double life) {
            CurveSample sample = source_.scale.curve.at(life, source_.ease);
            is_mirrored |= sample.value[0] < -1e-9;
            return CurveSample{{std::abs(sample.value[0])},
                               sample.segment * 2 + (sample.value[0] < 0 ? 1 : 0)};
        });
        if (is_mirrored)
            input_.root.warn("has a \"scale\" below 0, which is imported as a positive size, so the sprite "
                             "is not mirrored",
                             "Add 180 to the result's \"rotation\" if the difference is visible.");
        const RandomRange factor = source_.scale.factor;
        const RandomRange width =
            input_.metres(factor.high <= 0 ? factor * -1
                                           : RandomRange{std::max(factor.low, 0.0), factor.high}) *
            out_.texture.width;
        const double height_ratio = out_.texture.height / out_.texture.width;
        if (height_ratio == 1)
            return scale_curve(scale, width);
        // A {min, max} range of pairs would randomise the width and the height independently.
        return scale.to_json([&](const ChannelValues& value) {
            return sprite_size((width * value[0]).expression(scale.is_constant() ? "" : scale_key),
                               height_ratio);
        });
    }

    JsonValue color() const {
        return fit_color([&](double life) {
            const CurveSample tint = source_.color.at(life, source_.ease),
                              alpha = source_.alpha.at(life, source_.ease);
            return CurveSample{{tint.value[0], tint.value[1], tint.value[2], alpha.value[0]},
                               tint.segment << 32U | alpha.segment};
        });
    }

    void write_rotation() {
        JsonValue& emitter = out_.emitter;
        // A velocity-facing billboard points its top along the velocity, while a PixiJS sprite points its
        // right side.
        if (source_.faces_velocity) {
            emitter.set("rotation", 90);
            return;
        }
        emitter.set("rotation", (rotates_to_heading() ? number_or_expression(heading())
                                                      : JsonValue(-*source_.fixed_rotation))
                                    .unless_default(0));
        const RandomRange spin = source_.spin * -1;
        emitter.set("spin", source_.spin_acceleration == 0
                                ? spin.to_json().unless_default(0)
                                : sum_expression({spin.expression(),
                                                  format_number(-source_.spin_acceleration) + " * age"}));
    }

    void write_render(const JsonValue& flipbook) {
        const bool is_alpha_blended = source_.blend == "alpha",
                   adds_at_back = input_.root["addAtBack"].flag();
        out_.render = {
            {"flipbook", flipbook},
            {"facing", source_.faces_velocity ? JsonValue("velocity") : JsonValue()},
            {"blend", JsonValue(source_.blend).unless_default("alpha")},
            {"sort", is_alpha_blended && !adds_at_back ? JsonValue::flag(false) : JsonValue()},
            {"sort_by", is_alpha_blended && adds_at_back ? JsonValue("reverse_age") : JsonValue()}};
    }

    const ConverterInput& input_;
    const Emitter& source_;
    FittedCurve speed_;
    std::string index_;
    ConvertedEmitter out_;
};

} // namespace
} // namespace pixi

ConvertedEmitter convert_pixi(const ConverterInput& input, bool has_behaviors) {
    pixi::Emitter source = has_behaviors ? pixi::read_behaviors(input.root) : pixi::read_legacy(input.root);
    source.ease = pixi::Ease::read(input.root["ease"]);
    input.root["autoUpdate"].ignore();
    if (const SourceField angle = input.root["angle"]) {
        angle.warn("is not imported: it is a legacy key, which particle-emitter 4 and 5 ignore",
                   has_behaviors ? R"(Remove it, or use a "rotationStatic" behaviour.)"
                                 : R"(Remove it, or use "startRotation".)");
        angle.ignore();
    }
    if (!input.root["emit"].flag(true))
        input.root["emit"].warn("is false, but the result emits from the start",
                                "Start the effect when your game would switch it on.");
    return pixi::EmitterWriter(input, source, !has_behaviors).take();
}

} // namespace mote::importing
