#include "modules/renderers/solid.hpp"

namespace mote {
namespace {

struct SphereRenderer : SolidRenderer {
    static void describe(Fields<SphereRenderer>& f) {
        f.title("sphere",
                "A sphere as wide as the particle, with an exact outline and depth. A texture is mapped "
                "equirectangularly, and `rotation` rotates it about Y.");
        describe_material(f);
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void build(DrawBuilder& draw) const override {
        const Float width = draw.posed_size_for(*this)[0];
        draw.state.name = "sphere";
        draw.state.primitive = Primitive::sphere;
        // The quad always faces the eye. Its shader draws the far side if the front is culled.
        draw.handedness = cull == Cull::front ? -1 : 1;
        draw.reach = width * 0.5;
        draw.add<VertexAttribute::position>(draw.position);
        draw.add<VertexAttribute::size>(width, width);
        add_material_and_color(draw);
        draw.add<VertexAttribute::rotation>(fract(draw.rotation * (0.5 / ir::pi)) * (2 * ir::pi));
    }
};

} // namespace

Variant<Renderer> sphere_renderer() { return variant<Renderer, SphereRenderer>(); }

} // namespace mote
