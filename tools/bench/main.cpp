// Mote's benchmarks. Results are ratios to a baseline measured in the same run; see docs/performance.md.
#include "bench/benchmarks.hpp"
#include "exec/simd.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::bench {
namespace {

int run(const std::vector<std::string>& arguments) {
    if (arguments.size() == 2 && arguments[0] == "reload")
        return measure_reloads(arguments[1]);
    if (arguments.size() == 1 && arguments[0] == "validate")
        return measure_validation();

    const std::vector<std::string> available = cpu::simd_targets();
    const auto is_available = [&](const std::string& target) {
        return std::ranges::find(available, target) != available.end();
    };
    if (arguments.size() > 2 || (!arguments.empty() && !is_available(arguments[0]))) {
        fmt::print(
            stderr,
            "usage: mote_bench [{} [PART OF A ROW'S TITLE]]\n       mote_bench reload FOLDER|validate\n",
            join(available, "|"));
        return 2;
    }
    std::vector<std::string> targets{arguments.empty() ? available.front() : arguments[0]};
    if (arguments.empty() && targets[0] != "AVX2" && is_available("AVX2"))
        targets.emplace_back("AVX2");
    print_speed_table(targets, arguments.size() > 1 ? arguments[1] : "");
    return 0;
}

} // namespace
} // namespace mote::bench

int main(int argc, char** argv) {
    try {
        return mote::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
