#include "effect/effect.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace mote {
namespace {

void check_parameter_names(const EffectDefinition& effect, Diagnostics& diagnostics) {
    const auto builtins = builtin_variables();
    for (const Entry<Parameter>& parameter : effect.parameters) {
        const std::string& name = parameter.name;
        if (!ir::is_identifier(name))
            diagnostics.report(Code::bad_name, parameter.name_location,
                               in_quotes(name) + " cannot be used in an expression",
                               "Use ASCII letters, digits and _, and do not start with a digit.");
        else if (name == "pi" || name == "true" || name == "false" ||
                 std::any_of(builtins.begin(), builtins.end(),
                             [&](const VariableInfo& v) { return v.name == name; }))
            diagnostics.report(Code::bad_name, parameter.name_location,
                               in_quotes(name) + " is a built-in name", "Rename the parameter.");
    }
}

template <class Item>
void name_all(std::vector<Item>& items, const char* noun, Diagnostics& diagnostics) {
    constexpr size_t longest_name = 1024; // Each placement copies it.
    std::unordered_set<std::string> names;
    for (size_t i = 0; i < items.size(); ++i) {
        Item& item = items[i];
        item.name = item.name.value_or(std::to_string(i));
        if (item.name->size() > longest_name) {
            diagnostics.report(Code::limit_exceeded, item.location_of("name"),
                               fmt::format("this name is longer than the limit of {} bytes", longest_name),
                               "Shorten it.");
            item.name->resize(longest_name);
        }
        if (!names.insert(*item.name).second)
            diagnostics.report(Code::repeated_name, item.location_of("name"),
                               fmt::format("another {} is already named {}", noun, in_quotes(*item.name)),
                               "Rename one of them.");
    }
}

} // namespace

void Parameter::describe(Fields<Parameter>& f) {
    f.title("parameter", "A named value that expressions use, and that changes without recompiling.");
    f.add("default", &Parameter::initial)
        .required()
        .help("A number, a vector or a hex colour; it fixes the parameter's size.");
    f.add("min", &Parameter::min).help("The lowest that it, or each part of it, may be set to.");
    f.add("max", &Parameter::max)
        .help("The highest. With both ends, capacities are derived to cover the whole range.");
    f.add("description", &Parameter::description).help("For people.");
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
                           R"(this parameter's "min" is above its "max")", "Swap them.");
    else if (std::any_of(initial.components.begin(), initial.components.end(),
                         [&](double part) { return part < allowed.min || part > allowed.max; }))
        diagnostics.report(Code::out_of_range, location_of("default"),
                           "the default is outside the parameter's own range",
                           "Make it " + mote::describe(allowed) + ", or widen the range.");
}

