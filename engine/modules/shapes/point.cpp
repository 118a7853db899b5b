#include "modules/shape.hpp"

namespace mote {
namespace {

struct Point : Shape {
    static void describe(Fields<Point>& f) {
        f.title("point", "The emitter's origin. Outward is every way.");
    }

    Spot place(const Birth& /*birth*/) const override { return {}; }
};

} // namespace

Variant<Shape> point_shape() { return variant<Shape, Point>(); }

} // namespace mote
