#include "format/scalars.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace mote {
namespace {

using Kind = ValueForm::Kind;

// Warns about a range written as "1-3", which is a valid subtraction.
void check_dashed_range(const Node& node) {
    const std::string& text = node.json->text;
    const size_t dash = text.find_first_not_of("0123456789.");
    if (dash > 0 && dash < text.size() - 1 && text[dash] == '-' &&
        text.find_first_not_of("0123456789.", dash + 1) == std::string::npos)
        node.fail(
            Code::suspicious_value, "this is a subtraction, not a range",
            fmt::format(R"(Write {{"min": {}, "max": {}}}.)", text.substr(0, dash), text.substr(dash + 1)));
}

// Reads the syntax tree of a value. An invalid node is reported and replaced with a constant, so that errors
// in its siblings are found too.
class FormReader {
public:
    FormReader(ValueType type, const NumberRange& allowed) : type_(type), allowed_(allowed) {}

    ValueForm read(const Node& node) const {
        ValueForm form;
        form.location = node.location;
        form.salt = node.salt;
        form.allowed = allowed_;
        if (node.diagnostics->is_full() || !read_into(node, form)) {
            form.kind = Kind::constant;
            form.numbers.assign(type_ == ValueType::color ? 4 : 1,
                                std::clamp(1.0, allowed_.min, allowed_.max));
        }
        return form;
    }

private:
    bool read_into(const Node& node, ValueForm& form) const {
        const ValueSyntax expected = value_syntax(type_);
        const bool is_color = type_ == ValueType::color;
        if (node.is(Json::Kind::string) && !node.json->text.starts_with('#')) {
            form.kind = Kind::expression;
            form.expression = node.json->text;
            check_dashed_range(node);
            return true;
        }
        if (node.is(Json::Kind::string) && (is_color || type_ == ValueType::any)) {
            Color color{};
            const bool valid = read_color(node, color);
            form.numbers.assign(color.begin(), color.end());
            return valid;
        }
        if (node.is(Json::Kind::boolean) && (type_ == ValueType::condition || type_ == ValueType::any)) {
            form.numbers = {node.json->number};
            return true;
        }
        if (node.is(Json::Kind::number) && !is_color)
            return read_number(node, allowed_, form.numbers.emplace_back());
        if (node.is(Json::Kind::array) && node.size() >= expected.min_components &&
            node.size() <= expected.max_components) {
            form.kind = Kind::components;
            const FormReader component(ValueType::number, is_color ? NumberRange{.min = 0} : allowed_);
            for (size_t i = 0; i < node.size(); ++i)
                form.parts.push_back(component.read(node[i]));
            if (is_color)
                check_color_list(node);
            return true;
        }
        if (node.is(Json::Kind::object))
            return read_object(node, form);
        return node.fail_expecting(expected.name, fmt::format("Write it like {}.", expected.example));
    }

    bool read_object(const Node& node, ValueForm& form) const {
        if (node.find("curve"))
            return read_curve(node, form);
        if (node.find("choose"))
            return read_random_choice(node, form);
        if (node.find("min") || node.find("max"))
            return read_range(node, form);
        if (node.find("start") && node.find("end"))
            return node.fail(Code::bad_value, R"(a change from "start" to "end" must be written as a curve)",
                             R"(Write it like {"curve": [[0, START], [1, END]]}.)");
        const std::vector<std::string> keys{"min",   "max",           "choose", "weights",
                                            "curve", "interpolation", "over"};
        if (node.members(keys, "a value").size() < node.size())
            return false;
        return node.fail(Code::bad_value, "this is not a range, a choice or a curve",
                         R"(Add "min" and "max", or "choose", or "curve".)");
    }

    bool read_range(const Node& node, ValueForm& form) const {
        const bool keys_known = node.members({"min", "max"}, "a range").size() == node.size();
        const auto low = node.find("min"), high = node.find("max");
        if (!low || !high)
            return keys_known &&
                   node.fail(Code::missing_key, fmt::format(R"(this range has no "{}")", low ? "max" : "min"),
                             R"(Set both bounds: {"min": 1, "max": 2}.)");
        form.kind = Kind::range;
        form.parts = {read(*low), read(*high)};
        if (low->is(Json::Kind::number) && high->is(Json::Kind::number) &&
            low->json->number > high->json->number)
            return node.fail(Code::bad_value, R"(this range's "min" is greater than its "max")",
                             "Swap the two values.");
        return true;
    }

