#include "format/text.hpp"
#include "import/pixi.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace mote::importing::pixi {
namespace {

constexpr size_t max_behaviors = 64, max_frames = 1024, max_animations = 64;

// The top-level keys of the legacy format, each with what replaces it.
constexpr std::array<std::pair<const char*, const char*>, 21> legacy_keys{{
    {"alpha", R"(an "alpha" behaviour)"},
    {"color", R"(a "color" behaviour)"},
    {"scale", R"(a "scale" behaviour)"},
    {"minimumScaleMultiplier", R"("minMult" in a "scale" behaviour)"},
    {"speed", R"(a "moveSpeed" behaviour)"},
    {"minimumSpeedMultiplier", R"("minMult" in a "moveSpeed" behaviour)"},
    {"acceleration", R"("accel" in a "moveAcceleration" behaviour)"},
    {"maxSpeed", R"("maxSpeed" in a "moveAcceleration" behaviour)"},
    {"extraData", R"(a "movePath" behaviour for a path)"},
    {"startRotation", R"(a "rotationStatic" behaviour)"},
    {"rotationSpeed", R"("minSpeed" and "maxSpeed" in a "rotation" behaviour)"},
    {"rotationAcceleration", R"("accel" in a "rotation" behaviour)"},
    {"noRotation", R"(a "noRotation" behaviour)"},
    {"blendMode", R"(a "blendMode" behaviour)"},
    {"orderedArt", R"(a "textureOrdered" behaviour)"},
    {"spawnType", R"(a "spawnShape" or "spawnBurst" behaviour)"},
    {"spawnRect", R"(a "spawnShape" behaviour of type "rect")"},
    {"spawnCircle", R"(a "spawnShape" behaviour of type "torus")"},
    {"spawnPolygon", R"(a "spawnShape" behaviour of type "polygonalChain")"},
    {"particleSpacing", R"("spacing" in a "spawnBurst" behaviour)"},
    {"angleStart", R"("start" in a "spawnBurst" behaviour)"},
}};

void warn_if_legacy_key(const SourceField& field, const std::string& replacement) {
    if (!field)
        return;
    field.warn(R"(is not imported: it is a legacy key, which PixiJS ignores in a file with "behaviors")",
               "Remove it, or use " + replacement + ".");
    field.ignore();
}

ScaledCurve read_multiplied(const SourceField& config, const char* key) {
    for (const SourceField& parent : {config, config[key]})
        for (const char* multiplier : {"minimumScaleMultiplier", "minimumSpeedMultiplier"})
            if (parent.is(Json::Kind::object))
                warn_if_legacy_key(parent[multiplier], R"("minMult" in the behaviour's "config")");
    return {Curve::read_numbers(config[key].required(), 1),
            RandomRange::between(config["minMult"].number(1), 1)};
}

ScaledCurve read_static(const SourceField& config, const char* low = "min", const char* high = "max") {
    return {Curve::constant({1}), read_range(config, low, high)};
}

void read_shape(const SourceField& config, Emitter& emitter) {
    const std::string type = config["type"].required().text();
    const SourceField data = config["data"].required();
    if (type == "rect")
        emitter.spawn = Spawn::read_rectangle(data);
    else if (type == "polygonalChain")
        emitter.spawn = Spawn::read_chains(data);
    else if (type == "torus" || type == "circle")
        emitter.spawn = {.kind = Spawn::Kind::ring,
                         .centre = Point::read(data),
                         .radius = read_range(data, "innerRadius", "radius"),
                         .affects_rotation = data["affectRotation"].flag()};
    else if (config["type"])
        config["type"].fail(Code::unknown_choice, "is " + in_quotes(type) + ", which is not a known shape",
                            suggest(type, {"rect", "torus", "circle", "polygonalChain"}));
}

void read_burst(const SourceField& config, Emitter& emitter) {
    const double distance = config["distance"].number();
    emitter.spawn = {.kind = Spawn::Kind::burst,
                     .radius = {distance, distance},
                     .start = config["start"].number(),
                     .spacing = config["spacing"].number()};
}

void read_acceleration(const SourceField& config, Emitter& emitter) {
    emitter.speed = read_static(config, "minStart", "maxStart");
    emitter.acceleration = Point::read(config["accel"]);
    emitter.speed_limit = config["maxSpeed"].number();
    emitter.faces_velocity = config["rotate"].flag();
}

void read_path(const SourceField& config, Emitter& emitter) {
    emitter.speed = read_multiplied(config, "speed");
    emitter.path = config["path"].required();
}

void read_rotation(const SourceField& config, Emitter& emitter) {
    emitter.heading_terms.push_back(read_range(config, "minStart", "maxStart"));
    emitter.spin = read_range(config, "minSpeed", "maxSpeed");
    emitter.spin_acceleration = config["accel"].number();
}

void read_static_textures(const SourceField& config, Emitter& emitter) {
    for (const SourceField& texture : config["textures"].required().items(max_frames))
        emitter.animations.push_back({{{texture}}});
}

void add_animation(const SourceField& field, Emitter& emitter) {
    constexpr double default_fps = 60;
    const SourceField rate = field["framerate"];
    const double fps = rate.is(Json::Kind::string) && rate.text() == "matchLife" ? -1 : rate.number();
    Animation animation{{}, fps != 0 ? fps : default_fps, field["loop"].flag()};
    for (const SourceField& frame : field["textures"].required().items(max_frames)) {
        if (frame.is(Json::Kind::object))
            animation.frames.push_back(
                {frame["texture"].required(), std::max(std::ceil(frame["count"].number(1)), 1.0)});
        else
            animation.frames.push_back({frame});
    }
    if (!animation.frames.empty())
        emitter.animations.push_back(std::move(animation));
}

struct Behavior {
    const char* type;
    // An emitter has at most one behaviour per property. Null if several can be combined.
    const char* property;
    void (*read)(const SourceField& config, Emitter& emitter);
};

// In the lambdas, `c` is the behaviour's config and `e` is the emitter.
const std::array behaviors{
    Behavior{"alpha", "alpha",
             [](auto& c, auto& e) { e.alpha = Curve::read_numbers(c["alpha"].required(), 1); }},
    Behavior{"alphaStatic", "alpha",
             [](auto& c, auto& e) { e.alpha = Curve::constant({c["alpha"].number(1)}); }},
    Behavior{"color", "colour",
             [](auto& c, auto& e) { e.color = Curve::read_colors(c["color"].required()); }},
    Behavior{"colorStatic", "colour",
             [](auto& c, auto& e) { e.color = Curve::constant(read_color(c["color"])); }},
    Behavior{"scale", "scale", [](auto& c, auto& e) { e.scale = read_multiplied(c, "scale"); }},
    Behavior{"scaleStatic", "scale", [](auto& c, auto& e) { e.scale = read_static(c); }},
    Behavior{"moveSpeed", "movement", [](auto& c, auto& e) { e.speed = read_multiplied(c, "speed"); }},
    Behavior{"moveSpeedStatic", "movement", [](auto& c, auto& e) { e.speed = read_static(c); }},
    Behavior{"moveAcceleration", "movement", read_acceleration},
    Behavior{"movePath", "movement", read_path},
    Behavior{"rotation", "spin", read_rotation},
    Behavior{"rotationStatic", nullptr, [](auto& c, auto& e) { e.heading_terms.push_back(read_range(c)); }},
    Behavior{"noRotation", "starting angle",
             [](auto& c, auto& e) { e.fixed_rotation = c["rotation"].number(); }},
    Behavior{"blendMode", "blend", [](auto& c, auto& e) { e.blend = read_blend(c["blendMode"]); }},
    Behavior{"textureSingle", "texture",
             [](auto& c, auto& e) { e.animations.push_back({{{c["texture"].required()}}}); }},
    Behavior{"textureRandom", "texture", read_static_textures},
    Behavior{"textureOrdered", "texture",
             [](auto& c, auto& e) {
                 read_static_textures(c, e);
                 e.is_ordered = true;
             }},
    Behavior{"animatedSingle", "texture", [](auto& c, auto& e) { add_animation(c["anim"].required(), e); }},
    Behavior{"animatedRandom", "texture",
             [](auto& c, auto& e) {
                 for (const SourceField& animation : c["anims"].required().items(max_animations))
                     add_animation(animation, e);
             }},
    Behavior{"spawnPoint", nullptr, [](auto& /*c*/, auto& /*e*/) {}},
    Behavior{"spawnBurst", "spawn position", read_burst},
    Behavior{"spawnShape", "spawn position", read_shape},
};

} // namespace

