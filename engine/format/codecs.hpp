#pragma once

#include "format/fields.hpp"

#include <concepts>
#include <limits>
#include <optional>
#include <stdexcept>

// How each C++ type of field is read and described.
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
        return {.kind = FieldType::Kind::whole,
                .representable = {std::numeric_limits<T>::min(), std::numeric_limits<T>::max()}};
    }
    static bool read(const Node& node, const Field& field, T& out) {
        NumberRange allowed = field.allowed;
        allowed.min = std::max<double>(allowed.min, std::numeric_limits<T>::min());
        allowed.max = std::min<double>(allowed.max, std::numeric_limits<T>::max());
        double number = out;
        const bool valid = read_whole_number(node, allowed, number);
        out = static_cast<T>(number);
        return valid;
    }
};

template <>
struct Codec<std::string> {
    static FieldType type() { return {FieldType::Kind::text}; }
    static bool read(const Node& node, const Field& /*field*/, std::string& out) {
        return read_text(node, out);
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
    static FieldType type() { return {FieldType::Kind::counts}; }
    static bool read(const Node& node, const Field& field, Int2& out) {
        return read_counts(node, field.allowed, out);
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

// An enum's words come from a `choices(Enum)` beside it, in the order of its values.
template <class T>
concept ChoiceEnum = std::is_enum_v<T>;

template <ChoiceEnum T>
std::string name_of(T choice) {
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

// An object that is one of a family (a force, a shape), chosen by its `type`. The family's base class has
// `family`, its name; `variants()`, its registry; and optionally `default_type`.
template <class Base>
using Module = std::shared_ptr<const Base>;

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

// Which of `tables` the node is. A bare word stands for {"type": word}, which is written to `expanded`.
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

// A list's items. Each random stream is named by the item's `name`, or its `type` and how many of that type
// came before, so adding an item reshuffles no other.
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

// An object whose keys are the user's own names.
template <class T>
struct Entry {
    std::string name;
    SourceLocation name_location;
    T value;
    bool valid;
};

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

// Reads JSON that the engine itself has written, in which a fault is a bug.
template <class T>
T from_json(const std::string& text) {
    Diagnostics faults;
    T value{};
    const auto json = parse_json(std::make_shared<const Source>("", text), faults);
    if (!json || !Codec<T>::read({&*json, {}, &faults}, {"", "", Codec<T>::type(), {}}, value) ||
        faults.has_errors())
        throw std::logic_error("invalid built-in JSON: " + text);
    return value;
}

} // namespace mote
