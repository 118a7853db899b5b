#include "format/text.hpp"
#include "import/pixi.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace mote::importing::pixi {
namespace {

constexpr size_t most_behaviors = 64, most_frames = 1024, most_animations = 64;

Varied read_multiplied(const Field& config, const char* key) {
    return {Curve::read_numbers(config[key].required(), 1), Span::between(config["minMult"].number(1), 1)};
}

Varied read_static(const Field& config, const char* low = "min", const char* high = "max") {
    return {Curve::constant({1}), read_span(config, low, high)};
}

void read_shape(const Field& config, Emitter& emitter) {
    const std::string type = config["type"].required().text();
    const Field data = config["data"].required();
    if (type == "rect")
        emitter.spawn = Spawn::read_rectangle(data);
    else if (type == "polygonalChain")
        emitter.spawn = Spawn::read_chains(data);
    else if (type == "torus" || type == "circle")
        emitter.spawn = {.kind = Spawn::Kind::ring,
                         .centre = Point::read(data),
                         .radius = read_span(data, "innerRadius", "radius"),
                         .turns = data["affectRotation"].flag()};
    else if (config["type"])
        config["type"].fail(Code::unknown_choice, "is " + in_quotes(type) + ", which is not a known shape",
                            suggest(type, {"rect", "torus", "circle", "polygonalChain"}));
}

void read_burst(const Field& config, Emitter& emitter) {
    const double distance = config["distance"].number();
    emitter.spawn = {.kind = Spawn::Kind::burst,
                     .radius = {distance, distance},
                     .start = config["start"].number(),
                     .spacing = config["spacing"].number()};
}

void read_acceleration(const Field& config, Emitter& emitter) {
    emitter.speed = read_static(config, "minStart", "maxStart");
    emitter.acceleration = Point::read(config["accel"]);
    emitter.speed_limit = config["maxSpeed"].number();
    emitter.faces_velocity = config["rotate"].flag();
}

void read_path(const Field& config, Emitter& emitter) {
    emitter.speed = read_multiplied(config, "speed");
    emitter.path = config["path"].required();
}

void read_rotation(const Field& config, Emitter& emitter) {
    emitter.turns.push_back(read_span(config, "minStart", "maxStart"));
    emitter.spin = read_span(config, "minSpeed", "maxSpeed");
    emitter.spin_acceleration = config["accel"].number();
}

void read_stills(const Field& config, Emitter& emitter) {
    for (const Field& texture : config["textures"].required().items(most_frames))
        emitter.animations.push_back({{{texture}}});
}

void add_animation(const Field& field, Emitter& emitter) {
    constexpr double usual_fps = 60;
    const Field rate = field["framerate"];
    const double fps = rate.is(Json::Kind::string) && rate.text() == "matchLife" ? -1 : rate.number();
    Animation animation{{}, fps != 0 ? fps : usual_fps, field["loop"].flag()};
    for (const Field& frame : field["textures"].required().items(most_frames)) {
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
    const char* governs; // Two behaviours of one emitter cannot govern the same; null if they add up.
    void (*read)(const Field& config, Emitter& emitter);
};

// `c` is the behaviour's config.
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
    Behavior{"rotationStatic", nullptr, [](auto& c, auto& e) { e.turns.push_back(read_span(c)); }},
    Behavior{"noRotation", "starting angle",
             [](auto& c, auto& e) { e.fixed_rotation = c["rotation"].number(); }},
    Behavior{"blendMode", "blend", [](auto& c, auto& e) { e.blend = read_blend(c["blendMode"]); }},
    Behavior{"textureSingle", "texture",
             [](auto& c, auto& e) { e.animations.push_back({{{c["texture"].required()}}}); }},
    Behavior{"textureRandom", "texture", read_stills},
    Behavior{"textureOrdered", "texture",
             [](auto& c, auto& e) {
                 read_stills(c, e);
                 e.takes_turns = true;
             }},
    Behavior{"animatedSingle", "texture", [](auto& c, auto& e) { add_animation(c["anim"].required(), e); }},
    Behavior{"animatedRandom", "texture",
             [](auto& c, auto& e) {
                 for (const Field& animation : c["anims"].required().items(most_animations))
                     add_animation(animation, e);
             }},
    Behavior{"spawnPoint", nullptr, [](auto& /*c*/, auto& /*e*/) {}},
    Behavior{"spawnBurst", "place of birth", read_burst},
    Behavior{"spawnShape", "place of birth", read_shape},
};

} // namespace

Emitter read_behaviors(const Field& root) {
    Emitter emitter;
    std::set<std::string> governed;
    std::vector<Field> entries = root["behaviors"].items(most_behaviors);
    std::ranges::reverse(entries); // The last one has the last word.
    for (const Field& entry : entries) {
        const std::string type = entry["type"].required().text();
        const auto behavior = std::ranges::find(behaviors, type, &Behavior::type);
        if (behavior == behaviors.end()) {
            std::vector<std::string> types(behaviors.size());
            std::ranges::transform(behaviors, types.begin(), &Behavior::type);
            const std::optional<std::string> likely = closest_word(type, types);
            entry.warn("is not imported: " + in_quotes(type) + " is not a behaviour of PixiJS's own",
                       likely ? "Did you mean " + in_quotes(*likely) + "?"
                              : "Add what it does to the result by hand.");
            entry.ignore();
        } else if (behavior->governs != nullptr && !governed.insert(behavior->governs).second) {
            entry.warn("is not imported: it is " + in_quotes(type) + ", and a later behaviour sets the " +
                           behavior->governs + " too",
                       "Keep one of them.");
            entry.ignore();
        } else {
            behavior->read(entry["config"], emitter);
        }
    }
    return emitter;
}

} // namespace mote::importing::pixi
