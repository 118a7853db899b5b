#pragma once

#include "compiler/tracing/lifecycle.hpp"

namespace mote {

// Proves from the traced step that a particle's motion has a closed form, and gives it to the layout.
// The result lacks its kernel, which `finish_closed_form` cuts once the layout is fixed.
ClosedForm trace_closed_form(const EmitterContext& context, const Lifecycle& life, AttributeLayout& layout);
void finish_closed_form(ClosedForm& form, const AttributeLayout& layout, const ir::Kernel& spawn);

} // namespace mote