void Placement::describe(Fields<Placement>& f) {
    f.title("placed effect", "Another effect file in this one. Its scene is not drawn, and it steps at the "
                             "outermost effect's rate.");
    f.add("file", &Placement::file).required().help("Relative to this file.");
    f.add("name", &Placement::name)
        .help("Its emitters are named `name/emitter`. Left out, it is its place in the list, from 0.");
    f.add("position", &Placement::position, "[0, 0, 0]")
        .unit("m")
        .help("Of its origin; it may vary with time.");
    f.add("orientation", &Placement::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Turns all of it but its gravity and wind.");
    f.add("start", &Placement::start, "0")
        .unit("s")
        .at_least(0)
        .help("When its clock reads 0, counted from the beginning of this effect's prewarm.");
    f.add("parameters", &Placement::parameters, "{}")
        .help("Values for its parameters. They may use this effect's parameters and `time`.");
}

void EffectDefinition::describe(Fields<EffectDefinition>& f) {
    f.title("effect", "The top level of a file.");
    f.add("$schema", &EffectDefinition::schema).help("For editors.");
    f.add("name", &EffectDefinition::name).help("For people.");
    f.add("description", &EffectDefinition::description).help("For people.");
    f.add("version", &EffectDefinition::version, "1")
        .at_least(1)
        .at_most(format_version)
        .help("Of the format. A later one than the program knows is refused.");
    f.add("seed", &EffectDefinition::seed, "0").help("Picks the random numbers and the noise.");
    f.add("steps_per_second", &EffectDefinition::steps_per_second, "60")
        .at_least(1)
        .at_most(limits::steps_per_second)
        .help("The fixed step. The display's frame rate never changes the result.");
    f.add("prewarm", &EffectDefinition::prewarm, "0")
        .unit("s")
        .at_least(0)
        .at_most(limits::prewarm_seconds)
        .help("The emitters start this long before time 0.");
    f.add("parameters", &EffectDefinition::parameters, "{}").help("By name.");
    f.add("emitters", &EffectDefinition::emitters, "[]").help("Simulated and drawn in this order.");
    f.add("forces", &EffectDefinition::forces, "[]")
        .help("These act on every emitter, those of placed effects too.");
    f.add("colliders", &EffectDefinition::colliders, "[]").help("So do these.");
    f.add("effects", &EffectDefinition::effects, "[]").help("Other effect files, placed in this one.");
    f.add("scene", &EffectDefinition::scene, "{}").help("The camera, sky, lights, objects and film.");
    f.add("allow", &EffectDefinition::allow, "[]").help("Warnings that are not to be given for this file.");
}

std::optional<EffectDefinition> read_effect(const std::shared_ptr<const Source>& source,
                                            Diagnostics& diagnostics) {
    const auto json = parse_json_past_slips(source, diagnostics);
    if (!json)
        return {};
    const Node root{&*json, {source, json->offset, ""}, &diagnostics};

    // The keys of a later version would all look like faults.
    if (const auto version = root.find("version"); version && version->json->number > format_version) {
        version->fail(Code::unsupported_version,
                      fmt::format("the file is of format version {}, and this Mote reads up to version {}",
                                  version->json->number, format_version),
                      "Upgrade Mote.");
        return {};
    }
    if (const auto emitters = root.find("emitters"); emitters && emitters->size() > limits::emitters) {
        emitters->fail(
            Code::limit_exceeded,
            fmt::format("{} emitters are over the limit of {}", emitters->size(), limits::emitters),
            R"(Use "copies" for emitters that are alike.)");
        return {};
    }

    EffectDefinition effect;
    if (!read_object(root, effect))
        return {};
    for (const Warning warning : effect.allow)
        diagnostics.allow(source->path(), code_of(warning));
    check_parameter_names(effect, diagnostics);
    name_all(effect.emitters, "emitter", diagnostics);
    name_all(effect.effects, "placed effect", diagnostics);
    return effect;
}

namespace {

std::string to_json(const Vector3& v) { return fmt::format("[{}, {}, {}]", v[0], v[1], v[2]); }

std::string form_of(const SceneObject& object) {
    if (object.kind == SceneObject::Kind::plane)
        return R"("type": "plane", "normal": )" + to_json(object.normal);
    if (object.kind == SceneObject::Kind::sphere)
        return fmt::format(R"("type": "sphere", "radius": {})", object.radius);
    return fmt::format(R"("type": "box", "size": {}, "orientation": {})", to_json(object.size),
                       to_json(object.orientation));
}

} // namespace

void add_object_colliders(EffectDefinition& effect) {
    for (const Module<SceneObject>& object : effect.scene.objects) {
        if (!object->collider || object->kind == SceneObject::Kind::mesh)
            continue;
        const ObjectCollider& surface = *object->collider;
        effect.object_colliders.push_back(from_json<Module<Collider>>(fmt::format(
            R"({{{}, "position": {}, "restitution": {}, "friction": {}, "kill": {}}})", form_of(*object),
            to_json(object->position), surface.restitution, surface.friction, surface.kill)));
    }
}

} // namespace mote
