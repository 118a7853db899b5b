#include "format/schema.hpp"

#include "format/limits.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cassert>
#include <cmath>

namespace mote {
namespace {

using Schema = nlohmann::ordered_json;

// Replaces each @ in `pattern` with the next argument as JSON, and parses the result.
template <class... Parts>
Schema fill_template(std::string pattern, const Parts&... parts) {
    size_t at = 0;
    for (const std::string& text : std::initializer_list<std::string>{Schema(parts).dump()...}) {
        at = pattern.find('@', at);
        assert(at != std::string::npos);
        pattern.replace(at, 1, text);
        at += text.size();
    }
    return Schema::parse(pattern);
}

Schema number_schema(const char* type, const NumberRange& range) {
    const auto written = [](double x) {
        return x == std::floor(x) ? Schema(static_cast<int64_t>(x)) : Schema(x);
    };
    Schema schema = fill_template(R"({"type": @})", type);
    if (std::isfinite(range.min))
        schema[range.excludes_min ? "exclusiveMinimum" : "minimum"] = written(range.min);
    if (std::isfinite(range.max))
        schema["maximum"] = written(range.max);
    return schema;
}

Schema list_schema(const Schema& item, int min_items, int max_items) {
    return fill_template(R"({"type": "array", "items": @, "minItems": @, "maxItems": @})", item, min_items,
                         max_items);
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
    // Returns a $ref to a named definition, which `make` creates on first use. Definitions can be recursive.
    Schema definition_ref(std::string name, const std::function<Schema()>& make) {
        std::replace(name.begin(), name.end(), ' ', '_');
        if (!definitions_.contains(name)) {
            definitions_[name] = true;
            Schema definition = make();
            definitions_[name] = std::move(definition);
        }
        return fill_template(R"({"$ref": @})", "#/definitions/" + name);
    }

    Schema hex_color() {
        return definition_ref("hex color", [] {
            return Schema::parse(
                R"({"type": "string", "format": "color-hex", "description": "sRGB, with an optional alpha.",
                "pattern": "^#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})$",
                "patternErrorMessage": "Write 3, 4, 6 or 8 hex digits."})");
        });
    }

    Schema expression() {
        return definition_ref("expression", [] {
            return fill_template(R"-({"type": "string", "pattern": "^[^#]", "maxLength": @,
                               "description": "An expression, such as 0.2 * sin(time + position.x)."})-",
                                 limits::expression_length);
        });
    }

    Schema constants(ValueType type, const NumberRange& range) {
        Schema forms = Schema::array();
        if (type != ValueType::color)
            forms.push_back(number_schema("number", range));
        if (type == ValueType::condition || type == ValueType::any)
            forms.push_back(fill_template(R"({"type": @})", "boolean"));
        if (type == ValueType::color || type == ValueType::any)
            forms.push_back(hex_color());
        if (const ValueSyntax expected = value_syntax(type); expected.max_components > 0)
            forms.push_back(list_schema(
                value(ValueType::number, type == ValueType::color ? NumberRange{.min = 0} : range),
                static_cast<int>(expected.min_components), static_cast<int>(expected.max_components)));
        return forms;
    }

