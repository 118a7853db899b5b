#include "compiler/tracing/context.hpp"

#include "effect/object_colliders.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote {
namespace {

using ir::Bank, ir::graph, ir::Recorded, ir::Type;

Recorded input(Type type, Bank bank, auto index, bool is_clock = false) {
    return {graph().input(type, {bank, static_cast<uint32_t>(index)}, is_clock)};
}

// Returns the value that a placement assigns to a parameter, clamped to the parameter's range.
std::optional<Tuple> placed_value(const Entry<Parameter>& parameter,
                                  const Entry<Value<ValueType::any>>* given, const Scope& scope) {
    const std::vector<double>& initial = parameter.value.initial.components;
    if (given == nullptr)
        return Tuple::of(initial.size(), [&](size_t part) { return initial[part]; });

    const Tuple value = scope.eval(given->value);
    const SourceLocation& location = given->value.form->location;
    // A colour's alpha may be missing or extra.
    const bool is_color = value.width >= 3 && initial.size() >= 3;
    if (value.width != initial.size() && value.width != 1 && !is_color) {
        scope.diagnostics().report(Code::wrong_type, location,
                                   fmt::format("this is {}, but the parameter is {}",
                                               ir::type_name(value.width), ir::type_name(initial.size())),
                                   "Give it a value of the size of its default.");
        return {};
    }
    const NumberRange range = parameter.value.range();
    return Tuple::of(initial.size(), [&](size_t i) {
        Float part = i == 3 && value.width == 3 ? Float(1) : value[i];
        if (const auto constant = ir::constant_value(part);
            constant && (*constant < range.min || *constant > range.max))
            scope.diagnostics().report(Code::out_of_range, location,
                                       fmt::format("{} is outside the parameter's range", *constant),
                                       "Make it " + describe(range) + ".");
        part = std::isfinite(range.min) ? max(part, range.min) : part;
        return std::isfinite(range.max) ? min(part, range.max) : part;
    });
}

// Returns the cached pose for `key` at `lag`, tracing it on first use. A pose that does not depend on the
// time is the same at every lag, so it is stored under `any_lag`.
template <class Key>
Pose cached_pose(std::map<std::pair<Key, ir::Ref>, Pose>& cache, Key key, Float lag, const auto& trace) {
    constexpr ir::Ref any_lag = ~ir::Ref{0};
    for (const ir::Ref candidate : {any_lag, lag.ref})
        if (const auto found = cache.find({key, candidate}); found != cache.end())
            return found->second;
    const Pose pose = trace();
    cache.emplace(std::pair(key, is_animated(pose) ? lag.ref : any_lag), pose);
    return pose;
}

std::array<ir::Ref, 12> refs_of(const Pose& pose) {
    std::array<ir::Ref, 12> refs{};
    const std::array vectors{pose.rotation.x, pose.rotation.y, pose.rotation.z, pose.origin};
    for (size_t i = 0; i < refs.size(); ++i)
        refs[i] = vectors[i / 3][i % 3].ref;
    return refs;
}

} // namespace

bool is_animated(Vec3 vector) {
    return graph()[vector.x.ref].time_dependent || graph()[vector.y.ref].time_dependent ||
           graph()[vector.z.ref].time_dependent;
}

bool is_animated(const Pose& pose) {
    return is_animated(pose.origin) || is_animated(pose.rotation.x) || is_animated(pose.rotation.y) ||
           is_animated(pose.rotation.z);
}

Vec3 rate_of_change(Vec3 point) {
    const auto rate = [](Float x) { return directional_derivative(x, rate_of_input); };
    return {rate(point.x), rate(point.y), rate(point.z)};
}

Vec3 frame_velocity(const Pose& pose, Vec3 point) {
    if (!is_animated(pose))
        return {};
    const Rotation rotation_rate{rate_of_change(pose.rotation.x), rate_of_change(pose.rotation.y),
                                 rate_of_change(pose.rotation.z)};
    return rotation_rate(point) + rate_of_change(pose.origin);
}

