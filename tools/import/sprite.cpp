#include "import/sprite.hpp"

#include "assets/builtin_textures.hpp"
#include "format/text.hpp"
#include "import/source_field.hpp"

#include <algorithm>
#include <cmath>

namespace mote::importing {
namespace {

const char* extension_for(std::string_view file) {
    return file.starts_with("\x89PNG")    ? ".png"
           : file.starts_with("\xFF\xD8") ? ".jpg"
           : file.starts_with("BM")       ? ".bmp"
           : file.starts_with("#?")       ? ".hdr"
                                          : ".tga";
}

// Returns a file name stem that is safe on any system: no folders, extension, reserved characters or device
// names.
std::string safe_stem(std::string name) {
    constexpr size_t max_length = 100;
    name = printable(name.substr(name.find_last_of("/\\") + 1));
    name = name.substr(0, name.rfind('.'));
    name.erase(0, name.find_first_not_of(". -"));
    size_t end = std::min(name.size(), max_length);
    while (end < name.size() && is_continuation_byte(name[end]))
        --end;
    name.resize(end);
    std::ranges::replace_if(
        name, [](char c) { return std::string_view("<>:\"|?*").find(c) != std::string_view::npos; }, '_');

    const std::string word = lower_case(name.substr(0, name.find('.')));
    const bool is_device = word == "con" || word == "prn" || word == "aux" || word == "nul" ||
                           (word.size() == 4 && (word.starts_with("com") || word.starts_with("lpt")) &&
                            word[3] >= '0' && word[3] <= '9');
    return name.empty() ? "texture" : is_device ? "_" + name : name;
}

double resolution_in(const std::string& name) {
    const size_t at = name.rfind('@');
    const size_t end = name.find('x', at);
    const double resolution =
        end == std::string::npos ? 1 : parse_number(name.substr(at + 1, end - at - 1)).value_or(1);
    return resolution > 0 ? resolution : 1;
}

double brightness_of(const Bitmap& bitmap) {
    double sum = 0, weight = 0;
    for (const Bitmap::Pixel& pixel : bitmap.pixels) {
        sum += pixel[3] * std::max({pixel[0], pixel[1], pixel[2]}) / 255.0;
        weight += pixel[3];
    }
    return weight > 0 ? sum / weight : 1;
}

// Copies `from` into `to`, centred on a point and scaled by `zoom` with nearest-neighbour sampling.
void blit(const Bitmap& from, double zoom, Bitmap& to, double centre_x, double centre_y) {
    const auto width = static_cast<int>(from.width * zoom), height = static_cast<int>(from.height * zoom);
    const auto left = static_cast<int>(centre_x - width / 2.0),
               top = static_cast<int>(centre_y - height / 2.0);
    for (int y = 0; y < height; ++y)
        for (int x = 0; x < width; ++x)
            to.at(left + x, top + y) = from.at(static_cast<int>(x / zoom), static_cast<int>(y / zoom));
}

EmitterTexture make_sheet(const std::vector<SpriteRef>& sprites, const std::string& name) {
    double resolution = 0, width = 0, height = 0;
    for (const SpriteRef& sprite : sprites)
        resolution = std::max(resolution, sprite->resolution);
    std::vector<std::string> origins;
    for (const SpriteRef& sprite : sprites) {
        width = std::max(width, std::ceil(sprite->bitmap.width * (resolution / sprite->resolution)));
        height = std::max(height, std::ceil(sprite->bitmap.height * (resolution / sprite->resolution)));
        if (!sprite->origin.empty() && std::ranges::find(origins, sprite->origin) == origins.end())
            origins.push_back(sprite->origin);
    }
    const auto count = static_cast<int>(sprites.size());
    const int columns = count <= 4 ? count : static_cast<int>(std::ceil(std::sqrt(count)));
    const int rows = (count + columns - 1) / columns;
    Bitmap sheet(width * columns, height * rows);
    for (int i = 0; i < count; ++i) {
        const int column = i % columns, row = i / columns;
        blit(sprites[i]->bitmap, resolution / sprites[i]->resolution, sheet, (column + 0.5) * width,
             (row + 0.5) * height);
    }
    return {safe_stem(name) + "-frames",
            ".png",
            sheet.png(),
            origins,
            width / resolution,
            height / resolution,
            brightness_of(sheet),
            JsonValue::object({{"grid", JsonValue::list({columns, rows})},
                               {"frames", JsonValue(count).unless_default(columns * rows)}})};
}

} // namespace

SpriteRef decode_sprite(const std::string& name, const std::string& origin, std::string bytes) {
    Sprite sprite{name, origin, decode_bitmap(bytes), "", resolution_in(name)};
    if (!is_tiff(bytes))
        sprite.file = std::move(bytes);
    return std::make_shared<const Sprite>(std::move(sprite));
}

SpriteRef builtin_sprite(const std::string& name) {
    const std::shared_ptr<const Image> image = builtin_texture(name);
    if (!image)
        return nullptr;
    return std::make_shared<const Sprite>(
        Sprite{name, "", builtin_bitmap(*image), "", image->width / builtin_sprite_pixels, true});
}

SpriteRef premultiplied(const Sprite& sprite) {
    Sprite copy{safe_stem(sprite.name) + "-premultiplied.png", sprite.origin, sprite.bitmap, "",
                sprite.resolution};
    for (Bitmap::Pixel& pixel : copy.bitmap.pixels)
        for (size_t channel = 0; channel < 3; ++channel)
            pixel[channel] = static_cast<uint8_t>((pixel[channel] * pixel[3] + 127) / 255);
    return std::make_shared<const Sprite>(std::move(copy));
}

EmitterTexture make_emitter_texture(const std::vector<SpriteRef>& sprites, const std::string& sheet_name) {
    assert(!sprites.empty());
    if (sprites.size() > 1)
        return make_sheet(sprites, sheet_name);
    const Sprite& sprite = *sprites.front();
    EmitterTexture texture{.stem = sprite.name,
                           .origins = std::vector(sprite.origin.empty() ? 0 : 1, sprite.origin),
                           .width = sprite.bitmap.width / sprite.resolution,
                           .height = sprite.bitmap.height / sprite.resolution,
                           .brightness = brightness_of(sprite.bitmap)};
    if (!sprite.is_builtin) {
        texture.file = sprite.file.empty() ? sprite.bitmap.png() : sprite.file;
        texture.stem = safe_stem(sprite.name);
        texture.extension = extension_for(texture.file);
    }
    return texture;
}

} // namespace mote::importing
