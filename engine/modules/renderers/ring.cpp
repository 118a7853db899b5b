#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {
namespace {

enum class RingFacing { world, camera, velocity };
std::vector<std::string> choices(RingFacing /*tag*/) { return {"world", "camera", "velocity"}; }

struct RingRenderer : Renderer {
    NumberValue outer_radius, inner_radius, outer_height, inner_height, arc;
    int segments = 0;
    RingFacing facing = RingFacing::world;

    static void describe(Fields<RingRenderer>& f) {
        f.title("ring", "An unlit, two-sided band in the particle's XZ plane: a disc, an arc, a cone or a "
                        "cylinder. Lengths are in halves of "
                        "the particle's width, and `rotation` rotates the ring about its Y. `uv.y` is 0 at "
                        "the outer edge.");
        f.add("outer_radius", &RingRenderer::outer_radius, "1")
            .at_least(0)
            .help("The radius of the outer edge.");
        f.add("inner_radius", &RingRenderer::inner_radius, "0.5")
            .at_least(0)
            .help("The radius of the inner edge.");
        f.add("outer_height", &RingRenderer::outer_height, "0").help("The Y of the outer edge.");
        f.add("inner_height", &RingRenderer::inner_height, "0").help("The Y of the inner edge.");
        f.add("arc", &RingRenderer::arc, "360")
            .unit("°")
            .at_least(0)
            .at_most(360)
            .help("The angle that the ring covers, from +X toward -Z.");
        f.add("segments", &RingRenderer::segments, "48")
            .at_least(1)
            .at_most(512)
            .help("The number of straight segments.");
        f.add("facing", &RingRenderer::facing, R"("world")")
            .help("With `camera`, the ring's X points right and its Y toward the eye. With `velocity`, its Y "
                  "points in the direction of motion.");
        describe_texture(f, R"("builtin:square")");
        describe_scale_and_color(f);
        describe_vertex(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void build(DrawBuilder& draw) const override {
        const Scope& scope = draw.scope;
        const Rotation axes = (facing == RingFacing::world      ? draw.axes()
                               : facing == RingFacing::velocity ? draw.axes_along_velocity()
                                                                : draw.axes_in({}))
                                  .compose(Rotation::about({0, 1, 0}, draw.rotation));
        const Float width = draw.size_for(*this)[0];
        const std::array<Float, 4> edges{scope.eval(outer_radius), scope.eval(outer_height),
                                         scope.eval(inner_radius), scope.eval(inner_height)};
        // The normal of a steep band points outward, and that of any other points up.
        const Float widening = edges[0] - edges[2], rise = edges[1] - edges[3];
        const Float side =
            select(select(abs(rise) > abs(widening), -rise, widening) < 0, Float(-1), Float(1));
        const Vec3 normal = ir::normalize_or({-rise * side, widening * side, 0}, {0, 1, 0});

        draw.add<VertexAttribute::position>(draw.position);
        draw.add<VertexAttribute::size>(width, width);
        draw.add<VertexAttribute::color>(draw.color_for(*this, scope));
        draw.add<VertexAttribute::right>(axes.x);
        draw.add<VertexAttribute::up>(axes.y);
        draw.add<VertexAttribute::forward>(axes.z);
        draw.add<VertexAttribute::edges>(edges);
        draw.add<VertexAttribute::arc>(radians(scope.eval(arc)), normal.x, normal.y);
        draw.handedness = handedness_of(axes) * side;
        const Float radius = max(edges[0], edges[2]), height = max(abs(edges[1]), abs(edges[3]));
        draw.reach = width * 0.5 * sqrt(radius * radius + height * height) * largest_stretch(axes);

        // A whole ring closes on itself, so its texture has no edge there.
        draw.add_texture(*this, ir::constant_value(scope.eval(arc)) == 360.0);
        DrawState& state = draw.state;
        state.name = "ring";
        state.primitive = Primitive::ring;
        state.facing = facing == RingFacing::camera ? Facing::camera : Facing::world;
        state.pieces = segments;
        state.strip_vertices = 2 * (segments + 1);
    }
};

} // namespace

Variant<Renderer> ring_renderer() { return variant<Renderer, RingRenderer>(); }

} // namespace mote
