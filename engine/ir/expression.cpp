#include "ir/expression.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "ir/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace mote::ir {
namespace {

// Empty once an error has been reported, which prevents follow-up errors.
using Result = std::optional<Tuple>;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

struct BinaryOperator {
    std::string_view symbol;
    int precedence;
    bool is_scalar_only;
    Float (*apply)(Float, Float);
};

// Symbols are matched in order, so "<=" must come before "<".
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
    {"/", 6, false, exact_div},
    {"%", 6, false, mod},
}};

// A recursive descent parser, with precedence climbing for binary operators, that records IR as it parses. A
// syntax error stops the parse by moving the cursor to the end of the text.
class Parser {
public:
    Parser(std::string_view text, const SourceLocation& location, const Environment& environment,
           Diagnostics& diagnostics)
        : text_(text), location_(location), environment_(environment), diagnostics_(diagnostics),
          depth_(environment.depth != nullptr ? *environment.depth : own_depth_) {}

    Result parse() {
        const Result result = conditional();
        if (skip_space() < text_.size())
            unexpected("an operator");
        return stopped_ ? Result() : result;
    }

private:
    // Skips white space and returns the offset of the next token.
    size_t skip_space() {
        return cursor_ = std::min(text_.find_first_not_of(" \t\r\n", cursor_), text_.size());
    }
    char peek(size_t ahead = 0) {
        return skip_space() + ahead < text_.size() ? text_[cursor_ + ahead] : '\0';
    }

    bool accept(char symbol) {
        const bool found = peek() == symbol;
        cursor_ += found ? 1 : 0;
        return found;
    }

    std::string_view read_name() {
        const size_t start = skip_space();
        while (cursor_ < text_.size() && continues_name(text_[cursor_]))
            ++cursor_;
        return text_.substr(start, cursor_ - start);
    }

    // Reports an error and lets the parse continue.
    Result fail(Code code, size_t offset, std::string message, std::string help) {
        if (!stopped_)
            diagnostics_.report(code, location_.inside_string(offset), std::move(message), std::move(help));
        return {};
    }

    // Reports an error at the cursor and ends the parse.
    Result fail_and_stop(Code code, std::string message, std::string help) {
        fail(code, skip_space(), std::move(message), std::move(help));
        stopped_ = true;
        cursor_ = text_.size();
        return {};
    }

    Result unexpected(std::string_view expected) {
        if (skip_space() == text_.size())
            return fail_and_stop(Code::expression_syntax,
                                 fmt::format("the expression ends where {} is expected", expected),
                                 "Complete the expression.");
        size_t end = cursor_ + 1;
        while (end < text_.size() &&
               (is_continuation_byte(text_[end]) || (continues_name(peek()) && continues_name(text_[end]))))
            ++end;
        std::string help = fmt::format("Put {} here.", expected);
        if (peek() == '^' || (peek() == '*' && cursor_ > 0 && text_[cursor_ - 1] == '*'))
            help = "Write a power as pow(x, y).";
        else if (starts_name(peek()) && cursor_ > 0 && is_digit(text_[cursor_ - 1]))
            help = "Remove the unit: values are in metres, seconds and degrees. To multiply, write *.";
        else if (peek() == '=')
            help = "Compare with ==.";
        else if (peek() == ',' && is_digit(peek(1)))
            help = "Write decimals with a point, and vectors as vec3(x, y, z).";
        else if (peek() == '[')
            help = "Write a vector as vec3(x, y, z), and its components as v.x.";
        else if (peek() == '#')
            help = "Write a colour as vec3(r, g, b), or make it a parameter.";
        return fail_and_stop(
            Code::expression_syntax,
            "unexpected " + in_quotes(text_.substr(cursor_, end - cursor_)) + " in the expression", help);
    }

    void expect(char symbol) {
        if (!accept(symbol))
            unexpected(fmt::format("\"{}\"", symbol));
    }

