#include "format/text.hpp"
#include "import/document.hpp"

#include <bit>

// The layout is that of CoreFoundation's CFBinaryPList.c. Only the top dictionary is read: a general reader
// follows references, and a few hundred bytes of those can stand for a tree of any size.
namespace mote::importing {
namespace {

struct DamagedPlist : std::exception {};

class BinaryPlist {
public:
    explicit BinaryPlist(std::string_view bytes) : bytes_(bytes), text_left_(2 * bytes.size()) {
        constexpr size_t trailer_size = 32;
        const uint64_t trailer = bytes.size() - trailer_size;
        offset_size_ = whole(trailer + 6, 1);
        reference_size_ = whole(trailer + 7, 1);
        objects_ = whole(trailer + 8, 8);
        top_ = whole(trailer + 16, 8);
        table_ = whole(trailer + 24, 8);
        if (table_ > trailer || objects_ > bytes.size() || table_ + objects_ * offset_size_ != trailer)
            throw DamagedPlist();
    }

    Json top_dictionary() {
        Json root{.kind = Json::Kind::object};
        const Header top = header(top_);
        if (top.type != dictionary)
            return root;
        slice(top.start, 2 * top.count * reference_size_);
        const auto reference = [&](uint64_t i) {
            return whole(top.start + i * reference_size_, reference_size_);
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
            throw DamagedPlist();
        return bytes_.substr(start, size);
    }

    // Big-endian. Of a longer one, the low 64 bits.
    uint64_t whole(uint64_t start, uint64_t size) const {
        if (size == 0 || size > 16)
            throw DamagedPlist();
        uint64_t value = 0;
        for (const unsigned char byte : slice(start, size))
            value = value << 8U | byte;
        return value;
    }

    Header header(uint64_t object) const {
        if (object >= objects_)
            throw DamagedPlist();
        const uint64_t at = whole(table_ + object * offset_size_, offset_size_), marker = whole(at, 1);
        Header found{marker >> 4U, marker & 15U, at + 1};
        if (found.type >= data && found.count == 15) {
            const uint64_t size = uint64_t{1} << (whole(at + 1, 1) & 15U);
            found = {found.type, whole(at + 2, size), at + 2 + size};
        }
        if (found.count > bytes_.size())
            throw DamagedPlist();
        return found;
    }

    Json scalar(uint64_t object) {
        const Header found = header(object);
        if (found.type == simple)
            return {.kind = Json::Kind::boolean, .number = found.count == 9 ? 1.0 : 0.0};
        if (found.type == integer || found.type == real) {
            const uint64_t bits = whole(found.start, uint64_t{1} << found.count);
            return {.kind = Json::Kind::number,
                    .number = found.type == integer ? static_cast<double>(static_cast<int64_t>(bits))
                              : found.count == 2    ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                                                    : std::bit_cast<double>(bits)};
        }
        if (found.type != data && found.type != ascii && found.type != utf16)
            return {.kind = Json::Kind::object};

        const std::string text(slice(found.start, found.count * (found.type == utf16 ? 2 : 1)));
        if (text.size() > text_left_)
            throw DamagedPlist();
        text_left_ -= text.size();
        return {.kind = Json::Kind::string,
                .text = found.type == utf16 ? decode_text("\xFE\xFF" + text) : text};
    }

    std::string_view bytes_;
    size_t text_left_; // One long string may be referred to any number of times.
    uint64_t offset_size_, reference_size_, objects_, top_, table_;
};

} // namespace

std::optional<Document> read_binary_plist(std::string_view bytes, Reading& reading) {
    try {
        return Document{BinaryPlist(bytes).top_dictionary()};
    } catch (const DamagedPlist&) {
        reading.diagnostics.report(Code::syntax, {reading.source, 0, ""},
                                   "the binary property list is cut off or damaged", "Copy the file again.");
        return {};
    }
}

} // namespace mote::importing