Float uniform(Uniform which) { return input(Type::real, Bank::uniform, which, which == Uniform::time); }
Word uniform_word(Uniform which) { return input(Type::word, Bank::uniform, which); }
Vec3 uniform_vector(Uniform first, uint32_t skipped) {
    const auto part = [&](uint32_t axis) {
        return input(Type::real, Bank::uniform, static_cast<uint32_t>(first) + 3 * skipped + axis);
    };
    return {part(0), part(1), part(2)};
}
Float spawn_input(SpawnInput which, uint32_t part) {
    return input(Type::real, Bank::spawn, static_cast<uint32_t>(which) + part);
}
Word spawn_word(SpawnInput which) { return input(Type::word, Bank::spawn, which); }

EmitterContext::EmitterContext(const EffectNode& node, const Emitter& emitter, InheritedValues inherited,
                               const Anchor& anchor, const Program& program, AssetLibrary& assets,
                               Diagnostics& diagnostics, const ParentLayout* parent_layout)
    : node(node), emitter(emitter), inherited(inherited), anchor(anchor), program(program), assets(assets),
      diagnostics(diagnostics), parent_layout(parent_layout), texture_reader_(assets) {
    const auto add_modules = [&](const auto& owner, const EffectNode* of) {
        for (const Module<Force>& force : owner.forces)
            forces.push_back({force.get(), of});
        for (const Module<Collider>& collider : owner.colliders)
            colliders.push_back({collider.get(), of});
    };
    add_modules(emitter, &node);
    for (const EffectNode* of = &node; of != nullptr; of = of->parent) {
        add_modules(*of->effect, of);
        for (const Module<Collider>& collider : of->effect->object_colliders)
            colliders.push_back({collider.get(), of, true});
    }
    // Outside a game, the scene's objects stand in for the level.
    const auto host =
        std::ranges::find_if(colliders, [](const auto& collider) { return collider.module->is_host(); });
    if (host != colliders.end() && program.purpose != Purpose::embedding) {
        const ActiveModule<Collider> level = *host;
        const EffectNode* root = &node;
        while (root->parent != nullptr)
            root = root->parent;
        for (const Module<Collider>& shape : root->effect->object_shapes)
            colliders.push_back(
                {stand_ins_.emplace_back(with_response(shape, *level.module)).get(), level.node, true});
    }
    add_globals(node);
    Globals& own = globals_.at(&node);
    own.declare(emitter.named_values);
    for (const Entry<CustomAttribute>& attribute : emitter.attributes)
        own.attributes.insert(attribute.name);
}

void EmitterContext::add_globals(const EffectNode& of) {
    Globals& globals =
        globals_.emplace(&of, Globals{&diagnostics, uniform_word(Uniform::seed), {}}).first->second;
    globals.declare(of.effect->named_values);
    globals.texture_reader = &texture_reader_;
    for (const Entry<Texture>& texture : of.effect->textures)
        globals.textures[texture.name] = &texture;
    std::map<std::string_view, const Entry<AnyValue>*> given;
    if (of.parent != nullptr) {
        for (const auto& entry : of.placement->parameters)
            given.emplace(entry.name, &entry);
        add_globals(*of.parent);
        // Each placement of a file gets its own random stream.
        globals.seed = ir::hash(of.placement->salt + of.effect->seed, globals_.at(of.parent).seed);
    }
    for (size_t i = 0; i < of.effect->parameters.size(); ++i) {
        const Entry<Parameter>& parameter = of.effect->parameters[i];
        const size_t width = parameter.value.initial.components.size();
        std::optional<Tuple>& value = globals.parameters[parameter.name];
        if (width > 0 && of.parent != nullptr)
            value = placed_value(parameter, given[parameter.name], placement_scope(of, 0));
        else if (width > 0)
            value = Tuple::of(width, [&](size_t part) {
                return input(Type::real, Bank::uniform, program.parameters[i].first_uniform + part);
            });
    }
}

Scope EmitterContext::placement_scope(const EffectNode& of, Float lag) const {
    assert(of.parent != nullptr && of.placement != nullptr);
    Scope scope(globals_.at(of.parent), 0U, "time");
    scope.define("time", uniform(Uniform::time) - of.parent->time_zero - lag);
    return scope;
}