Emitter read_behaviors(const SourceField& root) {
    for (const auto& [key, replacement] : legacy_keys)
        warn_if_legacy_key(root[key], replacement);

    Emitter emitter;
    std::set<std::string> properties_set;
    std::vector<SourceField> entries = root["behaviors"].items(max_behaviors);
    std::ranges::reverse(entries); // The last behaviour for a property wins.
    for (const SourceField& entry : entries) {
        const std::string type = entry["type"].required().text();
        const auto behavior = std::ranges::find(behaviors, type, &Behavior::type);
        if (behavior == behaviors.end()) {
            std::vector<std::string> types(behaviors.size());
            std::ranges::transform(behaviors, types.begin(), &Behavior::type);
            const std::optional<std::string> suggestion = closest_word(type, types);
            entry.warn("is not imported: " + in_quotes(type) + " is not a built-in PixiJS behaviour",
                       suggestion ? "Did you mean " + in_quotes(*suggestion) + "?"
                                  : "Add what it does to the result by hand.");
            entry.ignore();
        } else if (behavior->property != nullptr && !properties_set.insert(behavior->property).second) {
            entry.warn("is not imported: it is " + in_quotes(type) + ", and a later behaviour sets the " +
                           behavior->property + " too",
                       "Keep one of them.");
            entry.ignore();
        } else {
            behavior->read(entry["config"], emitter);
        }
    }
    return emitter;
}

} // namespace mote::importing::pixi
