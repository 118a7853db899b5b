#include "modules/renderers/strip.hpp"

namespace mote {

void StripRenderer::check(Diagnostics& diagnostics) const {
    Renderer::check(diagnostics);
    if (tile_length && has("tiles"))
        diagnostics.report(Code::conflicting_keys, location_of("tile_length"),
                           R"(a texture repeats by "tiles" or by "tile_length", not both)",
                           "Remove one of them.");
    if (has("normal") && facing != StripFacing::world)
        diagnostics.report(Code::no_effect, location_of("normal"),
                           R"("normal" has no effect on a band that faces "camera")",
                           R"(Set "facing" to "world", or remove it.)");
}

Scope StripRenderer::scope_at(const DrawBuilder& draw, Float along) {
    Scope scope = draw.scope;
    scope.define("along", along);
    return scope.with_curves_over("along");
}

Float StripRenderer::width_at(const DrawBuilder& draw, Float along) const {
    return draw.size[0] * draw.pose_scale().x * scope_at(draw, along).eval(scale);
}

void StripRenderer::add_point(DrawBuilder& draw, const Waypoint& point, Flag is_drawn) const {
    const Scope scope = scope_at(draw, point.along);
    const Float width = select(is_drawn, width_at(draw, point.along), 0);
    draw.add<VertexAttribute::position>(point.position);
    draw.add<VertexAttribute::size>(width, width);
    draw.add<VertexAttribute::color>(draw.color_for(*this, scope));
    draw.add<VertexAttribute::uv>(
        tile_length ? point.distance * (1 / max(draw.unit * *tile_length, 1e-9)) : point.along * tiles, 0.0);
    if (pixel)
        draw.add<VertexAttribute::along>(point.along);
    if (facing == StripFacing::world)
        draw.add<VertexAttribute::up>(normalize_or(draw.axes()(scope.eval(normal)), {0, 0, 1}));
}

void StripRenderer::describe_draw(DrawBuilder& draw, size_t segments) const {
    draw.add_texture(*this, tile_length || tiles > 1);
    DrawState& state = draw.state;
    state.facing = facing == StripFacing::world ? Facing::world : Facing::camera;
    state.pieces = smooth;
    state.strip_vertices = 4 * static_cast<int>(segments) * smooth;
    state.feather = feather;
    state.parameters = {{"last_u", tile_length ? 1e9 : tiles}};
}

} // namespace mote
