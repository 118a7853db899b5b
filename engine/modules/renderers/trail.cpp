#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {
namespace {

struct Trail : Renderer {
    double duration = 0, tiles = 1, feather = 0;
    int segments = 0;

    static void describe(Fields<Trail>& f) {
        f.title(
            "trail",
            "A ribbon along the path that each particle has taken. It disappears when the particle dies.");
        f.add("duration", &Trail::duration, "0.5")
            .unit("s")
            .above(0)
            .at_most(3600)
            .help("How far back in time the trail reaches. It stops at the particle's spawn position.");
        f.add("segments", &Trail::segments, "12")
            .at_least(1)
            .at_most(64)
            .help("The approximate number of straight segments. Each takes 12 bytes per particle.");
        f.add("width", &Trail::scale, "1")
            .at_least(0)
            .help(
                "Multiplies the particle's width. A curve runs over `along`: 0 at the head, 1 at the tail.");
        f.add("color", &Trail::color, R"("#ffffff")")
            .help("Multiplies the particle's colour. A curve runs over `along`.");
        describe_texture(f, R"("builtin:square")");
        f.add("tiles", &Trail::tiles, "1")
            .above(0)
            .help("How many times the texture repeats, with its left edge toward the head.");
        f.add("feather", &Trail::feather, "0")
            .at_least(0)
            .at_most(1)
            .help("The fraction of the width over which the trail fades toward its two edges.");
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void build(DrawBuilder& draw) const override {
        const std::vector<Waypoint> path = draw.path(duration, segments);
        for (const Waypoint& waypoint : path) {
            Scope scope = draw.scope;
            scope.define("along", waypoint.along);
            scope.with_curves_over("along");
            const Float width = draw.size[0] * scope.eval(scale);
            draw.reach = max(draw.reach, length(waypoint.position - draw.position) + width);
            draw.add<VertexAttribute::position>(waypoint.position);
            draw.add<VertexAttribute::size>(width, width);
            draw.add<VertexAttribute::color>(draw.color_for(*this, scope));
            draw.add<VertexAttribute::uv>(waypoint.along * tiles, 0.0);
        }
        draw.add_texture(*this);

        DrawState& state = draw.state;
        state.name = "trail";
        state.primitive = Primitive::trail;
        state.points = path.size();
        state.strip_vertices = 2 * static_cast<int>(path.size());
        state.feather = feather;
        state.parameters = {{"tiles", tiles}};
    }
};

} // namespace

Variant<Renderer> trail_renderer() { return variant<Renderer, Trail>(); }

} // namespace mote
