#pragma once

#include "format/scalars.hpp"

#include <functional>
#include <string>
#include <vector>

// A field is declared once, in its struct's `describe`. The reader, the diagnostics and the
// reference page all work from the table that results.
namespace mote {

// What a field holds, for those that describe the format rather than read it.
struct FieldType {
    enum class Kind { boolean, whole, number, text, choice, vector, counts, color, constant, value, object };
    enum class Count { one, list, one_or_list, named };

    Kind kind;
    Count count = Count::one;
    ValueType value_type = ValueType::number;
    std::vector<std::string> choices = {};
    std::vector<const Table*> tables = {}; // An object's table, or one for each `type` that it may have.
    const char* default_type = nullptr;    // Of an object that may leave its `type` out.
    NumberRange representable = {};        // Of a whole number.
};

struct Field {
    std::string name;
    std::string default_json; // Empty if the field has no default.
    FieldType type;
    std::function<bool(const Node&, const Field&, void* object)> read;
    std::string unit_text = {};
    std::string help_text = {};
    NumberRange allowed = {};
    bool is_required = false;

    Field& unit(const char* text);
    Field& help(const char* text);
    Field& at_least(double min);
    Field& above(double min);
    Field& at_most(double max);
    Field& required();
};

struct Table {
    std::string name;
    std::string family; // Such as "force", for an object that is chosen by its `type`.
    std::string summary;
    std::vector<Field> fields;

    std::vector<std::string> keys() const; // With "type", if it has one.
    std::string title() const { return family.empty() ? name : name + " " + family; }
};

// The base of every struct that has a table.
struct Object {
    SourceLocation location;
    uint32_t salt = 0;
    std::string_view module_type;                      // Of a shape, force and the like, as a file writes it.
    std::vector<std::pair<std::string, size_t>> given; // The keys in the file, and their values' offsets.
    bool has_errors =
        false; // A field was refused and holds its default, so checks across fields would mislead.

    bool has(std::string_view key) const;
    SourceLocation location_of(std::string_view key) const; // The object's own place if the key was left out.
};

// Specialised in codecs.hpp for each type that a field may have.
template <class T>
struct Codec;

template <class T>
class Fields {
public:
    explicit Fields(Table& table) : table_(table) {}

    void title(const char* name, const char* summary) {
        table_.name = name;
        table_.summary = summary;
    }

    // The default is JSON, and goes through the same reader as a file does.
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

// The table and all that can stand inside it, each once, the shallowest first.
std::vector<const Table*> nested_tables(const Table& root);

// For a key that the nearest of the surroundings does not have: the one that was meant, or where it belongs.
std::string remedy_for_key(const std::string& key, const Surroundings& surroundings);

void read_defaults(const Table& table, void* object);
// `base` is the Object part of `*object`. Returns false if the node is not an object at all.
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

// A struct may have a `check(Diagnostics&) const` for the rules that span its fields.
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
