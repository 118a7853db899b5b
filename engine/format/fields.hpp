#pragma once

#include "format/scalars.hpp"

#include <functional>
#include <string>
#include <vector>

// Reflection for effect files. Each struct declares its fields once, in a static `describe` function. The
// reader, the diagnostics, the JSON Schema and the reference page all use the resulting `Table`.
namespace mote {

// Describes a field's type for the schema, the reference and suggestions.
struct FieldType {
    enum class Kind { boolean, integer, number, text, choice, vector, int2, color, constant, value, object };
    enum class Count { one, list, one_or_list, named };

    Kind kind;
    Count count = Count::one;
    ValueType value_type = ValueType::number;
    std::vector<std::string> choices = {};
    // An object's table, or one table for each `type` of a polymorphic object.
    std::vector<const Table*> tables = {};
    const char* default_type = nullptr; // The `type` used when the key is omitted; null if it is required.
    NumberRange representable = {};     // The range of an integer field's C++ type.
};

// One JSON key of an object. The chainable setters are for use in `describe`.
struct Field {
    std::string name;
    std::string default_json; // Empty if the field has no default.
    FieldType type;
    std::function<bool(const Node&, const Field&, void* object)> read;
    std::string unit_text = {};
    std::string help_text = {};
    NumberRange allowed = {};
    bool is_required = false;
    bool is_name = false;

    Field& unit(const char* text);
    Field& help(const char* text);
    Field& at_least(double min);
    Field& above(double min);
    Field& at_most(double max);
    Field& required();
    // Marks a string that declares or refers to a name. It is converted to NFC when it is read, so that
    // equivalent Unicode spellings compare equal.
    Field& as_name();
};

// The fields of one kind of JSON object.
struct Table {
    std::string name;
    std::string family; // For a polymorphic object, its category, such as "force". Otherwise empty.
    std::string summary;
    std::vector<Field> fields;
    // If set, a string may stand for an object with only its first field, which is a string too.
    bool accepts_string = false;

    std::vector<std::string> keys() const; // Includes "type" for a polymorphic object.
    std::string title() const { return family.empty() ? name : name + " " + family; }
};

// The base class of every struct that has a field table.
struct Object {
    SourceLocation location;
    uint32_t salt = 0;                                        // Seeds this object's random stream.
    std::string_view module_type;                             // The `type` of a polymorphic object.
    std::vector<std::pair<std::string, size_t>> present_keys; // Each key and its value's offset.
    // A field was invalid and holds its default, so cross-field checks would report false errors.
    bool has_errors = false;

    // Returns whether the file sets this key.
    bool has(std::string_view key) const;
    // Returns the location of a key's value, or of the object if the key was omitted.
    SourceLocation location_of(std::string_view key) const;
};

// Reads and describes one C++ field type. The specialisations are in codecs.hpp.
template <class T>
struct Codec;

// The builder that `T::describe` receives.
template <class T>
class Fields {
public:
    explicit Fields(Table& table) : table_(table) {}

    void title(const char* name, const char* summary) {
        table_.name = name;
        table_.summary = summary;
    }

    void accept_string() { table_.accepts_string = true; }

    // Declares a field. The default is JSON text, which is read in the same way as a file.
    template <class Member, class Owner>
    Field& add(const char* name, Member Owner::*member, const char* default_json = "") {
        const auto read = [member](const Node& node, const Field& field, void* object) {
            return Codec<Member>::read(node, field, static_cast<T*>(object)->*member);
        };
        return table_.fields.emplace_back(Field{name, default_json, Codec<Member>::type(), read});
    }

private:
    Table& table_;
};

// Returns `root` and every table that can be nested in it, once each, in breadth-first order.
std::vector<const Table*> nested_tables(const Table& root);

// Returns the help for a key that the innermost object lacks: the intended key, or the object that has it.
std::string suggest_for_unknown_key(const std::string& key, const EnclosingObject& enclosing);

// Sets every field that has a default. Throws std::logic_error if a default is invalid.
void read_defaults(const Table& table, void* object);
// Reads a JSON object into `*object`, whose `Object` base is `base`. An invalid field sets `base.has_errors`.
// Returns false only if the node is not an object.
bool read_fields(const Node& node, const Table& table, void* object, Object& base);

template <class T>
const Table& table_of() {
    static const Table table = [] {
        Table described;
        if constexpr (requires { T::family; })
            described.family = T::family;
        Fields<T> fields(described);
        T::describe(fields);
        return described;
    }();
    return table;
}

template <class T>
const T& defaults_of() {
    static const T defaults = [] {
        T object{};
        read_defaults(table_of<T>(), &object);
        return object;
    }();
    return defaults;
}

// Reads a struct, then runs its optional `check(Diagnostics&) const` for rules that involve several fields.
template <class T>
bool read_object(const Node& node, T& out) {
    out = defaults_of<T>();
    if (!read_fields(node, table_of<T>(), &out, out))
        return false;
    if constexpr (requires { out.check(*node.diagnostics); })
        if (!out.has_errors)
            out.check(*node.diagnostics);
    return true;
}

} // namespace mote
