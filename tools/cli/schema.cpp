#include "format/schema.hpp"
#include "cli/commands.hpp"
#include "effect/effect.hpp"
#include "format/files.hpp"

#include <fmt/core.h>

namespace mote::cli {

int schema(const Arguments& arguments) {
    const std::string text = json_schema(table_of<EffectDefinition>());
    if (arguments.output.empty())
        fmt::print("{}", text);
    else
        write_file(arguments.output, text);
    return success;
}

} // namespace mote::cli
