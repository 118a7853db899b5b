// Generates docs/reference.md from the engine's own field, variable, function and diagnostic tables.
#include "effect/effect.hpp"
#include "format/text.hpp"
#include "ir/functions.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

std::string capitalised(std::string text) {
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
    return text;
}

std::string link_to(const Table& table) {
    std::string anchor = table.family.empty() ? table.name : table.family + "s";
    std::replace(anchor.begin(), anchor.end(), ' ', '-');
    return fmt::format("[{}](#{})", table.family.empty() ? table.name : table.family, anchor);
}

std::string kind_of(const FieldType& type) {
    using Kind = FieldType::Kind;
    if (type.kind == Kind::object)
        return (type.tables.front()->accepts_string ? "string or " : "") + link_to(*type.tables.front());
    if (type.kind == Kind::choice)
        return '`' + join(type.choices, "`, `") + '`';
    if (type.kind == Kind::value)
        return std::array{"number~", "number or pair~", "vector~", "colour~", "condition~", "value~"}.at(
            static_cast<size_t>(type.value_type));
    return std::array{"boolean", "integer",      "number", "string",  "",
                      "vector",  "two integers", "colour", "constant"}
        .at(static_cast<size_t>(type.kind));
}

std::string type_of(const Field& field) {
    const char* const count = std::array{"", "list of ", "one or a list of ", "map from name to "}.at(
        static_cast<size_t>(field.type.count));
    const std::string range = describe(field.allowed);
    return count + kind_of(field.type) + (field.unit_text.empty() ? "" : ", " + field.unit_text) +
           (range.empty() ? "" : ", " + range);
}

void print_table(const Table& table) {
    fmt::print("\n{}\n\n{}\n",
               table.family.empty() ? "## " + capitalised(table.name) : "### `" + table.name + "`",
               table.summary);
    if (!table.fields.empty())
        fmt::print("\n| Key | Type | Default | Meaning |\n|---|---|---|---|\n");
    for (const Field& field : table.fields)
        fmt::print("| `{}` | {} | {} | {} |\n", field.name, type_of(field),
                   field.is_required            ? "required"
                   : field.default_json.empty() ? ""
                                                : '`' + field.default_json + '`',
                   field.help_text);
}

void print_reference() {
    fmt::print("# Reference\n\n<!-- Generated: build/bin/mote_reference > docs/reference.md -->\n\n"
               "This page lists every key, variable, function and diagnostic. A type marked ~ can vary: it "
               "accepts the\n"
               "[five forms of a value](format.md#values).\n");

    const std::vector<const Table*> tables = nested_tables(table_of<EffectDefinition>());
    for (size_t i = 0; i < tables.size(); ++i) {
        const Table& table = *tables[i];
        if (!table.family.empty() && tables[i - 1]->family != table.family)
            fmt::print(
                "\n## {}s\n\nWrite each as `{{\"type\": ..., ...}}`, or as just its type name in quotes.\n",
                capitalised(table.family));
        print_table(table);
    }

    fmt::print("\n## Variables\n\n| Name | Meaning | Can be used in |\n|---|---|---|\n");
    for (const VariableInfo& variable : builtin_variables())
        fmt::print("| `{}` | {} | {} |\n", variable.name, variable.help, variable.where);
    fmt::print("\n## Functions\n\nA scalar function also accepts vectors, and applies to each "
               "component.\n\n| Call | "
               "Meaning |\n|---|---|\n");
    for (const ir::Function& function : ir::functions())
        fmt::print("| `{}` | {} |\n", function.usage, function.help);
    fmt::print(
        "\n## Diagnostics\n\nA warning can be [suppressed](validation.md#allowing-a-warning).\n\n| Code "
        "| Severity | Meaning |\n|---|---|---|\n");
    for (const CodeInfo& code : all_codes())
        fmt::print("| `{}` | {} | {} |\n", code.name, name_of(code.severity), code.summary);
}

} // namespace
} // namespace mote

int main() {
    try {
        mote::print_reference();
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
