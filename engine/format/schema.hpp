#pragma once

#include "format/fields.hpp"

namespace mote {

// Generates a JSON Schema for files whose top-level object is `root`. It uses draft 7, which has the widest
// editor support. The schema accepts every file that the reader accepts; it does not check expressions or
// rules that involve several fields.
std::string json_schema(const Table& root);

} // namespace mote
