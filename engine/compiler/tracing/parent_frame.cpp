#include "compiler/tracing/parent_frame.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// Returns the seconds since the end of a frame's span. The two reads of the clock cancel, but only one has a
// derivative, which gives the result a rate of change of 1.
Float since_end(const ParentFrame& frame, Float lag) {
    const auto clock = [](bool has_derivative) -> Float {
        return ir::Recorded{ir::graph().input(
            ir::Type::real, {ir::Bank::uniform, static_cast<uint32_t>(Uniform::time)}, has_derivative)};
    };
    return frame.end_lag - lag + (clock(true) - clock(false));
}

} // namespace

ParentFrame::ParentFrame(const ParentType& of) : type(of) {
    for (const size_t width : type.attribute_widths)
        attributes.push_back(Tuple::of(width, [](size_t /*component*/) { return 0; }));
}

void ParentFrame::for_each(const std::function<void(const std::string& name, Float& value)>& visit) {
    const auto vector = [&](const std::string& name, Vec3& value) {
        for (size_t axis = 0; axis < 3; ++axis)
            visit(name + '.' + "xyz"[axis], value[axis]);
    };
    const auto matrix = [&](const std::string& name, Rotation& value) {
        vector(name + "_x_axis", value.x);
        vector(name + "_y_axis", value.y);
        vector(name + "_z_axis", value.z);
    };
    visit("is_alive", is_alive);
    visit("end_lag", end_lag);
    visit("span", span);
    visit("end_age", end_age);
    visit("lifetime", lifetime);
    visit("is_straight", is_straight);
    vector("start", start);
    vector("end", end);
    vector("end_velocity", end_velocity);
    matrix("end", axes[0]);
    matrix("middle", axes[1]);
    matrix("first", axes[2]);
    for (size_t channel = 0; channel < 4; ++channel)
        visit(std::string("color.") + "rgba"[channel], color[channel]);
    for (size_t i = 0; i < attributes.size(); ++i)
        for (size_t component = 0; component < attributes[i].width; ++component)
            visit(fmt::format("{}[{}]", type.emitter->attributes[i].name, component),
                  attributes[i].components[component]);
    vector("space_origin", space.origin);
    visit("space_scale", space.scale);
    matrix("space", space.axes);
    matrix("placement", space.placement.rotation);
    vector("placement_origin", space.placement.origin);
}

// The position follows the same parabola as the parent's own frames do. Each axis follows the parabola
// through its three samples, which is within 0.01% for a rotation of 12° in a step.
Pose ParentFrame::pose(Float lag) const {
    const Float seconds = select(is_alive > 0, since_end(*this, lag), min(since_end(*this, lag), 0));
    const Float back = min(-seconds * (1 / max(span, 1e-7)), 1);
    const Vec3 bend = start - end + end_velocity * span;
    const auto axis = [&](Vec3 Rotation::*which) {
        const Vec3 middle = axes[1].*which - axes[0].*which, first = axes[2].*which - axes[0].*which;
        return axes[0].*which + (middle * 4 - first + (first * 2 - middle * 4) * back) * back;
    };
    return {{axis(&Rotation::x), axis(&Rotation::y), axis(&Rotation::z), type.is_orthonormal},
            end + end_velocity * seconds + bend * select(is_straight > 0, back, square(back))};
}

Float ParentFrame::age(Float lag) const { return end_age + since_end(*this, lag); }

std::optional<Tuple> ParentFrame::member(std::string_view name, Float lag) const {
    for (size_t i = 0; i < attributes.size(); ++i)
        if (type.emitter->attributes[i].name == name)
            return attributes[i];
    // The constant limits tell interval analysis the range.
    const auto living_age = [&] {
        return clamp(select(is_alive > 0, age(lag), min(age(lag), end_age)), 0, type.max_lifetime);
    };
    if (name == "id")
        return to_real(id & 0x7FFFFFFFU);
    if (name == "age")
        return living_age();
    if (name == "life")
        return ir::saturate(living_age() * (1 / max(lifetime, ir::min_divisor)));
    if (name == "color")
        return Tuple::of(4, [&](size_t channel) { return color[channel]; });
    return {};
}

} // namespace mote
