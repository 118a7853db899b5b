#include "modules/renderers/strip.hpp"

namespace mote {
namespace {

struct Ribbon : StripRenderer {
    static void describe(Fields<Ribbon>& f) {
        f.title("ribbon", "One band through the living particles of each copy or parent, from the youngest "
                          "to the oldest. It takes each "
                          "particle's width and colour. A burst on a `line` makes a beam.");
        describe_strip(f);
        describe_blend(f);
        describe_alpha_test(f);
    }

    void build(DrawBuilder& draw) const override {
        const StripPlace& place = draw.strip;
        add_point(draw, {draw.position, place.along, place.distance}, draw.visible);
        draw.add<VertexAttribute::neighbours>(place.to_younger, place.to_older);
        // Culling runs before the strips are joined, so it takes the largest width along one.
        constexpr int samples = 8;
        for (int i = 0; i <= samples; ++i)
            draw.reach =
                max(draw.reach, width_at(draw, static_cast<double>(i) / samples) * indicator(draw.visible));

        describe_draw(draw, 1);
        draw.state.name = "ribbon";
        draw.state.primitive = Primitive::ribbon;
    }
};

} // namespace

Variant<Renderer> ribbon_renderer() { return variant<Renderer, Ribbon>(); }

} // namespace mote
