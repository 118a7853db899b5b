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
    if (order != 0 && blend == Blend::opaque)
        diagnostics.report(Code::no_effect, location_of("order"),
                           "an opaque renderer is ordered only by depth",
                           R"(Remove "order", or choose another "blend".)");
}

} // namespace mote
