#pragma once

#include "format/fields.hpp"

namespace mote {

// A JSON Schema (draft 7, which editors know best) of the files that `root` reads. It accepts all that the
// reader does; what spans several fields, and what is inside an expression, it does not judge.
std::string json_schema(const Table& root);

} // namespace mote
