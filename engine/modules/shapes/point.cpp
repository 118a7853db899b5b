#include "modules/shape.hpp"

namespace mote {
namespace {

struct Point : Shape {
    VectorValue position;

    static void describe(Fields<Point>& f) {
        f.title("point",
                "The emitter's origin, where outward is every way; or any place that a value can state.");
        f.add("position", &Point::position, "[0, 0, 0]")
            .unit("m")
            .help("Evaluated for each particle: a curve `over` a range scatters them along a polyline.");
    }

    ShapeSample sample(const SpawnScope& spawn) const override { return {spawn.eval(position)}; }
};

} // namespace

Variant<Shape> point_shape() { return variant<Shape, Point>(); }

} // namespace mote
