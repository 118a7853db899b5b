#pragma once

#include "assets/mesh_formats.hpp"

#include <nlohmann/json_fwd.hpp>

#include <cstring>
#include <map>
#include <optional>

// Checked access to a glTF 2.0 file. Everything in this namespace throws AssetError for an invalid file.
//
// The JSON is read directly, because Debian's TinyGLTF rejects the accessors and buffers without data that
// compressed files contain, and checks few indices and ranges.
namespace mote::gltf {

// Reads a little-endian number, whose range the caller has checked.
template <class T>
T load(const char* bytes) {
    T value{};
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

// A JSON value that may be absent, with its JSON Pointer for error messages. It must not outlive its
// Document.
class Property {
public:
    Property(const nlohmann::json* value, std::string pointer);

    explicit operator bool() const { return value_ != nullptr; }
    const std::string& pointer() const { return pointer_; }
    [[noreturn]] void fail(const std::string& problem) const;

    // Returns a member of an object. Every member of an absent value is absent.
    Property operator[](const std::string& key) const;
    Property extension(const char* name) const { return (*this)["extensions"][name]; }
    // Returns an element of an array, which is absent past the end.
    Property at(size_t index) const;
    // Returns the length of an array, or 0 if it is absent.
    size_t size() const;

    // Each of these throws if the value has another type, or is absent and has no fallback.
    double number(std::optional<double> fallback = {}) const;
    size_t integer(std::optional<size_t> fallback = {}) const; // From 0 to 2^32 - 1.
    bool boolean(bool fallback) const;
    std::string_view text(std::optional<std::string_view> fallback = {}) const;

    template <size_t N>
    std::array<double, N> numbers(std::array<double, N> fallback) const {
        if (size() != 0 && size() != N)
            fail("must have " + std::to_string(N) + " numbers");
        for (size_t i = 0; i < size(); ++i)
            fallback[i] = at(i).number();
        return fallback;
    }

private:
    const nlohmann::json* value_;
    std::string pointer_;
};

// A parsed file. Its buffers are read and decompressed at first use.
class Document {
public:
    // `bytes` and `read_dependency` must outlive the document.
    Document(std::string_view bytes, const ReadDependency& read_dependency);
    ~Document();

    Property root() const;
    // Returns the element of a top-level array, such as "accessors", that `index` refers to.
    Property get(const char* array, const Property& index) const;
    // Like `get`, but returns an absent value if the index is absent or, as some exporters write it,
    // negative.
    Property find(const char* array, const Property& index) const;

    // Returns the bytes of a buffer view, which live as long as the document.
    std::string_view view_bytes(const Property& view);
    // Returns the contents of a data URI, or of the file that a relative URI names.
    std::string read_uri(const Property& uri) const;

    // Counts memory that is about to be unpacked toward the limit for one model.
    void reserve(uint64_t bytes) { check_unpacked_size(unpacked_bytes_ += bytes); }

private:
    // Returns the bytes that the `buffer`, `byteOffset` and `byteLength` of `range` select.
    std::string_view buffer_range(const Property& range);
    bool has_data(const Property& buffer) const;

    const ReadDependency* read_dependency_;
    std::unique_ptr<nlohmann::json> json_;
    std::optional<std::string_view> binary_chunk_;
    std::map<std::string, std::string> loaded_; // Buffers and decompressed views, by JSON Pointer.
    uint64_t buffer_bytes_ = 0, unpacked_bytes_ = 0;
};

} // namespace mote::gltf
