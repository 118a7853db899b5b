#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {
namespace {

struct PointRenderer : Renderer {
    static void describe(Fields<PointRenderer>& f) {
        f.title("point", "A round, antialiased dot as wide as the particle. Below one pixel it fades instead "
                         "of shrinking.");
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void build(DrawBuilder& draw) const override {
        const Float width = draw.posed_size_for(*this)[0];
        draw.state.name = "point";
        draw.state.primitive = Primitive::point;
        draw.reach = width * 0.5;
        draw.add<VertexAttribute::position>(draw.position);
        draw.add<VertexAttribute::size>(width, width);
        draw.add<VertexAttribute::color>(draw.color_for(*this, draw.scope));
    }
};

} // namespace

Variant<Renderer> point_renderer() { return variant<Renderer, PointRenderer>(); }

} // namespace mote