Scope EmitterContext::scope(Word key, const char* curve_variable, Float lag, const EmitterCopy& copy,
                            const EffectNode* of) const {
    assert(inherited.has_parent == (copy.parent != nullptr));
    const EffectNode& owner = of != nullptr ? *of : node;
    Float elapsed = copy.parent ? copy.parent->age(lag) - start() : uniform(Uniform::time) - start() - lag;
    if (loops()) {
        // A parent's age has only the precision of a float.
        const double margin = Schedule::loop_margin * (copy.parent ? 100 : 1);
        elapsed = select(elapsed < 0, elapsed, mod(elapsed + margin, *emitter.duration) - margin);
    }
    Scope scope(globals_.at(&owner), key, curve_variable);
    scope.define("time", uniform(Uniform::time) - owner.time_zero - lag);
    scope.define("emitter_time", elapsed);
    scope.define("copy", copy.index);
    if (copy.parent) {
        const ParticleSpace space = parent_space(*copy.parent);
        define_parent(scope, copy.parent, lag, space,
                      [=, this, &owner] { return effect_pose(owner, lag, space); });
    }
    return scope;
}

void EmitterContext::define_parent(Scope& scope, const std::shared_ptr<const ParentFrame>& parent, Float lag,
                                   const ParticleSpace& space, const std::function<Pose()>& frame) const {
    scope.define_group([=, this](std::string_view name) -> std::optional<Tuple> {
        constexpr std::string_view prefix = "parent.";
        if (name == "parent.position")
            return frame().apply_inverse(parent_pose(lag, *parent, space).origin);
        if (name == "parent.velocity") {
            const Vec3 velocity = rate_of_change(parent->pose(lag).origin);
            return frame().rotation.apply_inverse(
                parent->type.follows_instance ? root_pose(lag, space).rotation(velocity) : velocity);
        }
        return name.starts_with(prefix) ? parent->member(name.substr(prefix.size()), lag) : std::nullopt;
    });
}

bool EmitterContext::has_killing_collider() const {
    return std::ranges::any_of(colliders,
                               [](const ActiveModule<Collider>& collider) { return collider.module->kill; });
}

Vec3 EmitterContext::render_position(Vec3 point) const {
    const Vec3 shift = program.purpose == Purpose::embedding ? uniform_vector(Uniform::shift) : Vec3{};
    return point + (anchor_origin() + shift);
}

Pose EmitterContext::recentred(const Pose& pose, const ParticleConstants& constants) const {
    if (!anchor.uses_cells && !constants.has_cell())
        return pose;
    if (emitter.space != Space::local)
        return {pose.rotation, pose.origin - constants.cell};
    const Vec3 origin = space_pose(0, constants).origin;
    return {pose.rotation,
            pose.origin - Vec3{nearest_cell(origin.x), nearest_cell(origin.y), nearest_cell(origin.z)}};
}

Float EmitterContext::nearest_copy_of_particle() const {
    return nearest_copy(input(Type::real, Bank::copy, 0));
}

Pose EmitterContext::root_pose(Float lag, const ParticleSpace& space) const {
    return cached_pose(root_poses_, std::tuple(space.motion, space.origin.x.ref, space.scale.ref), lag,
                       [&] { return instance_pose(program.purpose, space, lag); });
}

Pose EmitterContext::effect_pose_under(const Pose& root, const EffectNode& of, Float lag) const {
    if (of.parent == nullptr)
        return {root.rotation, root.origin - anchor_origin()};
    return cached_pose(effect_poses_, std::tuple(refs_of(root), &of), lag, [&] {
        const Scope scope = placement_scope(of, lag);
        return effect_pose_under(root, *of.parent, lag)
            .compose({Rotation::from_degrees(scope.eval(of.placement->orientation)),
                      scope.eval(of.placement->position)});
    });
}

Pose EmitterContext::parent_pose_under(const Pose& root, Float lag, const ParentFrame& parent) const {
    const Vec3 parent_anchor{parent.type.anchor[0], parent.type.anchor[1], parent.type.anchor[2]};
    const Pose base = parent.type.follows_instance ? root : Pose{};
    // The large terms are uniform, and cancel in double precision.
    return Pose{base.rotation, base(parent_anchor) - anchor_origin()}.compose(parent.pose(lag));
}