    Schema value(ValueType type, const NumberRange& range) {
        const char* const noun = std::array{"number", "pair", "vector", "color", "condition", "value"}.at(
            static_cast<size_t>(type));
        const std::string limit = describe(range);
        return definition_ref(fmt::format("varying {}{}{}", noun, limit.empty() ? "" : " ", limit), [&] {
            const Schema self = value(type, range);
            Schema forms = constants(type, range);
            forms.push_back(expression());
            forms.push_back(fill_template(
                R"({"type": "object", "description": "A uniform random value, sampled once per particle.",
                "properties": {"min": @, "max": @}, "required": ["min", "max"], "additionalProperties": false})",
                self, self));
            forms.push_back(
                fill_template(R"({"type": "object", "description": "A random choice, made once per particle.",
                "properties": {"choose": {"type": "array", "items": @, "minItems": 1},
                               "weights": {"type": "array", "items": {"type": "number", "minimum": 0}, "description": "The relative probability of each option."}},
                "required": ["choose"], "additionalProperties": false})",
                              self));
            forms.push_back(fill_template(
                R"({"type": "object", "description": "A curve. Keys are sorted by time, and the value is clamped outside them.",
                "properties": {"curve": {"type": "array", "minItems": 1, "description": "The keys, each written as [time, value].",
                                         "items": {"type": "array", "items": [{"type": "number"}, @], "minItems": 2, "maxItems": 2}},
                               "interpolation": {"enum": @, "default": "linear", "description": "How values are interpolated between keys."},
                               "over": {"allOf": [@], "description": "The curve's input. The default is `life`, or `emitter_time` in a field that is evaluated per emitter or at spawn."}},
                "required": ["curve"], "additionalProperties": false})",
                self, choices(Interpolation{}), value(ValueType::number, {})));
            return fill_template(R"({"anyOf": @})", forms);
        });
    }

    Schema object(const Table& table) {
        Schema properties = Schema::object(), required = Schema::array();
        if (!table.family.empty())
            properties["type"] =
                fill_template(R"({"const": @, "description": @})", table.name, table.summary);
        for (const Field& field : table.fields) {
            properties[field.name] = property(field);
            if (field.is_required)
                required.push_back(field.name);
        }
        Schema schema = fill_template(
            R"({"type": "object", "description": @, "properties": @, "additionalProperties": false})",
            table.summary, properties);
        if (!required.empty())
            schema["required"] = required;
        return schema;
    }

    Schema reference_to(const Table& table) {
        return definition_ref(table.title(), [&] { return object(table); });
    }

    // Uses if/then instead of oneOf, so that an editor reports errors only for the selected type.
    Schema family(const FieldType& type) {
        Schema names = Schema::array(), summaries = Schema::array(), shorthands = Schema::array(),
               cases = Schema::array();
        for (const Table* table : type.tables) {
            names.push_back(table->name);
            summaries.push_back(table->summary);
            if (std::none_of(table->fields.begin(), table->fields.end(),
                             [](const Field& f) { return f.is_required; }))
                shorthands.push_back(table->name);
            Schema condition = fill_template(R"({"properties": {"type": {"const": @}}})", table->name);
            if (type.default_type == nullptr || table->name != type.default_type)
                condition["required"].push_back("type");
            cases.push_back(fill_template(R"({"if": @, "then": @})", condition, reference_to(*table)));
        }
        Schema full_form = fill_template(
            R"({"type": "object", "properties": {"type": {"enum": @, "enumDescriptions": @}}, "allOf": @})",
            names, summaries, cases);
        if (type.default_type == nullptr)
            full_form["required"].push_back("type");
        else
            full_form["properties"]["type"]["default"] = type.default_type;
        return fill_template(R"({"anyOf": [@, {"type": "string", "enum": @}]})", full_form, shorthands);
    }

    Schema item_schema(const Field& field) {
        using Kind = FieldType::Kind;
        const FieldType& type = field.type;
        Schema number = number_schema("number", field.allowed);
        switch (type.kind) {
        case Kind::boolean:
            return fill_template(R"({"type": @})", "boolean");
        case Kind::integer:
            return number_schema("integer", {std::max(field.allowed.min, type.representable.min),
                                             std::min(field.allowed.max, type.representable.max),
                                             field.allowed.excludes_min});
        case Kind::number:
            return number;
        case Kind::text:
            return fill_template(R"({"type": @})", "string");
        case Kind::choice:
            return fill_template(R"({"enum": @})", type.choices);
        case Kind::vector:
            return fill_template(R"({"anyOf": [@, @]})", list_schema(number, 3, 3), number);
        case Kind::int2:
            return list_schema(number_schema("integer", field.allowed), 2, 2);
        case Kind::color:
            return fill_template(R"({"anyOf": [@, @]})", hex_color(),
                                 list_schema(number_schema("number", {.min = 0}), 3, 4));
        case Kind::constant:
            return fill_template(R"({"anyOf": [@, {"type": "boolean"}, @, @]})", number, hex_color(),
                                 list_schema(number, 2, 4));
        case Kind::value:
            return value(type.value_type, field.allowed);
        case Kind::object:
            break;
        }
        const Table& first = *type.tables.front();
        if (first.accepts_string)
            return fill_template(R"({"anyOf": [{"type": "string"}, @]})", reference_to(first));
        return first.family.empty() ? reference_to(first)
                                    : definition_ref(first.family, [&] { return family(type); });
    }

    Schema property(const Field& field) {
        using Count = FieldType::Count;
        Schema schema = item_schema(field);
        if (field.type.count == Count::list)
            schema = fill_template(R"({"type": "array", "items": @})", schema);
        else if (field.type.count == Count::one_or_list)
            schema = fill_template(R"({"anyOf": [@, {"type": "array", "items": @}]})", schema, schema);
        else if (field.type.count == Count::named)
            schema = fill_template(
                R"({"type": "object", "propertyNames": {"pattern": "^[A-Za-z_][A-Za-z0-9_]*$"}, "additionalProperties": @})",
                schema);
        else if (schema.contains("$ref")) // Draft 7 ignores keywords next to a $ref.
            schema = fill_template(R"({"allOf": [@]})", schema);
        schema["description"] =
            field.help_text + (field.unit_text.empty() ? "" : " Unit: " + field.unit_text + ".");
        if (!field.default_json.empty())
            schema["default"] = Schema::parse(field.default_json);
        return schema;
    }

    Schema definitions_ = Schema::object();
};

// Pretty-prints like dump() with an indent, but keeps short values on one line.
void write_compactly(const Schema& schema, const std::string& indent, std::string& out) {
    constexpr size_t max_inline_width = 100;
    if (const std::string line = schema.dump(); !schema.is_structured() || line.size() <= max_inline_width) {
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
