#include "format/schema.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace mote {
namespace {

using Schema = nlohmann::ordered_json;

// Most of a schema reads best as the JSON that it is.
template <class... Parts>
Schema filled(std::string pattern, const Parts&... parts) {
    size_t at = 0;
    for (const std::string& text : std::initializer_list<std::string>{Schema(parts).dump()...}) {
        at = pattern.find('@', at);
        pattern.replace(at, 1, text);
        at += text.size();
    }
    return Schema::parse(pattern);
}

Schema number_schema(const char* type, const NumberRange& range) {
    const auto written = [](double x) {
        return x == std::floor(x) ? Schema(static_cast<int64_t>(x)) : Schema(x);
    };
    Schema schema = filled(R"({"type": @})", type);
    if (std::isfinite(range.min))
        schema[range.excludes_min ? "exclusiveMinimum" : "minimum"] = written(range.min);
    if (std::isfinite(range.max))
        schema["maximum"] = written(range.max);
    return schema;
}

Schema list_schema(const Schema& item, int fewest, int most) {
    return filled(R"({"type": "array", "items": @, "minItems": @, "maxItems": @})", item, fewest, most);
}

class SchemaWriter {
public:
    Schema document(const Table& root) {
        Schema schema =
            Schema::parse(R"({"$schema": "http://json-schema.org/draft-07/schema#", "title": "Mote effect",
                                          "allowComments": true, "allowTrailingCommas": true})");
        schema.update(object(root));
        schema["definitions"] = definitions_;
        return schema;
    }

private:
    // A reference to a definition, which is made at its first use. It may refer to itself.
    Schema defined(std::string name, const std::function<Schema()>& make) {
        std::replace(name.begin(), name.end(), ' ', '_');
        if (!definitions_.contains(name)) {
            definitions_[name] = true;
            Schema definition = make();
            definitions_[name] = std::move(definition);
        }
        return filled(R"({"$ref": @})", "#/definitions/" + name);
    }

