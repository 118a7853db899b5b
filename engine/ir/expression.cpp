#include "ir/expression.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "ir/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace mote::ir {
namespace {

// Nothing once a fault has been reported, so that it causes no others.
using Result = std::optional<Tuple>;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

struct BinaryOperator {
    std::string_view symbol;
    int precedence;
    bool numbers_only;
    Float (*apply)(Float, Float);
};

// A symbol comes before any that it starts with.
constexpr std::array<BinaryOperator, 13> binary_operators{{
    {"||", 1, true, [](Float a, Float b) { return indicator(is_true(a) || is_true(b)); }},
    {"&&", 2, true, [](Float a, Float b) { return indicator(is_true(a) && is_true(b)); }},
    {"==", 3, true, [](Float a, Float b) { return indicator(equal(a, b)); }},
    {"!=", 3, true, [](Float a, Float b) { return indicator(!equal(a, b)); }},
    {"<=", 4, true, [](Float a, Float b) { return indicator(a <= b); }},
    {">=", 4, true, [](Float a, Float b) { return indicator(a >= b); }},
    {"<", 4, true, [](Float a, Float b) { return indicator(a < b); }},
    {">", 4, true, [](Float a, Float b) { return indicator(a > b); }},
    {"+", 5, false, [](Float a, Float b) { return a + b; }},
    {"-", 5, false, [](Float a, Float b) { return a - b; }},
    {"*", 6, false, [](Float a, Float b) { return a * b; }},
    {"/", 6, false, [](Float a, Float b) { return a / b; }},
    {"%", 6, false, mod},
}};

// Recursive descent that records IR as it goes. A syntax error ends the parse by moving to the end.
class Parser {
public:
    Parser(std::string_view text, const SourceLocation& location, const Environment& environment,
           Diagnostics& diagnostics)
        : text_(text), place_(location), environment_(environment), diagnostics_(diagnostics) {}

    Result parse() {
        const Result result = conditional();
        if (next() < text_.size())
            unexpected("an operator");
        return stopped_ ? Result() : result;
    }

private:
    size_t next() { return at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }
    char peek(size_t ahead = 0) { return next() + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }

    bool take(char symbol) {
        const bool found = peek() == symbol;
        at_ += found ? 1 : 0;
        return found;
    }

    std::string_view take_name() {
        const size_t start = next();
        while (at_ < text_.size() && continues_name(text_[at_]))
            ++at_;
        return text_.substr(start, at_ - start);
    }

    Result fail(Code code, size_t at, std::string message, std::string help) {
        if (!stopped_)
            diagnostics_.report(code, place_.inside_string(at), std::move(message), std::move(help));
        return {};
    }

    Result stop(Code code, std::string message, std::string help) {
        fail(code, next(), std::move(message), std::move(help));
        stopped_ = true;
        at_ = text_.size();
        return {};
    }

    Result unexpected(std::string_view expected) {
        if (next() == text_.size())
            return stop(Code::expression_syntax,
                        fmt::format("the expression ends where {} belongs", expected), "Complete it.");
        size_t end = at_ + 1;
        while (end < text_.size() &&
               (is_continuation_byte(text_[end]) || (continues_name(peek()) && continues_name(text_[end]))))
            ++end;
        std::string help = fmt::format("Put {} here.", expected);
        if (peek() == '^' || (peek() == '*' && at_ > 0 && text_[at_ - 1] == '*'))
            help = "Write a power as pow(x, y).";
        else if (starts_name(peek()) && at_ > 0 && is_digit(text_[at_ - 1]))
            help = "Leave a unit out: they are metres, seconds and degrees. To multiply, write *.";
        else if (peek() == '=')
            help = "Compare with ==.";
        else if (peek() == ',' && is_digit(peek(1)))
            help = "Write decimals with a point, and vectors as vec3(x, y, z).";
        else if (peek() == '[')
            help = "Write a vector as vec3(x, y, z), and its parts as v.x.";
        else if (peek() == '#')
            help = "Write a colour as vec3(r, g, b), or make it a parameter.";
        return stop(Code::expression_syntax,
                    "unexpected " + in_quotes(text_.substr(at_, end - at_)) + " in the expression", help);
    }

    void expect(char symbol) {
        if (!take(symbol))
            unexpected(fmt::format("\"{}\"", symbol));
    }

    template <class Parse>
    Result nested(Parse parse) {
        if (depth_ == limits::expression_depth)
            return stop(Code::limit_exceeded,
                        fmt::format("the expression nests deeper than the limit of {} levels", depth_),
                        "Simplify it.");
        ++depth_;
        const Result result = parse();
        --depth_;
        return result;
    }

    Result inner() {
        return nested([&] { return conditional(); });
    }

    Result number_only(const Result& value, size_t at, std::string_view symbol) {
        if (!value || value->width == 1)
            return value;
        return fail(Code::expression_type, at,
                    fmt::format("\"{}\" needs a number, but has {}", symbol, type_name(value->width)),
                    "Use one part of it, such as .x, or its length().");
    }

    template <class Part>
    Result combine(const Result& a, const Result& b, size_t at, Part part) {
        if (!a || !b)
            return {};
        if (a->width != b->width && a->width != 1 && b->width != 1)
            return fail(Code::expression_type, at,
                        fmt::format("cannot combine {} with {}", type_name(a->width), type_name(b->width)),
                        "Make the sizes agree, with a swizzle such as .xyz or with vec4(v, 1).");
        return Tuple::of(std::max(a->width, b->width), [&](size_t i) { return part((*a)[i], (*b)[i]); });
    }

