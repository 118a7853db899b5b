#pragma once

#include "support/harness.hpp"
#include "support/process.hpp"

#include <nlohmann/json.hpp>

namespace mote::test {

// A temporary working directory for `mote validate`.
struct Project : TemporaryFolder {
    Outcome validate(const std::vector<std::string>& arguments) const {
        std::vector<std::string> call{"env", "-C", path(), program_path("mote"), "validate"};
        call.insert(call.end(), arguments.begin(), arguments.end());
        return run(call);
    }
    nlohmann::json report(std::vector<std::string> arguments, const char* format = "json") const {
        arguments.insert(arguments.end(), {"--format", format});
        return nlohmann::json::parse(validate(arguments).output);
    }
};

inline const std::string valid_effect = R"({"emitters": [{"rate": 50}]})";

} // namespace mote::test
