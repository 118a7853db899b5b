#include "modules/renderers/strip.hpp"

namespace mote {
namespace {

struct Trail : StripRenderer {
    double duration = 0;
    int segments = 0;
    bool linger = false;

    static void describe(Fields<Trail>& f) {
        f.title("trail", "A band along the path that each particle has taken.");
        f.add("duration", &Trail::duration, "0.5")
            .unit("s")
            .above(0)
            .at_most(3600)
            .help("How far back in time the trail reaches. It stops at the particle's spawn position.");
        f.add("segments", &Trail::segments, "12")
            .at_least(1)
            .at_most(64)
            .help("The approximate number of straight segments. Each takes 12 bytes per particle.");
        f.add("linger", &Trail::linger, "false")
            .help("Lets the trail run out after its particle's death, instead of disappearing. The particle "
                  "takes up capacity until then.");
        describe_strip(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    double linger_seconds() const override { return linger ? duration : 0; }

    void build(DrawBuilder& draw) const override {
        const TrailPath path = draw.path(duration, segments, linger);
        const auto reach = [&](const Waypoint& point) {
            return length(point.position - draw.position) + width_at(draw, point.along);
        };
        draw.reach = select(path.is_drawn, path.loop.maximum(reach(path.head), reach(path.rest)), 0);
        add_point(draw, path.head, path.is_drawn);
        add_point(draw, path.rest, path.is_drawn);

        describe_draw(draw, path.loop.count());
        draw.state.name = "trail";
        draw.state.primitive = Primitive::trail;
        draw.state.points = path.loop.count() + 1;
    }
};

} // namespace

Variant<Renderer> trail_renderer() { return variant<Renderer, Trail>(); }

} // namespace mote
