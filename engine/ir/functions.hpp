#pragma once

#include "ir/math.hpp"

#include <functional>
#include <string_view>

// The functions of the expression language.
namespace mote::ir {

// The arguments and context of one call of a built-in function.
struct Call {
    std::span<const Tuple> args;
    Word seed;                     // The effect's seed, for noise and keyed random numbers.
    std::function<Float()> random; // Returns an independent random number in [0, 1) on each call.

    const Tuple& operator[](size_t index) const { return args[index]; }
    size_t max_width() const; // The component count of the largest argument.
};

struct Function {
    const char* name;
    size_t min_args, max_args;
    const char* usage;
    const char* help;
    std::optional<Tuple> (*call)(const Call&); // Returns nullopt if the argument sizes are invalid.
};

std::span<const Function> functions();
const Function* find_function(std::string_view name); // Null for an unknown name.

} // namespace mote::ir
