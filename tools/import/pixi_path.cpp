#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace mote::importing::pixi {
namespace {

// The names of JavaScript's Math that a path may use, where they differ from Mote's. In a pattern, A and B
// are the arguments.
struct MathName {
    std::string_view name;
    size_t arguments;
    std::string_view pattern;
};
constexpr std::array math_names{
    MathName{"PI", 0, "pi"},
    MathName{"E", 0, "exp(1)"},
    MathName{"LN2", 0, "log(2)"},
    MathName{"LN10", 0, "log(10)"},
    MathName{"LOG2E", 0, "(1 / log(2))"},
    MathName{"LOG10E", 0, "(1 / log(10))"},
    MathName{"SQRT2", 0, "sqrt(2)"},
    MathName{"SQRT1_2", 0, "sqrt(0.5)"},
    MathName{"sinh", 1, "((exp(A) - exp(-(A))) / 2)"},
    MathName{"cosh", 1, "((exp(A) + exp(-(A))) / 2)"},
    MathName{"asinh", 1, "log(A + sqrt(pow(A, 2) + 1))"},
    MathName{"acosh", 1, "log(A + sqrt(pow(A, 2) - 1))"},
    MathName{"atanh", 1, "(log((1 + A) / (1 - (A))) / 2)"},
    MathName{"cbrt", 1, "(sign(A) * pow(abs(A), 1 / 3))"},
    MathName{"expm1", 1, "(exp(A) - 1)"},
    MathName{"log1p", 1, "log(1 + A)"},
    MathName{"log10", 1, "(log(A) / log(10))"},
    MathName{"fround", 1, "(A)"},
    MathName{"hypot", 2, "length(vec2(A, B))"},
    MathName{"min", 2, "min(A, B)"},
    MathName{"max", 2, "max(A, B)"},
    MathName{"pow", 2, "pow(A, B)"},
    MathName{"atan2", 2, "atan2(A, B)"},
};
constexpr std::array<std::string_view, 17> same_in_both{"sin",  "cos",  "tan",   "asin",  "acos", "atan",
                                                        "tanh", "exp",  "log",   "log2",  "sqrt", "abs",
                                                        "sign", "ceil", "floor", "round", "trunc"};

struct BadPath : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class PathTranslator {
public:
    PathTranslator(std::string_view text, std::string x) : rest_(text), x_(std::move(x)) {}

    bool is_random = false;

    std::string whole() {
        std::string result = arithmetic();
        take(";");
        if (!trimmed(rest_).empty())
            stumble();
        return result;
    }

private:
    [[noreturn]] void stumble() const {
        throw BadPath(rest_.empty() ? "it ends too soon" : "it cannot be read from " + in_quotes(rest_));
    }

    // The result is only a part of an expression, so it is held to half of the limits.
    static std::string checked(std::string text) {
        if (text.size() > limits::expression_length / 2)
            throw BadPath("it is too long");
        return text;
    }

    bool take(std::string_view symbol) {
        rest_ = trimmed(rest_);
        const bool found = rest_.starts_with(symbol);
        rest_.remove_prefix(found ? symbol.size() : 0);
        return found;
    }

    // These four have the same precedence in both languages.
    std::string arithmetic() {
        std::string text = factor();
        while (const char* symbol = take("+")   ? " + "
                                    : take("-") ? " - "
                                    : take("*") ? " * "
                                    : take("/") ? " / "
                                                : nullptr)
            text = checked(text.append(symbol).append(factor()));
        return text;
    }

    std::string factor() {
        if (++depth_ > limits::expression_depth / 4)
            throw BadPath("it nests too deeply");
        std::string text = take("-") ? "-" + factor() : take("+") ? factor() : operand();
        if (take("**"))
            text = fmt::format("pow({}, {})", text, factor());
        --depth_;
        return checked(text);
    }

    std::string operand() {
        if (take("(")) {
            const std::string inner = arithmetic();
            if (!take(")"))
                stumble();
            return "(" + inner + ")";
        }
        take("Math.");
        double number = 0;
        const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
        if (error == std::errc() && number <= limits::max_magnitude) {
            rest_.remove_prefix(static_cast<size_t>(end - rest_.data()));
            return fmt::format("{}", number);
        }
        const std::string_view name = rest_.substr(
            0, rest_.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"));
        if (name.empty())
            stumble();
        rest_.remove_prefix(name.size());
        return name == "x" ? x_ : call(name, arguments());
    }

    std::vector<std::string> arguments() {
        std::vector<std::string> found;
        if (!take("(") || take(")"))
            return found;
        do
            found.push_back(arithmetic());
        while (take(","));
        if (!take(")"))
            stumble();
        return found;
    }

    std::string call(std::string_view name, std::vector<std::string> given) {
        if (name == "random" && given.empty()) {
            is_random = true;
            return "random()";
        }
        if (given.size() == 1 && std::ranges::find(same_in_both, name) != same_in_both.end())
            return fmt::format("{}({})", name, given[0]);
        while (given.size() > 2 && (name == "min" || name == "max" || name == "hypot")) {
            given.front() = call(name, {given.front(), given.back()});
            given.pop_back();
        }
        const auto known = std::ranges::find(math_names, name, &MathName::name);
        if (known == math_names.end() || known->arguments != given.size())
            throw BadPath(in_quotes(name) + " is unknown, or has the wrong number of arguments");
        std::string text;
        for (const char c : known->pattern)
            text += c == 'A' || c == 'B' ? given[c - 'A'] : std::string(1, c);
        return checked(text);
    }

    std::string_view rest_;
    std::string x_;
    int depth_ = 0;
};

} // namespace

std::optional<std::string> translate_path(const Field& path, const std::string& x) {
    const std::string text = path.text();
    try {
        PathTranslator translator(text, x);
        std::string expression = translator.whole();
        if (translator.is_random)
            path.warn("draws random() once for each particle, where PixiJS draws it in each frame",
                      "For a jitter, use noise() in the result's \"offset\".");
        return expression;
    } catch (const BadPath& error) {
        path.warn(fmt::format("is not imported, so the particles fly straight: {}", error.what()),
                  "Write arithmetic in x, such as sin(x / 10) * 20.");
        return {};
    }
}

} // namespace mote::importing::pixi
