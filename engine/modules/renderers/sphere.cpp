#include "modules/renderers/solid.hpp"

namespace mote {
namespace {

struct Ball : Solid {
    static void describe(Fields<Ball>& f) {
        f.title("sphere",
                "A lit ball as wide as the particle, exactly round and with its true depth. A texture "
                "is wrapped as a map of the world is, and `rotation` turns it about Y.");
        describe_material(f);
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void sketch(DrawBuilder& sketch) const override {
        sketch.style.shader = "sphere";
        sketch.reach = sketch.size_for(*this)[0] * 0.5;
        sketch.write("position_and_size", four(sketch.position, sketch.size_for(*this)[0]));
        sketch.write("color", coat(sketch));
        sketch.write("turn", {fract(sketch.rotation * (0.5 / ir::pi)), 0, 0, 0});
    }
};

} // namespace

Variant<Renderer> sphere_renderer() { return variant<Renderer, Ball>(); }

} // namespace mote
