#include "modules/renderer.hpp"

namespace mote {
namespace {

struct Billboard : Renderer {
    static void describe(Fields<Billboard>& f) {
        f.title("billboard", "A textured rectangle that faces the camera.");
        f.add("texture", &Billboard::texture, R"("builtin:soft")")
            .help(
                "A PNG, JPEG, TGA, BMP or HDR file, or `builtin:soft`, `builtin:disc` or `builtin:square`.");
        f.add("blend", &Billboard::blend, R"("alpha")").help("How it combines with what lies behind it.");
        f.add("sort", &Billboard::sort)
            .help("Draws back to front, rather than oldest first. On by default for `alpha` and "
                  "`premultiplied`.");
    }
};

} // namespace

Variant<Renderer> billboard_renderer() { return variant<Renderer, Billboard>(); }

} // namespace mote
