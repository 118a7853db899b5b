#pragma once

#include "format/codecs.hpp"

namespace mote {

// Another effect file, placed in this one.
struct Placement : Object {
    std::string file;
    std::optional<std::string> name;
    VectorValue position, orientation;
    double start = 0;
    Named<Value<ValueType::any>> parameters;

    static void describe(Fields<Placement>& f);
};

} // namespace mote
