#include "support/gl_harness.hpp"

#include <fmt/core.h>
#include <glad/gl.h>

#include <cmath>
#include <random>
#include <regex>
#include <sstream>
#include <utility>

// Mesa's software driver divides exactly, but GPUs compute a / b as a * (1 / b) with an approximate
// reciprocal. These tests rewrite the generated shaders to do the same, and compare the results with integer
// arithmetic.
namespace mote::test {
namespace {

// While an object exists, every float division in a generated shader is compiled as a multiplication by a
// reciprocal whose magnitude is off by `error_ulps`. It does nothing on `cpu`.
class ApproximateDivision {
public:
    // `removes_correction` also replaces each call of exact_div by the plain operator.
    explicit ApproximateDivision(int error_ulps, bool removes_correction = false)
        : error_ulps_(error_ulps), removes_correction_(removes_correction) {
        if (current_backend() == Backend::cpu)
            return;
        has_compute(); // Creates the context, which loads the function pointers.
        active_ = this;
        shader_source_ = std::exchange(glShaderSource, &hook);
    }
    ~ApproximateDivision() {
        if (shader_source_ == nullptr)
            return;
        glShaderSource = shader_source_;
        active_ = nullptr;
        CHECK_MESSAGE(rewritten_ > 0, "no shader with a division was compiled");
    }
    ApproximateDivision(const ApproximateDivision&) = delete;
    ApproximateDivision& operator=(const ApproximateDivision&) = delete;

private:
    static void GLAD_API_PTR hook(GLuint shader, GLsizei count, const GLchar* const* strings,
                                  const GLint* lengths) {
        std::string source;
        for (GLsizei i = 0; i < count; ++i)
            source +=
                lengths != nullptr && lengths[i] >= 0 ? std::string(strings[i], lengths[i]) : strings[i];
        source = active_->rewrite(source);
        const GLchar* const text = source.c_str();
        active_->shader_source_(shader, 1, &text, nullptr);
    }

    // Generated code has one operation per line.
    std::string rewrite(const std::string& source) {
        static const std::regex division(R"(( *float \w+) = (\S+) / (\S+);)");
        static const std::regex call(R"(( *float \w+) = exact_div\((\S+), (\S+)\);)");
        std::istringstream lines(source);
        std::string result;
        for (std::string line; std::getline(lines, line); result += line + '\n') {
            std::smatch match;
            if (std::regex_match(line, match, division) ||
                (removes_correction_ && std::regex_match(line, match, call))) {
                line = fmt::format("{} = {} * intBitsToFloat(floatBitsToInt(1.0 / {}) + ({}));", match.str(1),
                                   match.str(2), match.str(3), error_ulps_);
                ++rewritten_;
            }
        }
        return result;
    }

