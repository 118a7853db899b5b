#include "modules/variables.hpp"

#include <algorithm>
#include <array>

namespace mote {
namespace {

constexpr const char* anywhere = "any field that may vary";
constexpr const char* of_particle = "a particle's fields, from its initial velocity on";
constexpr const char* over_lifetime =
    "forces, render fields and other fields that are evaluated over a particle's life";

constexpr const char* in_material = "a renderer's `pixel` and `vertex`";

constexpr std::array variables{
    VariableInfo{"time", anywhere, "The effect's time in seconds; negative during the prewarm.", true},
    VariableInfo{"emitter_time", anywhere,
                 "Seconds since the emitter started, or since its current loop began.", true},
    VariableInfo{"copy", anywhere, "The index of this copy of the emitter, from 0.", true},
    VariableInfo{"nearest_copy", "any field that may vary, except the emitter's position and orientation",
                 "The distance in metres to the nearest other copy; 1e9 if there is none.", true},
    VariableInfo{"id", "the fields of a shape or a particle",
                 "The number of particles that the emitter spawned before this one.", true},
    VariableInfo{"index", "the fields of a shape or a particle",
                 "The particle's index in its burst, from 0; 0 if it was spawned by a rate.", true},
    VariableInfo{"position", of_particle, "The particle's position, without its offset.", true},
    VariableInfo{"birth_position", of_particle,
                 "The position at which the particle spawned. In local space, it moves with the emitter.",
                 true},
    VariableInfo{"velocity", of_particle, "The particle's velocity in metres per second.", true},
    VariableInfo{"lifetime", of_particle, "The particle's total lifetime in seconds.", true},
    VariableInfo{"mass", of_particle, "The particle's mass in kilograms.", true},
    VariableInfo{"age", over_lifetime, "Seconds since the particle spawned.", true},
    VariableInfo{"life", over_lifetime, "The normalised age, age / lifetime, from 0 to 1.", true},
    VariableInfo{"along", "the width, colour and material of a trail or a ribbon",
                 "From 0 at the head, or the youngest particle, to 1 at the tail. It is proportional to time "
                 "on a trail, and to distance on a ribbon.",
                 true},
    VariableInfo{"outward", "direction", "The unit vector that points away from the shape's centre.", true},
    VariableInfo{"infinite", "lifetime", "An infinite lifetime: the particle never dies of age.", true},
    VariableInfo{"hits", over_lifetime, "The number of collisions so far."},
    VariableInfo{"touching", over_lifetime,
                 "1 while the particle rests or slides on a collider, and otherwise 0."},
    VariableInfo{"contact_normal", over_lifetime,
                 "The surface normal at the last contact; zero before the first."},
    VariableInfo{"dt", "an attribute's `step`",
                 "The length of the step in seconds, or of the part of it that follows the spawn."},
    VariableInfo{"parent", "an emitter that has a `parent`",
                 "The parent particle. Its members are `id`, `age`, `life`, `position`, `velocity`, `color` "
                 "and its attributes, as in `parent.age`."},
    VariableInfo{"uv", in_material,
                 "The texture coordinates, from (0, 0) at the top left to (1, 1). On a ring, ribbon or "
                 "trail, x runs along it and y across."},
    VariableInfo{"color", in_material, "The particle's colour times the renderer's."},
    VariableInfo{"world_position", in_material, "The point that is drawn, in world space."},
    VariableInfo{"normal", in_material,
                 "The unit normal in world space. In `pixel`, it is that of the visible side."},
    VariableInfo{"view", in_material, "The unit vector from the point toward the eye, in world space."},
    VariableInfo{"texel", "a renderer's `pixel`, except where it decides the texture's coordinates",
                 "The renderer's texture at `pixel.uv`, after any flipbook, with straight alpha."},
    VariableInfo{"scene_gap", "a renderer's `pixel`",
                 "Metres from the point to the solid surface behind it."},
};

} // namespace

std::span<const VariableInfo> builtin_variables() { return variables; }

const VariableInfo* find_variable(std::string_view name) {
    const auto* const found = std::ranges::find(variables, name, &VariableInfo::name);
    return found != variables.end() ? found : nullptr;
}

bool is_reserved_name(std::string_view name) {
    const VariableInfo* const variable = find_variable(name);
    return name == "pi" || name == "true" || name == "false" ||
           (variable != nullptr && variable->is_reserved);
}

} // namespace mote