Pose EmitterContext::emitter_pose_under(const Pose& root, Float lag, const EmitterCopy& copy) const {
    const auto own_pose = [&] {
        const Scope own = scope(copy.key(), "emitter_time", lag, copy);
        return Pose{Rotation::from_degrees(own.eval(emitter.orientation)), own.eval(emitter.position)};
    };
    if (copy.parent)
        return parent_pose_under(root, lag, *copy.parent).compose(own_pose());
    return cached_pose(emitter_poses_, std::tuple(refs_of(root), copy.index.ref), lag,
                       [&] { return effect_pose_under(root, node, lag).compose(own_pose()); });
}

Pose EmitterContext::effect_pose(const EffectNode& of, Float lag, const ParticleSpace& space) const {
    return effect_pose_under(root_pose(lag, space), of, lag);
}

Pose EmitterContext::emitter_pose(Float lag, const EmitterCopy& copy, const ParticleSpace& space) const {
    return emitter_pose_under(root_pose(lag, space), lag, copy);
}

Pose EmitterContext::emitter_pose(Float lag, const EmitterCopy& copy, InstanceMotion motion) const {
    const Pose instance = root_pose(lag, {.motion = motion});
    const Pose pose = emitter_pose_under({instance.rotation, {}}, lag, copy);
    const Float scale = instance_scale(program.purpose, motion, lag);
    return {pose.rotation, instance.origin + pose.origin * scale + anchor_origin() * (scale - 1)};
}

Rotation EmitterContext::authoring_axes(Float lag, const ParticleConstants& constants) const {
    if (constants.parent && emitter.space == Space::world)
        return constants.birth_axes;
    return (emitter.space == Space::local ? emitter_pose(lag, constants.emitter_copy(), constants.space)
                                          : effect_pose_under({constants.space.axes, {}}, node, lag))
        .rotation;
}

Pose EmitterContext::frame_of(const ActiveModule<Force>& force, Float lag,
                              const ParticleConstants& constants) const {
    if (force.module->space == Space::local)
        return emitter_pose(lag, constants.emitter_copy(), constants.space);
    const Pose world = effect_pose(*force.node, lag, constants.space);
    return force.module->keeps_world_axes() ? Pose{{}, world.origin} : world;
}

Pose EmitterContext::frame_of(const ActiveModule<Collider>& collider, Float lag,
                              const ParticleConstants& constants) const {
    const bool is_embedded = program.purpose == Purpose::embedding;
    // Scene objects stay fixed in the viewer, which draws them. In a host they move with the instance.
    if (collider.is_scene_object && !is_embedded)
        return {{}, -anchor_origin()};
    if (collider.module->space == Space::local)
        return emitter_pose(lag, constants.emitter_copy(), constants.space);
    return is_embedded && !collider.is_scene_object
               ? effect_pose_under(constants.space.placement, *collider.node, lag)
               : effect_pose(*collider.node, lag, constants.space);
}

Scope EmitterContext::particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age,
                                     Float lag) const {
    return particle_scope(constants, body, age, lag, effect_pose(node, lag, constants.space), node);
}

Scope EmitterContext::particle_scope(const ParticleConstants& constants, const Kinematics& body, Float age,
                                     Float lag, const Pose& from, const EffectNode& of) const {
    Scope scope = massless_scope(constants, body, age, lag, from, of);
    // `mass` is always evaluated in the emitter's own file. It is lazy because few fields read it.
    scope.define_lazily("mass", [=, this] {
        return massless_scope(constants, body, age, lag, effect_pose(node, lag, constants.space), node)
            .eval(emitter.mass);
    });
    return scope;
}

