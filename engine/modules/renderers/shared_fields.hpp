#pragma once

#include "modules/renderer.hpp"

// The fields that several renderers have.
namespace mote {

template <class T>
void describe_texture(Fields<T>& f, const char* default_json) {
    f.add("texture", &T::texture, default_json)
        .help("An image file, a built-in texture such as `builtin:soft`, or one of the effect's `textures`.");
}

template <class T>
void describe_color(Fields<T>& f) {
    f.add("color", &T::color, R"("#ffffff")").help("Multiplies the particle's colour, for this renderer.");
}

template <class T>
void describe_scale_and_color(Fields<T>& f) {
    f.add("scale", &T::scale, "1").at_least(0).help("Multiplies the particle's size, for this renderer.");
    describe_color(f);
}

template <class T>
void describe_vertex(Fields<T>& f) {
    f.add("vertex", &T::vertex).help("Moves each vertex.");
}

template <class T>
void describe_blend(Fields<T>& f) {
    f.add("pixel", &T::pixel).help("A material that computes each pixel's colour.");
    f.add("cull", &T::cull, R"("none")").help("Which faces are not drawn.");
    f.add("depth_test", &T::depth_test, "true")
        .help("With `false`, solid surfaces do not hide the particles, and the particles write no depth.");
    f.add("blend", &T::blend, R"("alpha")").help("How the particles are combined with what is behind them.");
    f.add("order", &T::order, "0")
        .help("Blended renderers are drawn from the lowest order to the highest. Within one order, the "
              "farthest emitter is drawn first.");
}

template <class T>
void describe_blend_and_sort(Fields<T>& f) {
    describe_blend(f);
    f.add("sort", &T::sort)
        .help("Whether the particles are sorted. By default they are if `sort_by` is given, or if `blend` "
              "is `alpha` or `premultiplied` and there is no `alpha_test`.");
    f.add("sort_by", &T::sort_by, R"("depth")")
        .help("Which particle is drawn on top: the nearest, the youngest (`age`) or the oldest "
              "(`reverse_age`).");
}

template <class T>
void describe_alpha_test(Fields<T>& f) {
    f.add("alpha_test", &T::alpha_test)
        .above(0)
        .at_most(1)
        .help("Fragments at least this opaque are drawn solid and write depth, and the rest are blended "
              "afterwards. The particles then need no sorting.");
}

} // namespace mote
