#include "compiler/context.hpp"

#include "format/limits.hpp"

namespace mote {
namespace {

using ir::Bank, ir::graph, ir::Recorded, ir::Type;

Recorded input(Type type, Bank bank, auto index, bool is_clock = false) {
    return {graph().input(type, {bank, static_cast<uint32_t>(index)}, is_clock)};
}

} // namespace

Float uniform(Uniform which) { return input(Type::real, Bank::uniform, which, which == Uniform::time); }
Word uniform_word(Uniform which) { return input(Type::word, Bank::uniform, which); }
Float birth_input(BirthInput which) { return input(Type::real, Bank::birth, which); }
Word birth_word(BirthInput which) { return input(Type::word, Bank::birth, which); }

EmitterContext::EmitterContext(const Effect& effect, const Emitter& emitter, const Program& program,
                               Diagnostics& diagnostics)
    : effect(effect), emitter(emitter), program(program),
      diagnostics(diagnostics), globals_{&diagnostics, uniform_word(Uniform::seed), {}} {
    for (const ParameterSlot& parameter : program.parameters) {
        std::optional<Tuple>& value = globals_.parameters[parameter.name];
        if (!parameter.initial.empty())
            value = Tuple::of(parameter.initial.size(), [&](size_t part) {
                return input(Type::real, Bank::uniform, parameter.first_uniform + part);
            });
    }
}

void EmitterContext::define_clock(Scope& scope, Float lag, Float copy) const {
    Float elapsed = uniform(Uniform::time) - start() - lag;
    if (loops())
        elapsed = select(elapsed < 0, elapsed,
                         mod(elapsed + Schedule::loop_margin, *emitter.duration) - Schedule::loop_margin);
    scope.define("time", uniform(Uniform::time) - lag);
    scope.define("emitter_time", elapsed);
    scope.define("copy", copy);
}

Float EmitterContext::nearest_copy_of_particle() const {
    return nearest_copy(input(Type::real, Bank::copy, 0));
}

Pose EmitterContext::emitter_pose(Float lag, Float copy) const {
    Scope scope(globals_, to_word(copy), "emitter_time");
    define_clock(scope, lag, copy);
    return {Rotation::from_degrees(scope.eval(emitter.orientation)), scope.eval(emitter.position)};
}

Scope EmitterContext::particle_scope(const Identity& identity, const Body& body, Float age, Float lag,
                                     const Pose& from) const {
    Scope scope(globals_, identity.id, "life");
    define_clock(scope, lag, identity.copy);
    scope.define("nearest_copy", nearest_copy_of_particle());
    scope.define("id", to_real(identity.id & 0x7FFFFFFFU));
    scope.define("index", identity.index);
    scope.define("age", age);
    scope.define("lifetime", identity.lifetime);
    scope.define("life", min(age * (1 / max(identity.lifetime, ir::tiny)), 1));

    // Local particles under a local force need no trip through the world, which would only add rounding.
    const Pose space = space_pose(lag, identity.copy);
    const bool same_frame = space == from;
    const auto point = [&](Vec3 position) { return same_frame ? position : from.undo(space(position)); };
    scope.define("position", point(body.position));
    scope.define("birth_position", point(identity.birth_position));
    scope.define("velocity", same_frame ? body.velocity : from.rotation.undo(space.rotation(body.velocity)));

    // The mass is the same from any frame.
    scope.define("mass", from == Pose{} ? scope.eval(emitter.mass)
                                        : particle_scope(identity, body, age, lag).variable("mass"));
    return scope;
}

ir::Interval EmitterContext::bounds(Float value, Case which) const {
    constexpr double first_seconds = 10;
    const double endless = ir::Interval{}.high;
    const ir::Interval copies{0, emitter.copies - 1.0};

    return ir::bounds(value, [&](ir::Input source) -> ir::Interval {
        if (source.bank == Bank::copy)
            return {0, endless};
        if (source.bank == Bank::birth) {
            const auto input = static_cast<BirthInput>(source.index);
            return input == BirthInput::copy
                       ? copies
                       : ir::Interval{0, input == BirthInput::number ? limits::emitter_particles : endless};
        }
        if (source.bank != Bank::uniform)
            return {};
        for (const ParameterSlot& parameter : program.parameters)
            if (const size_t part = source.index - parameter.first_uniform; part < parameter.initial.size())
                return which == Case::worst ? ir::Interval{parameter.range.min, parameter.range.max}
                                            : ir::Interval{parameter.initial[part], parameter.initial[part]};
        if (source.index == static_cast<uint32_t>(Uniform::time)) {
            const double window = loops() ? endless : emitter.duration.value_or(endless) + seconds_per_step();
            return {start(), start() + (which == Case::worst ? window : std::min(window, first_seconds))};
        }
        return source.index == static_cast<uint32_t>(Uniform::copy) ? copies : ir::Interval{0, endless};
    });
}

} // namespace mote
