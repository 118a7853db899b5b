#pragma once

#include "format/codecs.hpp"

#include <stdexcept>

namespace mote {

// Reads JSON that the engine itself has written, in which a fault is a bug.
template <class T>
T from_json(const std::string& text) {
    Diagnostics faults;
    T value{};
    const auto json = parse_json(std::make_shared<const Source>("", text), faults);
    if (!json || !Codec<T>::read({&*json, {}, &faults}, {"", "", Codec<T>::type(), {}}, value) ||
        faults.has_errors())
        throw std::logic_error("invalid built-in JSON: " + text);
    return value;
}

} // namespace mote
