#include "assets/gltf_accessor.hpp"

#include <algorithm>
#include <cassert>
#include <limits>

// Source: the glTF 2.0 specification, section 3.6.2, "Accessors".
namespace mote::gltf {
namespace {

ComponentType component_type_of(const Property& code) {
    using Type = ComponentType;
    for (const ComponentType type :
         {Type::int8, Type::uint8, Type::int16, Type::uint16, Type::uint32, Type::float32})
        if (code.integer() == static_cast<size_t>(type))
            return type;
    code.fail("is not a component type that glTF allows");
}

size_t component_count_of(const Property& type) {
    // MAT2 and MAT3 are left out: no attribute or skin uses them, and their columns are padded.
    constexpr std::array<std::pair<std::string_view, size_t>, 5> counts{
        {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}}};
    for (const auto& [name, count] : counts)
        if (type.text() == name)
            return count;
    type.fail("must be SCALAR, VEC2, VEC3, VEC4 or MAT4");
}

template <class Integer>
double load_integer(const char* bytes, bool is_normalized) {
    const double value = load<Integer>(bytes);
    return is_normalized ? std::max(value / std::numeric_limits<Integer>::max(), -1.0) : value;
}

// Points the accessor at the data that the `bufferView` and `byteOffset` of `source` select.
void attach_view(Accessor& accessor, Document& document, const Property& source) {
    const Property view = document.get("bufferViews", source["bufferView"]);
    const size_t offset = source["byteOffset"].integer(0), stride = view["byteStride"].integer(0);
    accessor.stride = stride != 0 ? stride : accessor.element_bytes();
    if (accessor.stride > 252)
        view["byteStride"].fail("must be at most 252");
    const std::string_view bytes = document.view_bytes(view);
    if (accessor.count > 0 &&
        offset + uint64_t{accessor.count - 1} * accessor.stride + accessor.element_bytes() > bytes.size())
        source.fail("runs past the end of its buffer view");
    accessor.bytes = bytes.substr(std::min(offset, bytes.size()));
}

void copy_element(const Accessor& from, size_t from_index, Accessor& to, size_t to_index) {
    assert(from_index < from.count && to_index < to.count && to.storage);
    from.bytes.copy(to.storage->data() + to_index * to.stride, to.element_bytes(), from_index * from.stride);
}

void apply_sparse(Accessor& accessor, Document& document, const Property& sparse) {
    Accessor indices{.type = component_type_of(sparse["indices"]["componentType"]),
                     .components = 1,
                     .count = sparse["count"].integer()};
    if (indices.count > accessor.count)
        sparse["count"].fail("is greater than the accessor's count");
    Accessor values{.type = accessor.type, .components = accessor.components, .count = indices.count};
    attach_view(indices, document, sparse["indices"]);
    attach_view(values, document, sparse["values"]);
    for (size_t i = 0; i < indices.count; ++i) {
        const double index = indices.get(i);
        if (!(index >= 0 && index < static_cast<double>(accessor.count)))
            sparse["indices"].fail("has an index past the end of the accessor");
        copy_element(values, i, accessor, static_cast<size_t>(index));
    }
}

} // namespace

size_t size_of(ComponentType type) {
    using Type = ComponentType;
    return type == Type::int8 || type == Type::uint8     ? 1
           : type == Type::int16 || type == Type::uint16 ? 2
                                                         : 4;
}

void Accessor::allocate(Document& document) {
    stride = element_bytes();
    document.reserve(uint64_t{count} * stride);
    storage = std::make_shared<std::string>(count * stride, '\0');
    bytes = *storage;
}

double Accessor::get(size_t element, size_t component) const {
    assert(element < count);
    if (component >= components)
        return 0;
    const char* const address = bytes.data() + element * stride + component * size_of(type);
    // clang-format off
    switch (type) {
    case ComponentType::int8: return load_integer<int8_t>(address, is_normalized);
    case ComponentType::uint8: return load_integer<uint8_t>(address, is_normalized);
    case ComponentType::int16: return load_integer<int16_t>(address, is_normalized);
    case ComponentType::uint16: return load_integer<uint16_t>(address, is_normalized);
    case ComponentType::uint32: return load_integer<uint32_t>(address, is_normalized);
    case ComponentType::float32: break;
    }
    // clang-format on
    return load<float>(address);
}

Accessor read_accessor(Document& document, const Property& accessor) {
    Accessor dense{.type = component_type_of(accessor["componentType"]),
                   .is_normalized = accessor["normalized"].boolean(false),
                   .components = component_count_of(accessor["type"]),
                   .count = accessor["count"].integer()};
    const bool has_view = static_cast<bool>(document.find("bufferViews", accessor["bufferView"]));
    if (has_view)
        attach_view(dense, document, accessor);
    if (has_view && !accessor["sparse"])
        return dense;

    // Without a buffer view, an accessor starts as zeros.
    Accessor copy = dense;
    copy.allocate(document);
    for (size_t i = 0; has_view && i < dense.count; ++i)
        copy_element(dense, i, copy, i);
    if (accessor["sparse"])
        apply_sparse(copy, document, accessor["sparse"]);
    return copy;
}

} // namespace mote::gltf