    template <class Parse>
    Result nested(Parse parse) {
        if (depth_ >= limits::expression_depth)
            return fail_and_stop(Code::limit_exceeded,
                                 fmt::format("the expression nests deeper than the limit of {} levels",
                                             limits::expression_depth),
                                 "Simplify the expression.");
        ++depth_;
        const Result result = parse();
        --depth_;
        return result;
    }

    Result subexpression() {
        return nested([&] { return conditional(); });
    }

    Result require_scalar(const Result& value, size_t offset, std::string_view symbol) {
        if (!value || value->width == 1)
            return value;
        return fail(Code::expression_type, offset,
                    fmt::format("\"{}\" needs a number, but has {}", symbol, type_name(value->width)),
                    "Use one component, such as .x, or the vector's length().");
    }

    // Applies a binary operation per component. A number is broadcast to the size of the other operand.
    template <class Operation>
    Result combine(const Result& a, const Result& b, size_t offset, Operation operation) {
        if (!a || !b)
            return {};
        if (a->width != b->width && a->width != 1 && b->width != 1)
            return fail(Code::expression_type, offset,
                        fmt::format("cannot combine {} with {}", type_name(a->width), type_name(b->width)),
                        "Make the sizes agree, with a swizzle such as .xyz or with vec4(v, 1).");
        return Tuple::of(std::max(a->width, b->width), [&](size_t i) { return operation((*a)[i], (*b)[i]); });
    }

    Result conditional() {
        const Result first = binary(1);
        const size_t offset = skip_space();
        if (!accept('?'))
            return first;
        const Result condition = require_scalar(first, offset, "?");
        const Result if_true = subexpression();
        expect(':');
        const Result if_false = subexpression();
        if (!condition)
            return {};
        return combine(if_true, if_false, offset,
                       [&](Float a, Float b) { return select(is_true((*condition)[0]), a, b); });
    }

    Result binary(int lowest_precedence) {
        Result left = unary();
        while (true) {
            const size_t offset = skip_space();
            const auto* const op =
                std::find_if(binary_operators.begin(), binary_operators.end(),
                             [&](const auto& o) { return text_.substr(offset).starts_with(o.symbol); });
            if (op == binary_operators.end() || op->precedence < lowest_precedence)
                return left;
            cursor_ += op->symbol.size();
            left = combine(left, binary(op->precedence + 1), offset, op->apply);
            if (op->is_scalar_only)
                left = require_scalar(left, offset, op->symbol);
        }
    }

    Result unary() {
        const size_t offset = skip_space();
        const char symbol = peek();
        if (!accept('-') && !accept('+') && !accept('!'))
            return swizzles(primary());
        const Result operand = nested([&] { return unary(); });
        if (symbol == '!')
            return require_scalar(operand, offset, "!") ? Result(indicator(!is_true((*operand)[0])))
                                                        : Result();
        return combine(operand, Tuple(Float(symbol == '-' ? -1 : 1)), offset,
                       [](Float a, Float b) { return a * b; });
    }

    Result swizzles(Result value) {
        while (peek() == '.' && starts_name(peek(1))) {
            const size_t offset = ++cursor_;
            const std::string_view letters = read_name();
            if (!value)
                continue;
            const std::string_view all = letters.find_first_of("xyzw") == 0 ? "xyzw" : "rgba";
            const std::string_view components = all.substr(0, value->width);
            if (letters.size() <= 4 && letters.find_first_not_of(components) == std::string_view::npos)
                value = Tuple::of(letters.size(),
                                  [&](size_t i) { return (*value)[components.find(letters[i])]; });
            else
                value =
                    fail(Code::expression_type, offset,
                         fmt::format("{} has no component {}", type_name(value->width), in_quotes(letters)),
                         fmt::format("Use up to four of the letters \"{}\".", components));
        }
        return value;
    }

