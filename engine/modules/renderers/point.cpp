#include "modules/renderers/shared_fields.hpp"
#include "modules/renderers/sketch.hpp"

namespace mote {
namespace {

struct Dot : Renderer {
    static void describe(Fields<Dot>& f) {
        f.title("point", "A round, antialiased dot as wide as the particle. Below one pixel it fades instead "
                         "of shrinking.");
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    void sketch(DrawBuilder& sketch) const override {
        sketch.style.shader = "point";
        sketch.reach = sketch.size_for(*this)[0] * 0.5;
        sketch.write("position_and_size", four(sketch.position, sketch.size_for(*this)[0]));
        sketch.write("color", sketch.color_for(*this, sketch.scope));
    }
};

} // namespace

Variant<Renderer> point_renderer() { return variant<Renderer, Dot>(); }

} // namespace mote