    bool read_random_choice(const Node& node, ValueForm& form) const {
        node.members({"choose", "weights"}, "a choice");
        const Node options = *node.find("choose");
        if (!options.is(Json::Kind::array) || options.size() == 0)
            return options.fail(Code::bad_value, R"("choose" needs a list of at least one value)",
                                R"(Write it like {"choose": [1, 2, 5]}.)");
        form.kind = Kind::choice;
        for (size_t i = 0; i < options.size(); ++i)
            form.parts.push_back(read(options[i]));
        form.numbers.assign(options.size(), 1);

        const auto weights = node.find("weights");
        if (!weights)
            return true;
        if (!weights->is(Json::Kind::array) || weights->size() != options.size())
            return weights->fail(Code::bad_value,
                                 fmt::format(R"("weights" needs a list of {} numbers)", options.size()),
                                 "Give one weight for each option.");
        for (size_t i = 0; i < options.size(); ++i)
            read_number((*weights)[i], {.min = 0}, form.numbers[i]);
        if (std::accumulate(form.numbers.begin(), form.numbers.end(), 0.0) == 0)
            return weights->fail(Code::bad_value, "all the weights are 0",
                                 "Make at least one weight positive.");
        return true;
    }

    bool read_curve(const Node& node, ValueForm& form) const {
        node.members({"curve", "interpolation", "over"}, "a curve");
        form.kind = Kind::curve;
        size_t interpolation = 0;
        if (const auto word = node.find("interpolation"))
            read_choice(*word, choices(Interpolation{}), interpolation);
        form.interpolation = static_cast<Interpolation>(interpolation);
        if (const auto over = node.find("over"))
            form.over.push_back(FormReader(ValueType::number, {}).read(*over));

        const Node keys = *node.find("curve");
        const char* const help = R"(Write it like {"curve": [[0, 1], [1, 0]]}.)";
        if (!keys.is(Json::Kind::array) || keys.size() == 0)
            return keys.fail(Code::bad_value, R"("curve" needs a list of at least one key)", help);
        if (std::ranges::count(keys.json->children, Json::Kind::array, &Json::kind) == 0)
            return keys.fail(Code::bad_value, "each curve key must be a pair: [time, value]", help);
        for (size_t i = 0; i < keys.size(); ++i) {
            const Node key = keys[i];
            if (!key.is(Json::Kind::array) || key.size() != 2) {
                key.fail(Code::bad_value, "a curve key must be a pair: [time, value]", help);
                continue;
            }
            double time = 0;
            if (read_number(key[0], {}, time) && !form.numbers.empty() && time < form.numbers.back())
                key[0].fail(Code::bad_value, "this key is earlier than the one before it",
                            "Sort the keys by time.");
            form.numbers.push_back(time);
            form.parts.push_back(read(key[1]));
        }
        return !form.parts.empty();
    }

    ValueType type_;
    NumberRange allowed_;
};

} // namespace

ValueSyntax value_syntax(ValueType type) {
    switch (type) {
    case ValueType::number:
        return {"a number", R"(2, {"min": 1, "max": 2} or "2 * time")", 1, 0};
    case ValueType::pair:
        return {"one or two numbers", "0.5 or [0.5, 1]", 2, 2};
    case ValueType::vector:
        return {"a vector", "[0, 1, 0]", 3, 3};
    case ValueType::color:
        return {"a colour", R"("#ff8800" or [4, 1, 0.2, 1])", 3, 4};
    case ValueType::any:
        return {"a number, a vector or a colour", R"(2, [0, 1, 0] or "#ff8800")", 2, 4};
    case ValueType::condition:
        break;
    }
    return {"a condition", R"(true or "index < 32")", 1, 0};
}

bool read_value(const Node& node, ValueType type, const NumberRange& allowed,
                std::shared_ptr<const ValueForm>& out) {
    const size_t errors_before = node.diagnostics->error_count();
    out = std::make_shared<const ValueForm>(FormReader(type, allowed).read(node));
    return node.diagnostics->error_count() == errors_before;
}

} // namespace mote
