#pragma once

#include "ir/tuple.hpp"

#include <functional>
#include <string_view>

// The functions of the expression language.
namespace mote::ir {

struct Call {
    std::span<const Tuple> args;
    Word seed;                     // The effect's, for noise.
    std::function<Float()> random; // A new draw each time.

    const Tuple& operator[](size_t index) const { return args[index]; }
    size_t widest() const;
};

struct Function {
    const char* name;
    size_t min_args, max_args;
    const char* usage;
    const char* help;
    std::optional<Tuple> (*call)(const Call&); // Nothing if the arguments' sizes do not fit.
};

std::span<const Function> functions();
const Function* find_function(std::string_view name);

} // namespace mote::ir