    Result primary() {
        if (accept('(')) {
            const Result value = subexpression();
            expect(')');
            return value;
        }
        if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1))))
            return number();
        if (!starts_name(peek()))
            return unexpected("a number, a name or \"(\"");
        const size_t offset = skip_space();
        const std::string_view name = read_name();
        if (accept('('))
            return name == "sample" && environment_.sample ? sample() : call(name, offset);
        if ((name == "Math" || name == "Mathf") && peek() == '.') {
            cursor_ = offset;
            return fail_and_stop(Code::expression_syntax, "functions have no prefix",
                                 fmt::format(R"(Leave out "{}.".)", name));
        }
        if (name == "pi")
            return Float(pi);
        if (name == "true" || name == "false")
            return Float(name == "true" ? 1 : 0);
        std::string full_name(name);
        if (peek() == '.' && starts_name(peek(1)) && environment_.has_members &&
            environment_.has_members(name)) {
            ++cursor_;
            full_name.append(".").append(read_name());
        }
        return environment_.look_up(full_name, [&] { return location_.inside_string(offset); });
    }

    // Parses the arguments of `sample`, of which the first names a texture instead of a value.
    Result sample() {
        const size_t name_offset = skip_space();
        if (!starts_name(peek()))
            return fail_and_stop(
                Code::expression_syntax, "sample needs the name of a texture first",
                R"(Declare the texture under "textures", and call sample(name, uv) without quotes.)");
        const std::string_view name = read_name();
        expect(',');
        const size_t uv_offset = skip_space();
        const Result uv = subexpression();
        expect(')');
        if (uv && uv->width != 2)
            return fail(Code::expression_type, uv_offset,
                        "sample needs a vec2, but has " + type_name(uv->width),
                        "Give two coordinates, such as vec2(life, 0.5) or position.xz.");
        const Tuple at = uv.value_or(Tuple());
        const Result texel = environment_.sample(
            name, [&] { return location_.inside_string(name_offset); }, at[0], at[1]);
        return uv ? texel : Result();
    }

    Result number() {
        double value = 0;
        const auto [end, error] = std::from_chars(text_.data() + cursor_, text_.data() + text_.size(), value);
        if (error != std::errc() || value > limits::max_magnitude)
            return fail_and_stop(Code::out_of_range, "this number is too large or too small",
                                 fmt::format("Use a number within the limit of ±{}.", limits::max_magnitude));
        cursor_ = static_cast<size_t>(end - text_.data());
        return Float(value);
    }

    Result call(std::string_view name, size_t offset) {
        std::vector<Tuple> args;
        bool args_are_valid = true;
        if (!accept(')')) {
            do {
                const Result arg = subexpression();
                args_are_valid &= arg.has_value();
                args.push_back(arg.value_or(Tuple()));
            } while (accept(','));
            expect(')');
        }
        const Function* function = find_function(name);
        if (function == nullptr) {
            std::vector<std::string> names;
            for (const Function& known : functions())
                names.emplace_back(known.name);
            return fail(Code::unknown_name, offset, "unknown function " + in_quotes(name),
                        suggest(name, names));
        }
        if (!args_are_valid)
            return {};
        if (args.size() >= function->min_args && args.size() <= function->max_args)
            if (const Result result = function->call({args, environment_.seed, environment_.random}))
                return result;
        std::vector<std::string> types;
        types.reserve(args.size());
        for (const Tuple& arg : args)
            types.push_back(type_name(arg.width));
        return fail(Code::expression_type, offset,
                    fmt::format("{} cannot take {}", name, args.empty() ? "no arguments" : join(types)),
                    fmt::format("Call it as {}. {}", function->usage, function->help));
    }

    std::string_view text_;
    const SourceLocation& location_;
    const Environment& environment_;
    Diagnostics& diagnostics_;
    size_t cursor_ = 0;
    int own_depth_ = 0;
    int& depth_;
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
        "Shorten the expression. A curve can replace a long chain of conditions.");
    return {};
}

bool is_identifier(std::string_view text) {
    return !text.empty() && starts_name(text[0]) && std::all_of(text.begin(), text.end(), continues_name);
}

std::string type_name(size_t width) { return width == 1 ? "a number" : fmt::format("a vec{}", width); }

} // namespace mote::ir
