#pragma once

#include "assets/mesh_formats.hpp"

#include <glm/vec4.hpp>
#include <tiny_gltf.h>

#include <optional>

// tinygltf parses a file but checks few of its indices and ranges. All here checks them, and throws
// AssetError.
namespace mote::gltf {

[[noreturn]] void fail(const std::string& why);

template <class T>
const T& item(const std::vector<T>& list, int index, const char* what) {
    if (index < 0 || static_cast<size_t>(index) >= list.size())
        fail(std::string("it uses ") + what + " that it does not have");
    return list[static_cast<size_t>(index)];
}

struct File {
    tinygltf::Model model;                 // Its images are not decoded.
    std::optional<AssetError> image_fault; // Why an image beside it could not be read, which may not matter.
};
File parse(std::string_view bytes, const ReadDependency& read_dependency);

std::string_view view_bytes(const tinygltf::Model& model, int index);

// The elements of an accessor, as numbers.
class Elements {
public:
    Elements(const tinygltf::Model& model, int index);

    size_t size() const { return accessor_->count; }
    glm::dvec4 operator[](size_t index) const;

private:
    double number_at(size_t at) const;

    const tinygltf::Accessor* accessor_;
    std::string_view bytes_;
    size_t stride_ = 0, parts_ = 0, part_bytes_ = 0;
};

} // namespace mote::gltf