    static inline ApproximateDivision* active_ = nullptr;
    PFNGLSHADERSOURCEPROC shader_source_ = nullptr;
    int error_ulps_;
    bool removes_correction_;
    int rewritten_ = 0;
};

// Returns a new number on each call. Programs are cached by their source, so an effect must contain a new
// constant for its shaders to be compiled again, and rewritten.
int fresh_constant() {
    static int count = 1;
    return ++count;
}

int64_t floor_quotient(int64_t a, int64_t b) { return a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0); }

struct DivisionFormula {
    const char* expression; // A format string of the dividend and the divisor.
    double (*expected)(int64_t a, int64_t b);
};

float float_quotient(int64_t a, int64_t b) { return static_cast<float>(a) / static_cast<float>(b); }

// Each group is tested by one effect, as the three components of its offset.
using DivisionFormulas = std::array<DivisionFormula, 3>;
const std::array<DivisionFormulas, 3> division_formulas{{
    {{{"{0} % {1}", [](int64_t a, int64_t b) -> double { return a - floor_quotient(a, b) * b; }},
      {"floor({0} / {1})", [](int64_t a, int64_t b) -> double { return floor_quotient(a, b); }},
      {"ceil({0} / {1})", [](int64_t a, int64_t b) -> double { return -floor_quotient(-a, b); }}}},
    {{{"trunc({0} / {1})", [](int64_t a, int64_t b) -> double { return std::div(a, b).quot; }},
      {"round({0} / {1})", [](int64_t a, int64_t b) -> double { return floor_quotient(2 * a + b, 2 * b); }},
      {"fract({0} / {1}) == 0", [](int64_t a, int64_t b) -> double { return a % b == 0 ? 1 : 0; }}}},
    {{{"{0} / {1}", [](int64_t a, int64_t b) -> double { return float_quotient(a, b); }},
      {"{0} / {1} >= 1", [](int64_t a, int64_t b) -> double { return floor_quotient(a, b) >= 1 ? 1 : 0; }},
      {"mod(floor({0} / {1}), 3)",
       [](int64_t a, int64_t b) -> double { return (floor_quotient(a, b) % 3 + 3) % 3; }}}},
}};

// The parameters of one trial. The dividend is slope * index + intercept.
struct DivisionTrial {
    int64_t slope, intercept, scale;
};

struct Divisor {
    const char* expression;
    int64_t (*value)(int64_t index, int64_t scale);
};
const std::array<Divisor, 4> divisors{{
    {"41", [](int64_t /*index*/, int64_t /*scale*/) -> int64_t { return 41; }},
    {"(-82)", [](int64_t /*index*/, int64_t /*scale*/) -> int64_t { return -82; }},
    {"scale", [](int64_t /*index*/, int64_t scale) { return scale; }},
    {"(scale * (index + 1))", [](int64_t index, int64_t scale) { return scale * (index + 1); }},
}};

constexpr int64_t division_particles = 256;

std::vector<DivisionTrial> division_trials() {
    constexpr int64_t largest = 1 << 23;
    std::vector<DivisionTrial> trials{{1, -128, 41},    {41, -41 * 128, -82}, {-1, largest, 3},
                                      {1, -largest, 7}, {-1, largest, -1},    {1, 0, 1},
                                      {1, -128, 4}};
    // Quotients that are integers or halves for every particle, and their neighbours on both sides.
    std::mt19937 random(16);
    for (int i = 0; i < 24; ++i) {
        const int64_t half = static_cast<int64_t>(random() % 100 + 1) * (i % 2 == 0 ? 1 : -1);
        const int64_t slope = half * (static_cast<int64_t>(random() % 601) - 300);
        trials.push_back({slope, slope + i % 3 - 1, 2 * half});
    }
    return trials;
}

// Returns a description of the first wrong result, or an empty string.
std::string first_division_error(const DivisionFormulas& formulas, const Divisor& divisor) {
    std::array<std::string, 3> expressions;
    for (size_t i = 0; i < 3; ++i)
        expressions[i] = fmt::format(fmt::runtime(formulas[i].expression), "(slope * index + intercept)",
                                     divisor.expression);
    Run run(one_emitter(
        fmt::format(
            R"("bursts": [{{"count": {}}}], "speed": 0, "size": "index + {}", "offset": ["{}", "{}", "{}"])",
            division_particles, fresh_constant(), expressions[0], expressions[1], expressions[2]),
        R"("parameters": {"slope": {"default": 1}, "intercept": {"default": 0}, "scale": {"default": 1}})"));
    for (const DivisionTrial& trial : division_trials()) {
        run.set(0, static_cast<double>(trial.slope));
        run.set(1, static_cast<double>(trial.intercept));
        run.set(2, static_cast<double>(trial.scale));
        const std::vector<ParticleState> particles = run.at(0);
        REQUIRE(particles.size() == division_particles);
        for (const ParticleState& particle : particles) {
            const int64_t a = trial.slope * particle.id + trial.intercept,
                          b = divisor.value(particle.id, trial.scale);
            for (size_t i = 0; i < 3; ++i)
                if (particle.position[i] != formulas[i].expected(a, b))
                    return fmt::format("{} is {}, not {}",
                                       fmt::format(fmt::runtime(formulas[i].expression), a, b),
                                       particle.position[i], formulas[i].expected(a, b));
        }
    }
    return "";
}

BACKEND_TEST("rounded quotients and remainders of integers are exact, however the driver divides") {
    for (const int error_ulps : {0, -1, 1}) {
        const ApproximateDivision driver(error_ulps);
        for (const Divisor& divisor : divisors) {
            INFO("reciprocal error " << error_ulps << ", divisor " << std::string(divisor.expression));
            for (const DivisionFormulas& formulas : division_formulas)
                CHECK(first_division_error(formulas, divisor) == "");
        }
        if (current_backend() == Backend::cpu)
            break;
    }
}

SLOW_BACKEND_TEST("an approximate reciprocal gives wrong remainders if the correction is removed") {
    for (const int error_ulps : {0, -1, 1}) {
        const ApproximateDivision driver(error_ulps, true);
        CHECK(first_division_error(division_formulas[0], divisors[3]).empty() ==
              (current_backend() == Backend::cpu));
    }
}

BACKEND_TEST("division matches IEEE 754 bit for bit, for operands of any magnitude") {
    for (const int error_ulps : {-3, 3}) {
        const ApproximateDivision driver(error_ulps);
        Run run(
            one_emitter(fmt::format(R"json("bursts": [{{"count": 4096}}], "speed": 0, "size": "index + {0}",
            "offset": ["{1}", "{2}", "({1}) / ({2})"])json",
                                    fresh_constant(), "random(-1, 1, id, 1) * exp2(random(-40, 40, id, 2))",
                                    "random(-1, 1, id, 3) * exp2(random(-40, 40, id, 4))")));
        const std::vector<ParticleState> particles = run.at(0);
        REQUIRE(particles.size() == 4096);
        for (const ParticleState& particle : particles)
            REQUIRE(particle.position[2] == particle.position[0] / particle.position[1]);
    }
}

BACKEND_TEST("a grid puts each particle of a burst in its own cell, however the driver divides") {
    for (const int error_ulps : {0, -1, 1}) {
        const ApproximateDivision driver(error_ulps);
        const int columns = 41, rows = 7, spacing = fresh_constant();
        Run run(one_emitter(fmt::format(
            R"("bursts": [{{"count": {}}}], "speed": 0, "shape": {{"type": "grid", "count": [{}, {}], "size": [{}, {}]}})",
            3 * columns * rows, columns, rows, (columns - 1) * spacing, (rows - 1) * spacing)));
        const std::vector<ParticleState> particles = run.at(0);
        REQUIRE(particles.size() == 3 * columns * rows);
        for (const ParticleState& particle : particles) {
            const int index = static_cast<int>(particle.id);
            const int column = index % columns - columns / 2, row = index / columns % rows - rows / 2;
            REQUIRE(position(particle) / static_cast<double>(spacing) == near(Vec(column, 0, row), 1e-4));
        }
    }
}

} // namespace
} // namespace mote::test
