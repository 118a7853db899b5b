#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace mote::importing::pixi {
namespace {

// The members of JavaScript's Math that differ from Mote's functions. In a pattern, A and B are the
// arguments.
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
constexpr std::array<std::string_view, 17> shared_functions{"sin",  "cos",  "tan",   "asin",  "acos", "atan",
                                                            "tanh", "exp",  "log",   "log2",  "sqrt", "abs",
                                                            "sign", "ceil", "floor", "round", "trunc"};

struct PathError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A recursive-descent translator. Throws PathError.
class PathTranslator {
public:
    PathTranslator(std::string_view text, std::string x) : remaining_(text), x_(std::move(x)) {}

    bool is_random = false;

    std::string translate() {
        std::string result = arithmetic();
        accept(";");
        if (!trimmed(remaining_).empty())
            throw_syntax_error();
        return result;
    }

private:
    [[noreturn]] void throw_syntax_error() const {
        throw PathError(remaining_.empty() ? "it ends unexpectedly"
                                           : "it has a syntax error at " + in_quotes(remaining_));
    }

    // The result is embedded in a larger expression, so it may use only half of the length limit.
    static std::string check_length(std::string text) {
        if (text.size() > limits::expression_length / 2)
            throw PathError("it is too long");
        return text;
    }

    bool accept(std::string_view symbol) {
        remaining_ = trimmed(remaining_);
        const bool found = remaining_.starts_with(symbol);
        remaining_.remove_prefix(found ? symbol.size() : 0);
        return found;
    }

    // + - * and / have the same precedence in both languages, so they are copied without building a tree.
    std::string arithmetic() {
        std::string text = factor();
        while (const char* symbol = accept("+")   ? " + "
                                    : accept("-") ? " - "
                                    : accept("*") ? " * "
                                    : accept("/") ? " / "
                                                  : nullptr)
            text = check_length(text.append(symbol).append(factor()));
        return text;
    }

    std::string factor() {
        if (++depth_ > limits::expression_depth / 4)
            throw PathError("it nests too deeply");
        std::string text = accept("-") ? "-" + factor() : accept("+") ? factor() : operand();
        if (accept("**"))
            text = fmt::format("pow({}, {})", text, factor());
        --depth_;
        return check_length(text);
    }

    std::string operand() {
        if (accept("(")) {
            const std::string inner = arithmetic();
            if (!accept(")"))
                throw_syntax_error();
            return "(" + inner + ")";
        }
        accept("Math.");
        double number = 0;
        const auto [end, error] =
            std::from_chars(remaining_.data(), remaining_.data() + remaining_.size(), number);
        if (error == std::errc() && number <= limits::max_magnitude) {
            remaining_.remove_prefix(static_cast<size_t>(end - remaining_.data()));
            return fmt::format("{}", number);
        }
        const std::string_view name = remaining_.substr(
            0,
            remaining_.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"));
        if (name.empty())
            throw_syntax_error();
        remaining_.remove_prefix(name.size());
        return name == "x" ? x_ : call(name, arguments());
    }

    std::vector<std::string> arguments() {
        std::vector<std::string> found;
        if (!accept("(") || accept(")"))
            return found;
        do
            found.push_back(arithmetic());
        while (accept(","));
        if (!accept(")"))
            throw_syntax_error();
        return found;
    }

    std::string call(std::string_view name, std::vector<std::string> args) {
        if (name == "random" && args.empty()) {
            is_random = true;
            return "random()";
        }
        if (args.size() == 1 && std::ranges::find(shared_functions, name) != shared_functions.end())
            return fmt::format("{}({})", name, args[0]);
        while (args.size() > 2 && (name == "min" || name == "max" || name == "hypot")) {
            args.front() = call(name, {args.front(), args.back()});
            args.pop_back();
        }
        const auto known = std::ranges::find(math_names, name, &MathName::name);
        if (known == math_names.end() || known->arguments != args.size())
            throw PathError(in_quotes(name) + " is unknown, or has the wrong number of arguments");
        std::string text;
        for (const char c : known->pattern)
            text += c == 'A' || c == 'B' ? args[c - 'A'] : std::string(1, c);
        return check_length(text);
    }

    std::string_view remaining_;
    std::string x_;
    int depth_ = 0;
};

} // namespace

std::optional<std::string> translate_path(const SourceField& path, const std::string& x) {
    const std::string text = path.text();
    try {
        PathTranslator translator(text, x);
        std::string expression = translator.translate();
        if (translator.is_random)
            path.warn("evaluates random() once per particle, while PixiJS evaluates it in every frame",
                      "For a jitter, use noise() in the result's \"offset\".");
        return expression;
    } catch (const PathError& error) {
        path.warn(fmt::format("is not imported, so the particles fly straight: {}", error.what()),
                  "Write arithmetic in x, such as sin(x / 10) * 20.");
        return {};
    }
}

} // namespace mote::importing::pixi
