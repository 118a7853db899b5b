#include "modules/renderer.hpp"

#include "format/text.hpp"

namespace mote {

void Renderer::check(Diagnostics& diagnostics) const {
    if (sort == false && has("sort_by"))
        diagnostics.report(Code::conflicting_keys, location_of("sort_by"), "sorting is turned off",
                           R"(Remove "sort_by", or "sort": false.)");
    if (alpha_test && !depends_on_order(blend))
        diagnostics.report(Code::conflicting_keys, location_of("alpha_test"),
                           "an alpha test cannot be used with the blend mode " + in_quotes(name_of(blend)),
                           R"(Remove "alpha_test", or set "blend" to "alpha" or "premultiplied".)");
    if (alpha_test && !depth_test)
        diagnostics.report(Code::conflicting_keys, location_of("alpha_test"),
                           "an alpha test needs the depth test",
                           R"(Remove "alpha_test", or "depth_test": false.)");
    if (pixel && pixel->distortion && (alpha_test || !(depends_on_order(blend) || blend == Blend::additive)))
        diagnostics.report(
            Code::conflicting_keys, pixel->location_of("distortion"),
            alpha_test ? "a material that distorts cannot have an alpha test"
                       : "a material that distorts cannot have the blend mode " + in_quotes(name_of(blend)),
            R"(Use the blend mode "alpha", "premultiplied" or "additive", without "alpha_test".)");
    if (order != 0 && blend == Blend::opaque && depth_test)
        diagnostics.report(Code::no_effect, location_of("order"),
                           "an opaque renderer is ordered only by depth",
                           R"(Remove "order", or choose another "blend".)");
}

} // namespace mote
