#include "import/atlas.hpp"

#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/decimal_comma.hpp"
#include "import/source_field.hpp"

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace {

// Returns a JSON null if the key is absent.
const Json& member_of(const Json& object, std::string_view key) {
    static const Json absent;
    const Json* const found = object.find(key);
    return found != nullptr ? *found : absent;
}

double rectangle_value(const Json& frame, std::string_view rectangle, std::string_view key,
                       double fallback = 0) {
    const Json& value = member_of(member_of(frame, rectangle), key);
    return value.kind == Json::Kind::number ? std::floor(value.number) : fallback;
}

// Copies a frame out of the sheet, undoing its rotation and restoring its trimmed border.
Bitmap extract_frame(const Bitmap& sheet, const Json& frame) {
    const double x = rectangle_value(frame, "frame", "x"), y = rectangle_value(frame, "frame", "y");
    const double width = rectangle_value(frame, "frame", "w"), height = rectangle_value(frame, "frame", "h");
    const double left = rectangle_value(frame, "spriteSourceSize", "x"),
                 top = rectangle_value(frame, "spriteSourceSize", "y");
    const bool is_rotated = member_of(frame, "rotated").number != 0; // Stored rotated 90° clockwise.
    if (std::min({x, y, width - 1, height - 1, left, top}) < 0 ||
        x + (is_rotated ? height : width) > sheet.width || y + (is_rotated ? width : height) > sheet.height)
        throw AssetError("lies outside the image of its atlas");

    Bitmap untrimmed(std::max(rectangle_value(frame, "sourceSize", "w"), left + width),
                     std::max(rectangle_value(frame, "sourceSize", "h"), top + height));
    for (int row = 0; row < height; ++row)
        for (int column = 0; column < width; ++column)
            untrimmed.at(static_cast<int>(left + column), static_cast<int>(top + row)) =
                sheet.at(static_cast<int>(x + (is_rotated ? height - 1 - row : column)),
                         static_cast<int>(y + (is_rotated ? column : row)));
    return untrimmed;
}

} // namespace

SpriteRef load_sprite(const std::string& path) {
    FileContent content = read_file(path, limits::asset_file_bytes);
    if (!content)
        throw AssetError(content.reason, content.error == FileContent::Error::too_large
                                             ? AssetError::Kind::too_large
                                             : AssetError::Kind::missing);
    return decode_sprite(path_text(native_path(path).filename()), path, std::move(content.bytes));
}

std::unique_ptr<Atlas> Atlas::read(const std::string& path) {
    const auto source =
        std::make_shared<const Source>(path, read_file(path, limits::effect_file_bytes).bytes);
    Diagnostics ignored;
    std::optional<Json> json =
        source->text().find("\"frames\"") != std::string::npos ? parse_json(source, ignored) : std::nullopt;
    if (!json)
        return nullptr;
    auto atlas = std::make_unique<Atlas>();
    const std::string& image = member_of(member_of(*json, "meta"), "image").text;
    for (const Json& frame : member_of(*json, "frames").children)
        atlas->names_.push_back(frame.key.empty() ? member_of(frame, "filename").text : frame.key);
    if (image.empty() || atlas->names_.empty())
        return nullptr;
    atlas->image_path_ = resolve_path(path, image);
    atlas->json_ = std::move(*json);
    return atlas;
}

SpriteRef Atlas::frame(const std::string& name) {
    const auto found = std::ranges::find(names_, name);
    if (found == names_.end())
        return nullptr;
    SpriteRef& sprite = extracted_[name];
    if (sprite)
        return sprite;
    try {
        image_ = image_ ? image_ : load_sprite(image_path_);
    } catch (const AssetError& error) {
        throw AssetError("is in " + in_quotes(image_path_) + ", which " + error.what(), error.kind);
    }
    const Json& scale = member_of(member_of(json_, "meta"), "scale");
    const std::optional<CommaNumber> comma_scale = parse_decimal_comma(scale.text);
    const double declared_scale =
        comma_scale ? comma_scale->value : parse_number(scale.text).value_or(scale.number);
    const Json& frame = member_of(json_, "frames").children[static_cast<size_t>(found - names_.begin())];
    sprite = std::make_shared<const Sprite>(
        Sprite{name, image_path_, extract_frame(image_->bitmap, frame), "",
               image_->resolution == 1 && declared_scale > 0 ? declared_scale : image_->resolution});
    return sprite;
}

} // namespace mote::importing
