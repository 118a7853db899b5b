#pragma once

#include <span>
#include <string_view>

namespace mote {

// A built-in variable of the expression language, for the reference and for diagnostics.
struct VariableInfo {
    const char* name;
    const char* where; // Completes "it can be used in ...".
    const char* help;
    // Whether a file may not declare this name. Any other name that it declares hides the variable, so that a
    // new variable never breaks an older file.
    bool is_reserved = false;
};
std::span<const VariableInfo> builtin_variables();
const VariableInfo* find_variable(std::string_view name); // Null for an unknown name.
bool is_reserved_name(std::string_view name);

} // namespace mote