    Schema hex_color() {
        return defined("hex color", [] {
            return Schema::parse(
                R"({"type": "string", "format": "color-hex", "description": "sRGB, with an optional alpha.",
                "pattern": "^#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})$",
                "patternErrorMessage": "Write 3, 4, 6 or 8 hex digits."})");
        });
    }

    Schema expression() {
        return defined("expression", [] {
            return filled(R"-({"type": "string", "pattern": "^[^#]", "maxLength": @,
                               "description": "An expression, such as 0.2 * sin(time + position.x)."})-",
                          limits::expression_length);
        });
    }

    Schema constants(ValueType type, const NumberRange& range) {
        Schema forms = Schema::array();
        if (type != ValueType::color)
            forms.push_back(number_schema("number", range));
        if (type == ValueType::condition || type == ValueType::any)
            forms.push_back(filled(R"({"type": @})", "boolean"));
        if (type == ValueType::color || type == ValueType::any)
            forms.push_back(hex_color());
        if (const ValueExpectation expected = expectation(type); expected.most_components > 0)
            forms.push_back(list_schema(
                value(ValueType::number, type == ValueType::color ? NumberRange{.min = 0} : range),
                static_cast<int>(expected.fewest_components), static_cast<int>(expected.most_components)));
        return forms;
    }

    Schema value(ValueType type, const NumberRange& range) {
        const char* const noun = std::array{"number", "pair", "vector", "color", "condition", "value"}.at(
            static_cast<size_t>(type));
        const std::string limit = describe(range);
        return defined(fmt::format("varying {}{}{}", noun, limit.empty() ? "" : " ", limit), [&] {
            const Schema self = value(type, range);
            Schema forms = constants(type, range);
            forms.push_back(expression());
            forms.push_back(
                filled(R"({"type": "object", "description": "A range: uniform, drawn once for each particle.",
                "properties": {"min": @, "max": @}, "required": ["min", "max"], "additionalProperties": false})",
                       self, self));
            forms.push_back(filled(R"({"type": "object", "description": "A choice: one for each particle.",
                "properties": {"choose": {"type": "array", "items": @, "minItems": 1},
                               "weights": {"type": "array", "items": {"type": "number", "minimum": 0}, "description": "One for each choice."}},
                "required": ["choose"], "additionalProperties": false})",
                                   self));
            forms.push_back(
                filled(R"({"type": "object", "description": "A curve: keys in order, held beyond the ends.",
                "properties": {"curve": {"type": "array", "minItems": 1, "description": "Keys, each [time, value].",
                                         "items": {"type": "array", "items": [{"type": "number"}, @], "minItems": 2, "maxItems": 2}},
                               "interpolation": {"enum": @, "default": "linear", "description": "Between two keys."},
                               "over": {"allOf": [@], "description": "What the keys' times are of; by default `life`, or `emitter_time` in a field of the emitter."}},
                "required": ["curve"], "additionalProperties": false})",
                       self, choices(Interpolation{}), value(ValueType::number, {})));
            return filled(R"({"anyOf": @})", forms);
        });
    }

    Schema object(const Table& table) {
        Schema properties = Schema::object(), required = Schema::array();
        if (!table.family.empty())
            properties["type"] = filled(R"({"const": @, "description": @})", table.name, table.summary);
        for (const Field& field : table.fields) {
            properties[field.name] = property(field);
            if (field.is_required)
                required.push_back(field.name);
        }
        Schema schema =
            filled(R"({"type": "object", "description": @, "properties": @, "additionalProperties": false})",
                   table.summary, properties);
        if (!required.empty())
            schema["required"] = required;
        return schema;
    }

    Schema reference_to(const Table& table) {
        return defined(table.title(), [&] { return object(table); });
    }

    // With if and then, rather than oneOf, an editor complains of the chosen type's keys alone.
    Schema family(const FieldType& type) {
        Schema names = Schema::array(), summaries = Schema::array(), bare = Schema::array(),
               cases = Schema::array();
        for (const Table* table : type.tables) {
            names.push_back(table->name);
            summaries.push_back(table->summary);
            if (std::none_of(table->fields.begin(), table->fields.end(),
                             [](const Field& f) { return f.is_required; }))
                bare.push_back(table->name);
            Schema condition = filled(R"({"properties": {"type": {"const": @}}})", table->name);
            if (type.default_type == nullptr || table->name != type.default_type)
                condition["required"].push_back("type");
            cases.push_back(filled(R"({"if": @, "then": @})", condition, reference_to(*table)));
        }
        Schema whole = filled(
            R"({"type": "object", "properties": {"type": {"enum": @, "enumDescriptions": @}}, "allOf": @})",
            names, summaries, cases);
        if (type.default_type == nullptr)
            whole["required"].push_back("type");
        else
            whole["properties"]["type"]["default"] = type.default_type;
        return filled(R"({"anyOf": [@, {"type": "string", "enum": @}]})", whole, bare);
    }

    Schema one_of(const Field& field) {
        using Kind = FieldType::Kind;
        const FieldType& type = field.type;
        Schema number = number_schema("number", field.allowed);
        switch (type.kind) {
        case Kind::boolean:
            return filled(R"({"type": @})", "boolean");
        case Kind::whole:
            return number_schema("integer", {std::max(field.allowed.min, type.representable.min),
                                             std::min(field.allowed.max, type.representable.max),
                                             field.allowed.excludes_min});
        case Kind::number:
            return number;
        case Kind::text:
            return filled(R"({"type": @})", "string");
        case Kind::choice:
            return filled(R"({"enum": @})", type.choices);
        case Kind::vector:
            return filled(R"({"anyOf": [@, @]})", list_schema(number, 3, 3), number);
        case Kind::counts:
            return list_schema(number_schema("integer", field.allowed), 2, 2);
        case Kind::color:
            return filled(R"({"anyOf": [@, @]})", hex_color(),
                          list_schema(number_schema("number", {.min = 0}), 3, 4));
        case Kind::constant:
            return filled(R"({"anyOf": [@, {"type": "boolean"}, @, @]})", number, hex_color(),
                          list_schema(number, 2, 4));
        case Kind::value:
            return value(type.value_type, field.allowed);
        case Kind::object:
            break;
        }
        const Table& first = *type.tables.front();
        return first.family.empty() ? reference_to(first)
                                    : defined(first.family, [&] { return family(type); });
    }

    Schema property(const Field& field) {
        using Count = FieldType::Count;
        Schema schema = one_of(field);
        if (field.type.count == Count::list)
            schema = filled(R"({"type": "array", "items": @})", schema);
        else if (field.type.count == Count::one_or_list)
            schema = filled(R"({"anyOf": [@, {"type": "array", "items": @}]})", schema, schema);
        else if (field.type.count == Count::named)
            schema = filled(
                R"({"type": "object", "propertyNames": {"pattern": "^[A-Za-z_][A-Za-z0-9_]*$"}, "additionalProperties": @})",
                schema);
        else if (schema.contains("$ref")) // Draft 7 ignores what stands beside a reference.
            schema = filled(R"({"allOf": [@]})", schema);
        schema["description"] =
            field.help_text + (field.unit_text.empty() ? "" : " Unit: " + field.unit_text + ".");
        if (!field.default_json.empty())
            schema["default"] = Schema::parse(field.default_json);
        return schema;
    }

    Schema definitions_ = Schema::object();
};

// As dump() with an indent, but what is short stays on one line.
void write_compactly(const Schema& schema, const std::string& indent, std::string& out) {
    constexpr size_t longest_on_one_line = 100;
    if (const std::string line = schema.dump();
        !schema.is_structured() || line.size() <= longest_on_one_line) {
        out += line;
        return;
    }
    const char* separator = schema.is_object() ? "{\n" : "[\n";
    for (auto item = schema.begin(); item != schema.end(); ++item, separator = ",\n") {
        out.append(separator).append(indent).append("  ").append(
            schema.is_object() ? Schema(item.key()).dump() + ": " : "");
        write_compactly(*item, indent + "  ", out);
    }
    out.append("\n").append(indent).append(schema.is_object() ? "}" : "]");
}

} // namespace

std::string json_schema(const Table& root) {
    std::string text;
    write_compactly(SchemaWriter().document(root), "", text);
    return text + '\n';
}

} // namespace mote
