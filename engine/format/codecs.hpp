#pragma once

#include "format/fields.hpp"

#include <cassert>
#include <concepts>
#include <limits>
#include <optional>
#include <stdexcept>

// A `Codec` specialisation for each C++ type that a field can have.
namespace mote {

template <>
struct Codec<bool> {
    static FieldType type() { return {FieldType::Kind::boolean}; }
    static bool read(const Node& node, const Field& /*field*/, bool& out) { return read_boolean(node, out); }
};

template <>
struct Codec<double> {
    static FieldType type() { return {FieldType::Kind::number}; }
    static bool read(const Node& node, const Field& field, double& out) {
        return read_number(node, field.allowed, out);
    }
};

template <std::integral T>
struct Codec<T> {
    static FieldType type() {
        return {.kind = FieldType::Kind::integer,
                .representable = {std::numeric_limits<T>::min(), std::numeric_limits<T>::max()}};
    }
    static bool read(const Node& node, const Field& field, T& out) {
        NumberRange allowed = field.allowed;
        allowed.min = std::max<double>(allowed.min, std::numeric_limits<T>::min());
        allowed.max = std::min<double>(allowed.max, std::numeric_limits<T>::max());
        double number = out;
        const bool valid = read_integer(node, allowed, number);
        out = static_cast<T>(number);
        return valid;
    }
};

template <>
struct Codec<std::string> {
    static FieldType type() { return {FieldType::Kind::text}; }
    static bool read(const Node& node, const Field& field, std::string& out) {
        return field.is_name ? read_name(node, out) : read_text(node, out);
    }
};

template <>
struct Codec<Vector3> {
    static FieldType type() { return {FieldType::Kind::vector}; }
    static bool read(const Node& node, const Field& field, Vector3& out) {
        return read_vector(node, field.allowed, out);
    }
};

template <>
struct Codec<Int2> {
    static FieldType type() { return {FieldType::Kind::int2}; }
    static bool read(const Node& node, const Field& field, Int2& out) {
        return read_int2(node, field.allowed, out);
    }
};

template <>
struct Codec<Color> {
    static FieldType type() { return {FieldType::Kind::color}; }
    static bool read(const Node& node, const Field& /*field*/, Color& out) { return read_color(node, out); }
};

template <>
struct Codec<Constant> {
    static FieldType type() { return {FieldType::Kind::constant}; }
    static bool read(const Node& node, const Field& /*field*/, Constant& out) {
        return read_constant(node, out);
    }
};

template <ValueType Type>
struct Codec<Value<Type>> {
    static FieldType type() { return {.kind = FieldType::Kind::value, .value_type = Type}; }
    static bool read(const Node& node, const Field& field, Value<Type>& out) {
        return read_value(node, Type, field.allowed, out.form);
    }
};

// An enum field needs a `choices(Enum)` overload that returns its JSON names in enumerator order.
template <class T>
concept ChoiceEnum = std::is_enum_v<T>;

template <ChoiceEnum T>
std::string name_of(T choice) {
    assert(static_cast<size_t>(choice) < choices(choice).size());
    return choices(choice)[static_cast<size_t>(choice)];
}

template <ChoiceEnum T>
struct Codec<T> {
    static FieldType type() { return {.kind = FieldType::Kind::choice, .choices = choices(T{})}; }
    static bool read(const Node& node, const Field& field, T& out) {
        auto index = static_cast<size_t>(out);
        const bool valid = read_choice(node, field.type.choices, index);
        out = static_cast<T>(index);
        return valid;
    }
};

template <std::derived_from<Object> T>
struct Codec<T> {
    static FieldType type() { return {.kind = FieldType::Kind::object, .tables = {&table_of<T>()}}; }
    static bool read(const Node& node, const Field& /*field*/, T& out) { return read_object(node, out); }
};

template <class T>
struct Codec<std::optional<T>> {
    static FieldType type() { return Codec<T>::type(); }
    static bool read(const Node& node, const Field& field, std::optional<T>& out) {
        T value{};
        if (!Codec<T>::read(node, field, value))
            return false;
        out = std::move(value);
        return true;
    }
};

// A polymorphic object, such as a force or a shape, selected by its `type` key. `Base` provides `family` (the
// category's name), `variants()` (the registry) and optionally `default_type`.
template <class Base>
using Module = std::shared_ptr<const Base>;

// A registry entry: one concrete type of a polymorphic object.
template <class Base>
struct Variant {
    const Table* table;
    Module<Base> (*read)(const Node&);
};

template <class Base, class T>
Variant<Base> variant() {
    return {&table_of<T>(), [](const Node& node) -> Module<Base> {
                auto module = std::make_shared<T>();
                read_object(node, *module);
                module->module_type = table_of<T>().name;
                return module;
            }};
}

// Returns the index in `tables` of the node's type, or reports an error. A string is shorthand for an object
// with only that `type`; `node` is then redirected to `expanded`, which must outlive it.
std::optional<size_t> choose_variant(Node& node, const std::vector<const Table*>& tables,
                                     const char* default_type, Json& expanded);

template <class Base>
struct Codec<Module<Base>> {
    static FieldType type() {
        FieldType type{FieldType::Kind::object};
        for (const Variant<Base>& variant : Base::variants())
            type.tables.push_back(variant.table);
        if constexpr (requires { Base::default_type; })
            type.default_type = Base::default_type;
        return type;
    }
    static bool read(Node node, const Field& field, Module<Base>& out) {
        Json expanded;
        const auto index = choose_variant(node, field.type.tables, field.type.default_type, expanded);
        if (index)
            out = Base::variants()[*index].read(node);
        return index.has_value();
    }
};

// Returns a list's items. Each item's salt comes from its `name` in NFC, or from its `type` and the number of
// earlier items of that type, so inserting an item does not change the random numbers of the others.
std::optional<std::vector<Node>> list_items(const Node& node, const Field& field);

template <class T>
struct Codec<std::vector<T>> {
    static FieldType type() {
        FieldType type = Codec<T>::type();
        type.count = FieldType::Count::list;
        return type;
    }
    static bool read(const Node& node, const Field& field, std::vector<T>& out) {
        const auto items = list_items(node, field);
        if (!items)
            return false;
        out.clear();
        bool valid = true;
        for (const Node& item : *items) {
            if (node.diagnostics->is_full())
                return false;
            if (T value{}; Codec<T>::read(item, field, value))
                out.push_back(std::move(value));
            else
                valid = false;
        }
        return valid;
    }
};

// A list field that also accepts a single item without brackets.
template <class T>
struct OneOrList : std::vector<T> {};

template <class T>
struct Codec<OneOrList<T>> : Codec<std::vector<T>> {
    static FieldType type() {
        FieldType type = Codec<T>::type();
        type.count = FieldType::Count::one_or_list;
        return type;
    }
};

// One member of a `Named` object.
template <class T>
struct Entry {
    std::string name;
    SourceLocation name_location;
    T value;
    bool valid;
};

// A JSON object whose keys are user-defined names, in file order.
template <class T>
struct Named : std::vector<Entry<T>> {};

template <class T>
struct Codec<Named<T>> {
    static FieldType type() {
        FieldType type = Codec<T>::type();
        type.count = FieldType::Count::named;
        return type;
    }
    static bool read(const Node& node, const Field& field, Named<T>& out) {
        if (!node.is(Json::Kind::object))
            return node.fail_expecting("an object", R"(Write it as {"name": ..., "other_name": ...}.)");
        for (const Node& member : node.members()) {
            Entry<T> entry{member.json->key, member.key_location(), {}, false};
            entry.valid = Codec<T>::read(member, field, entry.value);
            out.push_back(std::move(entry));
        }
        return true;
    }
};

// Reads JSON that the engine generated. An error in it is a bug, and throws std::logic_error.
template <class T>
T from_json(const std::string& text) {
    Diagnostics errors;
    T value{};
    const auto json = parse_json(std::make_shared<const Source>("", text), errors);
    if (!json || !Codec<T>::read({&*json, {}, &errors}, {"", "", Codec<T>::type(), {}}, value) ||
        errors.has_errors())
        throw std::logic_error("invalid built-in JSON: " + text);
    return value;
}

} // namespace mote
