#pragma once

#include "compiler/life.hpp"

namespace mote {

// Proves from the traced step that a particle's motion has a closed form, and gives it to the layout.
// The result lacks its kernel, which `finish_closed_form` cuts once the layout is fixed.
ClosedForm trace_closed_form(const EmitterContext& context, const Life& life, Layout& layout);
void finish_closed_form(ClosedForm& form, const Layout& layout, const ir::Kernel& spawn);

} // namespace mote
