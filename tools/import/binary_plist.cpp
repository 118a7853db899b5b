#include "format/text.hpp"
#include "import/document.hpp"

#include <bit>

// Reads Apple's binary property list format, as laid out in CoreFoundation's CFBinaryPList.c. Only the
// top-level dictionary is read, because nested references let a few hundred bytes expand to a tree of any
// size.
namespace mote::importing {
namespace {

struct CorruptPlist : std::exception {};

class BinaryPlist {
public:
    explicit BinaryPlist(std::string_view bytes) : bytes_(bytes), text_budget_(2 * bytes.size()) {
        constexpr size_t trailer_size = 32;
        const uint64_t trailer = bytes.size() - trailer_size;
        offset_size_ = read_uint(trailer + 6, 1);
        reference_size_ = read_uint(trailer + 7, 1);
        object_count_ = read_uint(trailer + 8, 8);
        top_object_ = read_uint(trailer + 16, 8);
        offset_table_ = read_uint(trailer + 24, 8);
        if (offset_table_ > trailer || object_count_ > bytes.size() ||
            offset_table_ + object_count_ * offset_size_ != trailer)
            throw CorruptPlist();
    }

    Json top_dictionary() {
        Json root{.kind = Json::Kind::object};
        const Header top = header(top_object_);
        if (top.type != dictionary)
            return root;
        slice(top.start, 2 * top.count * reference_size_);
        const auto reference = [&](uint64_t i) {
            return read_uint(top.start + i * reference_size_, reference_size_);
        };
        for (uint64_t i = 0; i < top.count; ++i)
            root.children.emplace_back(scalar(reference(top.count + i))).key = scalar(reference(i)).text;
        return root;
    }

private:
    enum Type { simple = 0, integer = 1, real = 2, data = 4, ascii = 5, utf16 = 6, dictionary = 13 };
    struct Header {
        uint64_t type, count, start;
    };

    std::string_view slice(uint64_t start, uint64_t size) const {
        if (start > bytes_.size() || size > bytes_.size() - start)
            throw CorruptPlist();
        return bytes_.substr(start, size);
    }

    // Reads a big-endian integer of `size` bytes, and returns its low 64 bits.
    uint64_t read_uint(uint64_t start, uint64_t size) const {
        if (size == 0 || size > 16)
            throw CorruptPlist();
        uint64_t value = 0;
        for (const unsigned char byte : slice(start, size))
            value = value << 8U | byte;
        return value;
    }

    Header header(uint64_t object) const {
        if (object >= object_count_)
            throw CorruptPlist();
        const uint64_t offset = read_uint(offset_table_ + object * offset_size_, offset_size_),
                       marker = read_uint(offset, 1);
        Header found{marker >> 4U, marker & 15U, offset + 1};
        if (found.type >= data && found.count == 15) {
            const uint64_t size = uint64_t{1} << (read_uint(offset + 1, 1) & 15U);
            found = {found.type, read_uint(offset + 2, size), offset + 2 + size};
        }
        if (found.count > bytes_.size())
            throw CorruptPlist();
        return found;
    }

    Json scalar(uint64_t object) {
        const Header found = header(object);
        if (found.type == simple)
            return {.kind = Json::Kind::boolean, .number = found.count == 9 ? 1.0 : 0.0};
        if (found.type == integer || found.type == real) {
            const uint64_t bits = read_uint(found.start, uint64_t{1} << found.count);
            return {.kind = Json::Kind::number,
                    .number = found.type == integer ? static_cast<double>(static_cast<int64_t>(bits))
                              : found.count == 2    ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                                                    : std::bit_cast<double>(bits)};
        }
        if (found.type != data && found.type != ascii && found.type != utf16)
            return {.kind = Json::Kind::object};

        const std::string text(slice(found.start, found.count * (found.type == utf16 ? 2 : 1)));
        if (text.size() > text_budget_)
            throw CorruptPlist();
        text_budget_ -= text.size();
        return {.kind = Json::Kind::string,
                .text = found.type == utf16 ? decode_text("\xFE\xFF" + text) : text};
    }

    std::string_view bytes_;
    // Bounds the total text, because one long string can be referenced any number of times.
    size_t text_budget_;
    uint64_t offset_size_, reference_size_, object_count_, top_object_, offset_table_;
};

} // namespace

std::optional<Document> read_binary_plist(std::string_view bytes, ParseContext& context) {
    try {
        return Document{BinaryPlist(bytes).top_dictionary()};
    } catch (const CorruptPlist&) {
        context.diagnostics.report(Code::syntax, {context.source, 0, ""},
                                   "the binary property list is truncated or damaged",
                                   "Copy the file again.");
        return {};
    }
}

} // namespace mote::importing
