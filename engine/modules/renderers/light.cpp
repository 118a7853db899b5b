#include "format/limits.hpp"
#include "modules/renderers/draw_builder.hpp"
#include "modules/renderers/shared_fields.hpp"

namespace mote {
namespace {

struct LightRenderer : Renderer {
    NumberValue intensity, range, radius;
    int max_lights = 0;

    static void describe(Fields<LightRenderer>& f) {
        f.title("light", "Makes each particle a point light of its own colour, which its alpha dims. It "
                         "lights the scene's objects and lit "
                         "particles, casts no shadow, and draws nothing itself.");
        f.add("intensity", &LightRenderer::intensity, "1")
            .at_least(0)
            .help("Multiplies the colour, which is the light at a distance of 1 m. The light falls with the "
                  "square of the distance.");
        f.add("range", &LightRenderer::range)
            .unit("m")
            .above(0)
            .help("The distance at which the light has faded to nothing. By default it has no limit.");
        f.add("radius", &LightRenderer::radius, "0.1")
            .unit("m")
            .above(0)
            .help("Within this distance, the light gets no brighter.");
        f.add("max", &LightRenderer::max_lights, "8")
            .at_least(1)
            .at_most(limits::particle_lights)
            .help("Only this many of the brightest particles give light.");
        describe_color(f);
    }

    void build(DrawBuilder& draw) const override {
        const Scope& scope = draw.scope;
        const std::array<Float, 4> tint = draw.color_for(*this, scope);
        // A scaled instance needs the square of its scale to look the same.
        const Float gain =
            select(draw.visible, ir::saturate(tint[3]) * scope.eval(intensity) * square(draw.unit), 0);
        draw.add<VertexAttribute::position>(draw.position);
        draw.add<VertexAttribute::size>(max(scope.eval(radius) * draw.unit, 1e-9),
                                        range ? scope.eval(range) * draw.unit : Float(0));
        draw.add<VertexAttribute::color>(max(tint[0], 0) * gain, max(tint[1], 0) * gain,
                                         max(tint[2], 0) * gain, 1.0);

        DrawState& state = draw.state;
        state.name = "light";
        state.primitive = Primitive::light;
        state.blends = false;
        state.max_lights = static_cast<uint32_t>(max_lights);
    }
};

} // namespace

Variant<Renderer> light_renderer() { return variant<Renderer, LightRenderer>(); }

} // namespace mote