Scope EmitterContext::massless_scope(const ParticleConstants& constants, const Kinematics& body, Float age,
                                     Float lag, const Pose& from, const EffectNode& of) const {
    Scope scope = this->scope(constants.id, "life", lag, constants.emitter_copy(), &of);
    scope.define("nearest_copy", nearest_copy_of_particle());
    scope.define("id", to_real(constants.id & 0x7FFFFFFFU));
    scope.define("index", max(constants.index, 0)); // The max() tells `bounds` the sign.
    scope.define("age", age);
    scope.define("lifetime", constants.lifetime);
    scope.define("life", ir::saturate(age * (1 / max(constants.lifetime, ir::min_divisor))));

    // Skipping the round trip through world space avoids rounding errors when the frames are equal.
    const Pose space = recentred(space_pose(lag, constants), constants), frame = recentred(from, constants);
    const bool same_frame = space == frame;
    const auto point = [&](Vec3 position) {
        return same_frame ? position : frame.apply_inverse(space(position));
    };
    scope.define("position", point(body.position));
    scope.define("birth_position", point(constants.birth_position));
    scope.define("velocity",
                 same_frame ? body.velocity : from.rotation.apply_inverse(space.rotation(body.velocity)));
    scope.define_group([this, state = constants.state,
                        axes = from.rotation](std::string_view name) -> std::optional<Tuple> {
        for (size_t i = 0; name.starts_with('@') && i < state.attributes.size(); ++i)
            if (name == Scope::attribute_key(emitter.attributes[i].name))
                return state.attributes[i];
        // The limits change no value, but tell `bounds` the range.
        if (name == "hits")
            return max(state.hits, 0);
        if (name == "touching")
            return ir::saturate(state.touching);
        if (name == "contact_normal")
            return axes.is_orthonormal
                       ? axes.apply_inverse(state.contact_normal)
                       : ir::normalize({dot(axes.x, state.contact_normal), dot(axes.y, state.contact_normal),
                                        dot(axes.z, state.contact_normal)});
        return {};
    });
    if (constants.parent)
        define_parent(scope, constants.parent, lag, constants.space, [from] { return from; });
    return scope;
}

ir::Interval EmitterContext::bounds(Float value, Case which) const {
    constexpr double first_seconds = 10;
    const ir::Interval copies{0, emitter.copies - 1.0};

    return ir::bounds(value, [&](ir::Input source) -> ir::Interval {
        if (source.bank == Bank::copy)
            return {0, infinity};
        if (source.bank == Bank::strip)
            return {0, source.index == static_cast<uint32_t>(StripInput::along) ? 1 : infinity};
        if (source.bank == Bank::pixel)
            return pixel_input_range(static_cast<PixelInput>(source.index));
        if (source.bank == Bank::spawn) {
            const auto input = static_cast<SpawnInput>(source.index);
            if (input > SpawnInput::parent_scale && input < SpawnInput::tint)
                return {};
            return input == SpawnInput::copy
                       ? copies
                       : ir::Interval{0, input == SpawnInput::number ? limits::emitter_particles : infinity};
        }
        if (source.bank == Bank::attribute && varies(stored_scale_) &&
            source == graph()[stored_scale_.ref].input)
            return {1, 1};
        if (source.bank != Bank::uniform)
            return {};
        if (source.index >= static_cast<uint32_t>(Uniform::count)) {
            const ParameterSlot& parameter = *std::prev(std::partition_point(
                program.parameters.begin(), program.parameters.end(),
                [&](const ParameterSlot& slot) { return slot.first_uniform <= source.index; }));
            const double initial = parameter.initial[source.index - parameter.first_uniform];
            return which != Case::typical ? ir::Interval{parameter.range.min, parameter.range.max}
                                          : ir::Interval{initial, initial};
        }
        if (const uint32_t channel = source.index - static_cast<uint32_t>(Uniform::tint); channel < 4)
            return {0, channel < 3 ? max_tint : 1};
        // Bounds ignore the instance's transform, which may fill the capacity but never changes it.
        if (source.index >= static_cast<uint32_t>(Uniform::origin) &&
            source.index < static_cast<uint32_t>(Uniform::copy))
            return {untransformed_uniform(source.index), untransformed_uniform(source.index)};
        if (source.index == static_cast<uint32_t>(Uniform::time)) {
            // Events spawn into a sub-emitter even outside its own start and duration.
            const double window = loops() || inherited.is_sub_emitter || which == Case::lifelong
                                      ? infinity
                                      : emitter.duration.value_or(infinity) + seconds_per_step();
            const double first = inherited.is_sub_emitter ? -program.prewarm : start();
            return {first, node.start_time() + emitter.start +
                               (which != Case::typical ? window : std::min(window, first_seconds))};
        }
        return source.index == static_cast<uint32_t>(Uniform::copy) ? copies : ir::Interval{0, infinity};
    });
}

} // namespace mote
