#include "effect/effect.hpp"

#include "effect/declared_names.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <unordered_set>

namespace mote {
namespace {

// Returns the items of the list `key` in `object`, or none if there is no such list.
std::span<const Json> items_of(const Json* object, std::string_view key) {
    const Json* list = object != nullptr ? object->find(key) : nullptr;
    return list != nullptr && list->kind == Json::Kind::array ? list->children : std::span<const Json>();
}

// Counts this file's forces and colliders before they are read. The count is a lower bound, and the compiler
// checks the exact total once the placed effects are known.
bool fits_module_limit_in_file(const Node& root) {
    const auto modules_of = [](const Json* owner) {
        return items_of(owner, "forces").size() + items_of(owner, "colliders").size();
    };
    const std::span<const Json> emitters = items_of(root.json, "emitters");
    size_t total = modules_of(root.json) * std::max<size_t>(emitters.size(), 1);
    for (const Json& emitter : emitters)
        total += modules_of(&emitter);
    for (const Json& object : items_of(root.json->find("scene"), "objects"))
        total += object.find("collider") != nullptr ? 1 : 0;
    return total <= limits::applied_modules ||
           root.find("forces").value_or(root).fail(
               Code::limit_exceeded,
               fmt::format("at least {} forces and colliders act on the emitters, over the limit of {}",
                           total, limits::applied_modules),
               "Use fewer. An effect-level force or collider counts once per emitter.");
}

// Reports the first light that exceeds the limit, and removes it and all later lights so that they are not
// read.
void remove_excess_lights(Json& json, const Node& root) {
    const auto scene = root.find("scene");
    const std::span<const Json> lights = items_of(json.find("scene"), "lights");
    size_t direct_lights = 0;
    for (size_t i = 0; i < lights.size(); ++i) {
        const Json* type = lights[i].find("type");
        const std::string& name = type != nullptr ? type->text : lights[i].text;
        if ((name == "directional" || name == "point") && ++direct_lights > Light::max_direct_lights) {
            scene.value().find("lights").value()[i].fail(
                Code::limit_exceeded,
                fmt::format("the scene exceeds the limit of {} directional and point lights",
                            Light::max_direct_lights),
                "Remove the dimmest lights, or merge lights that are close together.");
            json.find("scene")->find("lights")->children.resize(i);
            return;
        }
    }
}

// Names each unnamed item after its index, and checks that the names are unique.
template <class Item>
void assign_names(std::vector<Item>& items, const char* noun, Diagnostics& diagnostics) {
    constexpr size_t max_name_bytes = 1024; // A name is copied for every placement.
    std::unordered_set<std::string> names;
    for (size_t i = 0; i < items.size(); ++i) {
        Item& item = items[i];
        item.name = item.name.value_or(std::to_string(i));
        if (item.name->size() > max_name_bytes) {
            diagnostics.report(Code::limit_exceeded, item.location_of("name"),
                               fmt::format("this name is longer than the limit of {} bytes", max_name_bytes),
                               "Use a shorter name.");
            item.name->resize(max_name_bytes);
        }
        if (!names.insert(*item.name).second)
            diagnostics.report(Code::repeated_name, item.location_of("name"),
                               fmt::format("another {} is already named {}", noun, in_quotes(*item.name)),
                               "Rename one of them.");
    }
}

} // namespace

void Parameter::describe(Fields<Parameter>& f) {
    f.title("parameter", "A named value for use in expressions. It can be changed without recompiling.");
    f.add("default", &Parameter::initial)
        .required()
        .help("The initial value: a number, a vector or a hex colour. It also sets the parameter's type.");
    f.add("min", &Parameter::min).help("The minimum value of each component.");
    f.add("max", &Parameter::max)
        .help("The maximum value of each component. With both `min` and `max`, derived capacities cover the "
              "whole range.");
    f.add("description", &Parameter::description).help("A description for users of the effect.");
}

NumberRange Parameter::range() const {
    NumberRange range;
    range.min = min.value_or(range.min);
    range.max = max.value_or(range.max);
    return range;
}

void Parameter::check(Diagnostics& diagnostics) const {
    const NumberRange allowed = range();
    if (allowed.min > allowed.max)
        diagnostics.report(Code::bad_value, location_of("min"),
                           R"(this parameter's "min" is greater than its "max")", "Swap the two values.");
    else if (std::any_of(initial.components.begin(), initial.components.end(),
                         [&](double part) { return part < allowed.min || part > allowed.max; }))
        diagnostics.report(Code::out_of_range, location_of("default"),
                           "the default is outside the parameter's range",
                           "Use a default " + mote::describe(allowed) + ", or widen the range.");
}

void Placement::describe(Fields<Placement>& f) {
    f.title("placed effect", "Another effect file that plays as a child of this effect. Its scene is not "
                             "drawn, and it is simulated at the root effect's `steps_per_second`.");
    f.add("file", &Placement::file).required().help("The path of the effect file, relative to this file.");
    f.add("name", &Placement::name)
        .as_name()
        .help("The prefix of the child's emitter names, as in `name/emitter`. Defaults to the index in the "
              "list, from 0.");
    f.add("position", &Placement::position, "[0, 0, 0]")
        .unit("m")
        .help("The position of the child's origin. It can vary with time.");
    f.add("orientation", &Placement::orientation, "[0, 0, 0]")
        .unit("°")
        .help("The child's rotation as Euler angles. Its gravity and wind are not rotated.");
    f.add("start", &Placement::start, "0")
        .unit("s")
        .at_least(0)
        .help("The delay until the child's time 0, measured from the start of this effect's prewarm.");
    f.add("parameters", &Placement::parameters, "{}")
        .help("Overrides for the child's parameters. They can use this effect's parameters and `time`.");
}

void EffectDefinition::describe(Fields<EffectDefinition>& f) {
    f.title("effect", "The top-level object of an effect file.");
    f.add("$schema", &EffectDefinition::schema)
        .help("The path or URL of the JSON Schema, for text editors. Mote ignores it.");
    f.add("name", &EffectDefinition::name).help("The effect's display name. It does not affect playback.");
    f.add("description", &EffectDefinition::description)
        .help("A description of the effect. It does not affect playback.");
    f.add("version", &EffectDefinition::version, "1")
        .at_least(1)
        .at_most(format_version)
        .help("The file format version. A version newer than Mote supports is an error.");
    f.add("seed", &EffectDefinition::seed, "0").help("The seed for random numbers and noise.");
    f.add("steps_per_second", &EffectDefinition::steps_per_second, "60")
        .at_least(1)
        .at_most(limits::steps_per_second)
        .help("The fixed simulation rate. The display's frame rate does not affect the result.");
    f.add("prewarm", &EffectDefinition::prewarm, "0")
        .unit("s")
        .at_least(0)
        .at_most(limits::prewarm_seconds)
        .help("How long the effect is simulated before time 0.");
    f.add("parameters", &EffectDefinition::parameters, "{}").help("The effect's parameters, keyed by name.");
    f.add("let", &EffectDefinition::named_values, "{}")
        .help("Named values for the expressions in this file. Each is evaluated wherever it is used.");
    f.add("textures", &EffectDefinition::textures, "{}")
        .help("Named textures, for `sample` and for renderers.");
    f.add("emitters", &EffectDefinition::emitters, "[]")
        .help("The emitters, which are simulated and drawn in this order.");
    f.add("forces", &EffectDefinition::forces, "[]")
        .help("Forces that act on every emitter, including those of placed effects.");
    f.add("colliders", &EffectDefinition::colliders, "[]")
        .help("Colliders for every emitter, including those of placed effects.");
    f.add("effects", &EffectDefinition::effects, "[]")
        .help("Other effect files that play as children of this effect.");
    f.add("scene", &EffectDefinition::scene, "{}")
        .help("The camera, sky, lights, objects and post-processing.");
    f.add("allow", &EffectDefinition::allow, "[]").help("Warning codes to suppress in this file.");
}

std::optional<EffectDefinition> read_effect(const std::shared_ptr<const Source>& source,
                                            Diagnostics& diagnostics) {
    auto json = parse_json_with_recovery(source, diagnostics);
    if (!json)
        return {};
    const Node root{&*json, {source, json->offset, ""}, &diagnostics};

    // Stop at a newer version, whose new keys would all be reported as unknown.
    if (const auto version = root.find("version"); version && version->json->number > format_version) {
        version->fail(Code::unsupported_version,
                      fmt::format("the file uses format version {}, but this Mote reads up to version {}",
                                  version->json->number, format_version),
                      "Upgrade Mote.");
        return {};
    }
    if (const auto emitters = root.find("emitters"); emitters && emitters->size() > limits::emitters) {
        emitters->fail(Code::limit_exceeded,
                       fmt::format("{} emitters exceed the limit of {}", emitters->size(), limits::emitters),
                       R"(Use "copies" instead of repeating similar emitters.)");
        return {};
    }
    if (const auto placed = root.find("effects"); placed && placed->size() > limits::placements) {
        placed->fail(
            Code::limit_exceeded,
            fmt::format("{} placed effects exceed the limit of {}", placed->size(), limits::placements),
            R"(Place fewer effects, or use "copies" to repeat an emitter.)");
        return {};
    }

    if (!fits_module_limit_in_file(root))
        return {};
    remove_excess_lights(*json, root);

    EffectDefinition effect;
    if (!read_object(root, effect))
        return {};
    for (const Warning warning : effect.allow)
        diagnostics.allow(source->path(), code_of(warning));
    for (Emitter& emitter : effect.emitters)
        emitter.separate_host_events();
    check_declared_names(effect, diagnostics);
    assign_names(effect.emitters, "emitter", diagnostics);
    assign_names(effect.effects, "placed effect", diagnostics);
    return effect;
}

} // namespace mote
