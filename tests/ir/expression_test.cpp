#include "ir/analysis.hpp"
#include "ir/kernel.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <random>

namespace mote::test {
namespace {

using Expected = std::function<double(double)>;
using Cases = std::vector<std::pair<std::string, Expected>>;

// Evaluates expressions of X on 41 particles, with X from -4 to 4. Each effect tests three, as its offset.
void check_against(const Cases& cases, double tolerance) {
    for (size_t first = 0; first < cases.size(); first += 3) {
        std::string components;
        for (size_t i = 0; i < 3; ++i) {
            components += '"';
            for (const char c : cases[(first + i) % cases.size()].first)
                components += c == 'X' ? "((index - 20) * 0.2)" : std::string(1, c);
            components += "\",";
        }
        Run run(one_emitter(R"("bursts": [{"count": 41}], "offset": [)" + components + "]"));
        for (const ParticleState& particle : run.at(0)) {
            for (size_t i = 0; i < 3; ++i) {
                const auto& example = cases[(first + i) % cases.size()];
                const double x = (static_cast<float>(particle.id) - 20) * 0.2F, expected = example.second(x);
                INFO(example.first << " at " << x);
                REQUIRE(particle.position[i] ==
                        near(expected, tolerance * std::max(1.0, std::abs(expected))));
            }
        }
    }
}

BACKEND_TEST("functions agree with the standard library") {
    check_against(
        {{"sin(X * 3)", [](double x) { return std::sin(x * 3); }},
         {"cos(X * 3)", [](double x) { return std::cos(x * 3); }},
         {"tan(X / 3)", [](double x) { return std::tan(x / 3); }},
         {"asin(X / 4.5)", [](double x) { return std::asin(x / 4.5); }},
         {"acos(X / 4.5)", [](double x) { return std::acos(x / 4.5); }},
         {"atan(X)", [](double x) { return std::atan(x); }},
         {"atan(sin(X), cos(X))", [](double x) { return std::atan2(std::sin(x), std::cos(x)); }},
         {"exp(X * 2)", [](double x) { return std::exp(x * 2); }},
         {"log(X + 4.1)", [](double x) { return std::log(x + 4.1); }},
         {"pow(abs(X), 1.7)", [](double x) { return std::pow(std::abs(x), 1.7); }},
         {"pow(X, 3) + pow(X + 5, -1.5)", [](double x) { return x * x * x + std::pow(x + 5, -1.5); }},
         {"tanh(X * 30)", [](double x) { return std::tanh(x * 30); }},
         {"sqrt(X)", [](double x) { return std::sqrt(std::max(x, 0.0)); }},
         {"mod(X + 0.01, 1.5)", [](double x) { return std::fmod(x + 6.01, 1.5); }},
         {"ceil(X + 0.1) + 10 * trunc(X + 0.1) + 100 * round(X)",
          [](double x) { return std::ceil(x + 0.1) + 10 * std::trunc(x + 0.1) + 100 * std::round(x); }},
         {"smoothstep(-4, 4, X)",
          [](double x) { return 3 * std::pow(x / 8 + 0.5, 2) - 2 * std::pow(x / 8 + 0.5, 3); }},
         {"sign(X) + clamp(X, -1, 2) + step(0.9, X)",
          [](double x) { return (x > 0) - (x < 0) + std::clamp(x, -1.0, 2.0) + (x >= 0.9); }},
         {"degrees(X) + mix(1, 3, X)", [](double x) { return x * 180 / std::numbers::pi + 1 + 2 * x; }}},
        4e-6);
}

BACKEND_TEST("operators, vectors and swizzles read as in GLSL") {
    check_against(
        {{"1 / 2 + X * -2 - -1 - 3 - 1e-1 + .5", [](double x) { return -1.1 - 2 * x; }},
         {"X > 1.1 && X < 3.1 || !(X >= -2.1) ? 1 : X == 0 ? 2 : 3",
          [](double x) { return (x > 1.1 && x < 3.1) || x < -2.1 ? 1
                                : x == 0                         ? 2
                                                                 : 3; }},
         {"length(vec3(X, vec2(3, 4)))", [](double x) { return std::hypot(x, 5); }},
         {"(vec4(1, X, 3, 4).wzyx * 2 + 1).b", [](double x) { return 2 * x + 1; }},
         {"dot(cross(vec3(X, 0, 0), vec3(0, 2, 0)), vec3(1))", [](double x) { return 2 * x; }},
         {"normalize(vec2(X, 0)).x + distance(vec2(X), vec2(X + 3, X + 4))",
          [](double x) { return (x > 0) - (x < 0) + 5; }},
         {"reflect(vec2(1, X), vec2(0, 1)).y", [](double x) { return -x; }},
         {"dot(hsv(floor(X + 0.1) / 3, 1, 2), vec3(1, 2, 4))",
          [](double x) { return 2 * std::pow(2, static_cast<int>(x + 6.1) % 3); }},
         {"dot(hsv(1 / 12, 0.5, X), vec3(1, 10, 100))", [](double x) { return x * (1 + 7.5 + 50); }}},
        2e-5);
}

// Returns a random expression of X, and a function that computes its value.
std::pair<std::string, Expected> random_expression(std::mt19937& random, int depth) {
    if (depth == 0) {
        // 0 and ±1 trigger the simplifier's rules.
        const double constant = static_cast<double>(random() % 5) - 1;
        if (random() % 2 == 0)
            return {"X", [](double x) { return x; }};
        return {fmt::format("({})", constant), [constant](double /*x*/) { return constant; }};
    }
    const auto a = random_expression(random, depth - 1),
               b = random() % 5 == 0 ? a : random_expression(random, depth - 1);
    const std::array<std::pair<const char*, double (*)(double, double)>, 7> ops{{
        {"({} + {})", [](double p, double q) { return p + q; }},
        {"({} - {})", [](double p, double q) { return p - q; }},
        {"(sin({}) * {})", [](double p, double q) { return std::sin(p) * q; }},
        {"({} / (2 + abs({})))", [](double p, double q) { return p / (2 + std::abs(q)); }},
        {"min({}, -{})", [](double p, double q) { return std::min(p, -q); }},
        {"({} - 0.5 * {})", [](double p, double q) { return p - 0.5 * q; }},
        {"({0} < {1} ? {1} : {0})", [](double p, double q) { return std::max(p, q); }},
    }};
    const auto op = ops[random() % ops.size()];
    return {fmt::format(fmt::runtime(op.first), a.first, b.first),
            [=](double x) { return op.second(a.second(x), b.second(x)); }};
}

BACKEND_TEST("random expressions keep their meaning through the optimiser and the back end") {
    std::mt19937 random(7);
    Cases cases;
    for (int i = 0; i < 36; ++i)
        cases.push_back(random_expression(random, 1 + i % 3));
    check_against(cases, 1e-4);
}

TEST_CASE("constants fold, equal ops merge, dead code goes and uniform code is hoisted") {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const ir::Float u = ir::Recorded{graph.input(ir::Type::real, {ir::Bank::uniform, 0})};
    const ir::Float v = ir::Recorded{graph.input(ir::Type::real, {ir::Bank::attribute, 0})};
    CHECK(constant_value(ir::Float(2) * 3 + v * 0) == 6.0);
    CHECK((u * v).ref == (v * u * 1 + 0).ref);
    exp(v);
    const ir::Kernel kernel = make_kernel(graph, std::array{(v * sin(u * 2) + 1).ref});
    REQUIRE(kernel.code.size() - kernel.first_varying == 2); // The input, and one instruction.
    CHECK(kernel.code.back().op == ir::Op::mul_add);
}

TEST_CASE("bounds hold, and derivatives match differences") {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const ir::Float t = ir::Recorded{graph.input(ir::Type::real, {ir::Bank::uniform, 0})};
    for (const ir::Float f :
         {t * t - 3 * t, sin(2 * t) * exp(-t), sqrt(t + 1) / (2 + cos(t)), atan2(t, 1.5 - t),
          max(t, 1.23) * abs(t - 2.1), select(t < 1.57, log(t + 1), fract(t * 0.3)), mod(t * 100, 1000),
          ir::noise({t, 0.3, t * 0.5}, 1U)}) {
        const ir::Interval range = bounds(f, [](ir::Input /*input*/) { return ir::Interval{0, 3}; });
        const ir::Kernel kernel = ir::make_host_kernel({f, derivative(f, t)});
        ir::HostEvaluator host(kernel);
        const auto at = [&](double x, size_t output) {
            host.run({&x, 1});
            return host.output(output);
        };
        for (int i = 0; i < 30; ++i) {
            const double x = 0.05 + 0.1 * i;
            CHECK((at(x, 0) >= range.low && at(x, 0) <= range.high));
            CHECK(at(x, 1) == near((at(x + 1e-3, 0) - at(x - 1e-3, 0)) / 2e-3, 0.01));
        }
    }
}

BACKEND_TEST("range reduction of the time keeps integer quotients exact") {
    Run run(one_emitter(R"json("bursts": [{"count": 410}], "speed": 0, "lifetime": 10, "offset": [
        "fract((floor(time) + index) / 41) == 0", "floor((1 - (index - floor(time)) / 41) % 2)",
        "(floor(time) - index) % 41"])json"));
    for (const int second : {0, 1, 2, 3}) {
        const std::vector<ParticleState> particles = run.at(second + 0.5);
        REQUIRE(particles.size() == 410);
        for (const ParticleState& particle : particles) {
            const int index = static_cast<int>(particle.id);
            const int dividend = 820 + 41 - index + second; // 820 keeps it positive and changes no remainder.
            const int parity = dividend / 41 % 2;
            REQUIRE(position(particle) ==
                    near(Vec((second + index) % 41 == 0 ? 1 : 0, parity, dividend % 41), 0));
        }
    }
}

TEST_CASE("a rounded quotient uses exact division, and its bounds contain the exact result") {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const ir::Float x = ir::Recorded{graph.input(ir::Type::real, {ir::Bank::attribute, 0})};
    CHECK(floor(x / 41).ref == floor(exact_div(x, 41)).ref);
    for (int divisor = 2; divisor < 200; ++divisor) {
        const ir::Interval range = bounds(floor(x / divisor), [&](ir::Input /*input*/) {
            return ir::Interval{-2.0 * divisor, 1.0 * divisor};
        });
        CHECK(range.low == -2);
        CHECK(range.high == 1);
    }
}

TEST_CASE("a graph stops growing when its operations are used up") {
    ir::Graph graph(10'000);
    const auto add_constants = [&](int count) {
        for (int i = 0; i < count; ++i)
            graph.constant(ir::Type::real, i);
    };
    CHECK_NOTHROW(add_constants(100));
    CHECK_THROWS_AS(add_constants(10'000), ir::CodeLimitError);
}

} // namespace
} // namespace mote::test