    Result conditional() {
        const Result first = binary(1);
        const size_t at = next();
        if (!take('?'))
            return first;
        const Result condition = number_only(first, at, "?");
        const Result if_true = inner();
        expect(':');
        const Result if_false = inner();
        if (!condition)
            return {};
        return combine(if_true, if_false, at,
                       [&](Float a, Float b) { return select(is_true((*condition)[0]), a, b); });
    }

    Result binary(int lowest_precedence) {
        Result left = unary();
        while (true) {
            const size_t at = next();
            const auto* const op =
                std::find_if(binary_operators.begin(), binary_operators.end(),
                             [&](const auto& o) { return text_.substr(at).starts_with(o.symbol); });
            if (op == binary_operators.end() || op->precedence < lowest_precedence)
                return left;
            at_ += op->symbol.size();
            left = combine(left, binary(op->precedence + 1), at, op->apply);
            if (op->numbers_only)
                left = number_only(left, at, op->symbol);
        }
    }

    Result unary() {
        const size_t at = next();
        const char symbol = peek();
        if (!take('-') && !take('+') && !take('!'))
            return swizzles(primary());
        const Result operand = nested([&] { return unary(); });
        if (symbol == '!')
            return number_only(operand, at, "!") ? Result(indicator(!is_true((*operand)[0]))) : Result();
        return combine(operand, Tuple(Float(symbol == '-' ? -1 : 1)), at,
                       [](Float a, Float b) { return a * b; });
    }

    Result swizzles(Result value) {
        while (peek() == '.' && starts_name(peek(1))) {
            const size_t at = ++at_;
            const std::string_view letters = take_name();
            if (!value)
                continue;
            const std::string_view all = letters.find_first_of("xyzw") == 0 ? "xyzw" : "rgba";
            const std::string_view parts = all.substr(0, value->width);
            if (letters.size() <= 4 && letters.find_first_not_of(parts) == std::string_view::npos)
                value = Tuple::of(letters.size(), [&](size_t i) { return (*value)[parts.find(letters[i])]; });
            else
                value = fail(Code::expression_type, at,
                             fmt::format("{} has no part {}", type_name(value->width), in_quotes(letters)),
                             fmt::format("Use up to four of the letters \"{}\".", parts));
        }
        return value;
    }

    Result primary() {
        if (take('(')) {
            const Result value = inner();
            expect(')');
            return value;
        }
        if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1))))
            return number();
        if (!starts_name(peek()))
            return unexpected("a number, a name or \"(\"");
        const size_t at = next();
        const std::string_view name = take_name();
        if (take('('))
            return call(name, at);
        if ((name == "Math" || name == "Mathf") && peek() == '.') {
            at_ = at;
            return stop(Code::expression_syntax, "functions have no prefix",
                        fmt::format(R"(Leave out "{}.".)", name));
        }
        if (name == "pi")
            return Float(pi);
        if (name == "true" || name == "false")
            return Float(name == "true" ? 1 : 0);
        return environment_.look_up(name, [&] { return place_.inside_string(at); });
    }

    Result number() {
        double value = 0;
        const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
        if (error != std::errc() || value > limits::max_magnitude)
            return stop(Code::out_of_range, "this number is too large or too small",
                        fmt::format("Use one within the limit of ±{}.", limits::max_magnitude));
        at_ = static_cast<size_t>(end - text_.data());
        return Float(value);
    }

    Result call(std::string_view name, size_t at) {
        std::vector<Tuple> args;
        bool sound = true;
        if (!take(')')) {
            do {
                const Result arg = inner();
                sound &= arg.has_value();
                args.push_back(arg.value_or(Tuple()));
            } while (take(','));
            expect(')');
        }
        const Function* function = find_function(name);
        if (function == nullptr) {
            std::vector<std::string> names;
            for (const Function& known : functions())
                names.emplace_back(known.name);
            return fail(Code::unknown_name, at, "unknown function " + in_quotes(name), suggest(name, names));
        }
        if (!sound)
            return {};
        if (args.size() >= function->min_args && args.size() <= function->max_args)
            if (const Result result = function->call({args, environment_.seed, environment_.random}))
                return result;
        std::vector<std::string> types;
        types.reserve(args.size());
        for (const Tuple& arg : args)
            types.push_back(type_name(arg.width));
        return fail(Code::expression_type, at,
                    fmt::format("{} cannot take {}", name, args.empty() ? "nothing" : join(types)),
                    fmt::format("Call it as {}. {}", function->usage, function->help));
    }

    std::string_view text_;
    const SourceLocation& place_;
    const Environment& environment_;
    Diagnostics& diagnostics_;
    size_t at_ = 0;
    int depth_ = 0;
    bool stopped_ = false;
};

} // namespace

std::optional<Tuple> trace_expression(std::string_view text, const SourceLocation& location,
                                      const Environment& environment, Diagnostics& diagnostics) {
    if (count_characters(text) <= limits::expression_length)
        return Parser(text, location, environment, diagnostics).parse();
    diagnostics.report(
        Code::limit_exceeded, location,
        fmt::format("the expression is longer than the limit of {} characters", limits::expression_length),
        "Shorten it; a curve can stand for a long run of conditions.");
    return {};
}

bool is_identifier(std::string_view text) {
    return !text.empty() && starts_name(text[0]) && std::all_of(text.begin(), text.end(), continues_name);
}

std::string type_name(size_t width) { return width == 1 ? "a number" : fmt::format("a vec{}", width); }

} // namespace mote::ir
