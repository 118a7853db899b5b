#include "modules/renderer.hpp"

#include "format/text.hpp"

namespace mote {

void Renderer::check(Diagnostics& diagnostics) const {
    if (sort == false && has("sort_by"))
        diagnostics.report(Code::conflicting_keys, location_of("sort_by"), "sorting is turned off",
                           R"(Remove "sort_by", or "sort": false.)");
    if (alpha_test && !covers_in_order())
        diagnostics.report(Code::conflicting_keys, location_of("alpha_test"),
                           "the blend " + in_quotes(name_of(blend)) + " has no use for an alpha test",
                           R"(Remove "alpha_test", or blend by "alpha" or "premultiplied".)");
    if (order != 0 && blend == Blend::opaque)
        diagnostics.report(Code::no_effect, location_of("order"),
                           "what is opaque is ordered by its depth alone",
                           R"(Remove "order", or choose another "blend".)");
}

} // namespace mote
