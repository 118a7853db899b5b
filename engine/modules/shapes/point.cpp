#include "modules/shape.hpp"

namespace mote {
namespace {

struct Point : Shape {
    VectorValue position;

    static void describe(Fields<Point>& f) {
        f.title("point",
                "Spawns particles at a point. At the emitter's origin, `outward` is a random direction.");
        f.add("position", &Point::position, "[0, 0, 0]")
            .unit("m")
            .help("The spawn position, evaluated for each particle. A curve `over` a random range scatters "
                  "particles along a polyline.");
    }

    ShapeSample sample(const SpawnScope& spawn) const override { return {spawn.eval(position)}; }
};

} // namespace

Variant<Shape> point_shape() { return variant<Shape, Point>(); }

} // namespace mote
