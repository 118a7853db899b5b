// Fuzzes the expression parser, then runs interval analysis, differentiation and evaluation on its result.
#include "format/json.hpp"
#include "fuzz/fuzzing.hpp"
#include "ir/analysis.hpp"
#include "ir/expression.hpp"
#include "ir/functions.hpp"
#include "ir/kernel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

namespace mote::fuzz {
namespace {

using namespace ir;

// Byte mutations rarely spell a function name, so this wraps the whole text in a random call.
std::string wrap_in_call(const std::string& text, std::minstd_rand& random) {
    constexpr std::array atoms{"t",  "x",    "v",     "c",   "v.xy",    "0",
                               "-1", "1e30", "1e-30", "0.5", "(1 / 0)", "(x < t)"};
    const Function& function = functions()[random() % functions().size()];
    std::vector<std::string> arguments(
        std::max<size_t>(function.min_args + random() % (function.max_args - function.min_args + 1), 1));
    for (std::string& argument : arguments)
        argument = atoms[random() % atoms.size()];
    arguments[random() % arguments.size()] = text;
    return fmt::format("{}({})", function.name, join(arguments));
}

void trace(const std::string& text) {
    Graph graph;
    const Tracing tracing(graph);
    const auto input = [&](Bank bank, size_t index) -> Float {
        return Recorded{graph.input(Type::real, {bank, static_cast<uint32_t>(index)}, bank == Bank::uniform)};
    };
    const Float clock = input(Bank::uniform, 0);
    Diagnostics diagnostics;
    const auto look_up = [&](std::string_view name, const Locate& locate) -> std::optional<Tuple> {
        if (name == "t")
            return clock;
        if (name == "x" || name == "v" || name == "c")
            return Tuple::of(name == "x"   ? 1
                             : name == "v" ? 3
                                           : 4,
                             [&](size_t part) { return input(Bank::attribute, part); });
        diagnostics.report(Code::unknown_name, locate(), "unknown name", "Use t, x, v or c.");
        return {};
    };
    const SourceLocation location{std::make_shared<const Source>("expression", json_string(text)), 0, ""};
    const auto value = trace_expression(
        text, location, {look_up, [&] { return input(Bank::attribute, 4); }, 7U}, diagnostics);
    check_outcome(value.has_value(), diagnostics.sorted());

    for (size_t part = 0; value && part < value->width; ++part) {
        const Interval range = bounds((*value)[part], [](Input /*any*/) { return Interval{-2, 3}; });
        require(range.low <= range.high, "bounds are in order");
        const Kernel kernel =
            make_kernel(graph, std::array{(*value)[part].ref, derivative((*value)[part], clock).ref});
        HostEvaluator(kernel).run(std::array{1.5});
    }
}

} // namespace
} // namespace mote::fuzz

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size, unsigned seed) {
    std::minstd_rand random(seed);
    if (random() % 3 == 0)
        if (const std::string text = mote::fuzz::wrap_in_call({data, data + size}, random);
            text.size() <= max_size)
            return static_cast<size_t>(std::copy(text.begin(), text.end(), data) - data);
    return LLVMFuzzerMutate(data, size, max_size);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    mote::fuzz::trace({data, data + size});
    return 0;
}
