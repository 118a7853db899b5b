#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// Tries to prove from the traced step that the motion has a closed form, and registers that form in `layout`.
// `finish_closed_form` extracts the kernel once the layout is fixed.
ClosedForm trace_closed_form(const EmitterContext& context, const Lifecycle& lifecycle,
                             AttributeLayout& layout);
void finish_closed_form(ClosedForm& form, const AttributeLayout& layout, const ir::Kernel& spawn);

} // namespace mote
