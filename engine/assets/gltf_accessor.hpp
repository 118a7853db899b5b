#pragma once

#include "assets/gltf_document.hpp"

#include <glm/vec3.hpp>

namespace mote::gltf {

// The values are glTF's `componentType` codes.
enum class ComponentType {
    int8 = 5120,
    uint8 = 5121,
    int16 = 5122,
    uint16 = 5123,
    uint32 = 5125,
    float32 = 5126
};
size_t size_of(ComponentType type);

// A typed array whose range has been checked: a vertex attribute, a list of indices or a list of matrices.
struct Accessor {
    ComponentType type = ComponentType::float32;
    bool is_normalized = false;
    size_t components = 0, count = 0;
    size_t stride = 0; // In bytes.
    std::string_view bytes;
    std::shared_ptr<std::string> storage; // Owns `bytes` if they are not in one of the document's buffers.

    size_t element_bytes() const { return components * size_of(type); }
    // Allocates tightly packed zeros for `count` elements, and counts them toward the document's limit.
    void allocate(Document& document);

    // Returns one component of an element, converted to 0..1 or -1..1 if the accessor is normalised. A
    // component that the accessor does not have is 0.
    double get(size_t element, size_t component = 0) const;
    glm::dvec3 get_vec3(size_t element) const { return {get(element, 0), get(element, 1), get(element, 2)}; }
};

// Reads an element of the document's `accessors`, and applies any sparse substitutions.
Accessor read_accessor(Document& document, const Property& accessor);

} // namespace mote::gltf
