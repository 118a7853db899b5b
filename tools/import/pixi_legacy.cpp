#include "format/text.hpp"
#include "import/pixi.hpp"

#include <algorithm>

// Reads the legacy config format, from before particle-emitter 5. Where version 4 and version 5's
// upgradeConfig() disagree, this follows version 4.
namespace mote::importing::pixi {
namespace {

// The multiplier may be next to its curve or inside it. A multiplier of 0 is ignored.
ScaledCurve read_scaled_curve(const SourceField& root, const char* key, const char* multiplier,
                              double default_value) {
    const SourceField curve = root[key];
    const double inner = curve.is(Json::Kind::object) ? curve[multiplier].number() : 0;
    const double outer = root[multiplier].number();
    return {Curve::read_numbers(curve, default_value), RandomRange::between(outer != 0   ? outer
                                                                            : inner != 0 ? inner
                                                                                         : 1,
                                                                            1)};
}

Spawn read_legacy_spawn(const SourceField& root) {
    const SourceField type = root["spawnType"], rectangle = root["spawnRect"], circle = root["spawnCircle"],
                      polygon = root["spawnPolygon"], spacing = root["particleSpacing"],
                      start = root["angleStart"];
    // The editor also saves the settings of the unselected spawn types.
    for (const SourceField& field : {rectangle, circle, polygon})
        field.ignore();

    const std::string name = type.text();
    if (name == "rect")
        return Spawn::read_rectangle(rectangle.required());
    if (name == "polygonalChain")
        return Spawn::read_chains(polygon.required());
    if (name == "circle" || name == "ring")
        return {.kind = Spawn::Kind::ring,
                .centre = Point::read(circle.required()),
                .radius =
                    RandomRange::between(name == "ring" ? circle["minR"].number() : 0, circle["r"].number()),
                .affects_rotation = name == "ring"};
    if (name == "burst")
        return {.kind = Spawn::Kind::burst, .start = start.number(), .spacing = spacing.number()};
    if (!name.empty() && name != "point")
        type.warn("is " + in_quotes(name) + ", which is unknown and counts as a point",
                  suggest(name, {"point", "rect", "circle", "ring", "burst", "polygonalChain"}));
    return {};
}

} // namespace

Emitter read_legacy(const SourceField& root) {
    Emitter emitter;
    emitter.spawn = read_legacy_spawn(root);
    const RandomRange start_rotation = read_range(root["startRotation"]);
    if (emitter.spawn.kind != Spawn::Kind::burst)
        emitter.heading_terms.push_back(start_rotation);

    emitter.speed = read_scaled_curve(root, "speed", "minimumSpeedMultiplier", 0);
    const Point acceleration = Point::read(root["acceleration"]);
    const double speed_limit = root["maxSpeed"].number();
    const bool accelerates = acceleration.x != 0 || acceleration.y != 0;
    if (accelerates)
        emitter.speed.curve = Curve::constant(emitter.speed.curve.keys[0].value);
    if (const SourceField extra = root["extraData"]; extra.is(Json::Kind::object) && extra["path"]) {
        emitter.path = extra["path"];
    } else if (accelerates) {
        emitter.acceleration = acceleration;
        emitter.speed_limit = speed_limit;
    }

    emitter.spin = read_range(root["rotationSpeed"]);
    emitter.spin_acceleration = root["rotationAcceleration"].number();
    const bool is_at_rest = std::ranges::all_of(
        emitter.speed.curve.keys, [](const FittedCurve::Key& key) { return key.value[0] == 0; });
    if (root["noRotation"].flag() && !start_rotation.is_zero()) {
        emitter.fixed_rotation = 0;
    } else if (emitter.spin.is_zero() && emitter.spin_acceleration == 0) {
        emitter.faces_velocity = accelerates && !emitter.path;
        if (is_at_rest)
            emitter.fixed_rotation = 0;
    }

    emitter.scale = read_scaled_curve(root, "scale", "minimumScaleMultiplier", 1);
    emitter.alpha = Curve::read_numbers(root["alpha"], 1);
    emitter.color = Curve::read_colors(root["color"]);
    emitter.blend = read_blend(root["blendMode"]);
    emitter.is_ordered = root["orderedArt"].flag();
    return emitter;
}

} // namespace mote::importing::pixi
