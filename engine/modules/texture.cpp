#include "modules/texture.hpp"

#include "assets/library.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>
#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

using ir::Float, ir::Tuple, ir::Word;

// Returns the first and the last texel, exclusive, of one axis of a region. It has at least one texel.
std::pair<int, int> texel_range(double start, double length, int texels) {
    const int first = std::min(static_cast<int>(std::lround(start * texels)), texels - 1);
    return {first, std::clamp(static_cast<int>(std::lround((start + length) * texels)), first + 1, texels)};
}

Image cropped(const Image& image, const std::vector<double>& region) {
    const auto [left, right] = texel_range(region[0], region[2], image.width);
    const auto [top, bottom] = texel_range(region[1], region[3], image.height);
    Image part{right - left, bottom - top, {}};
    for (ptrdiff_t row = top; row < bottom; ++row)
        part.texels().insert(part.texels().end(), image.texels().begin() + 4 * (row * image.width + left),
                             image.texels().begin() + 4 * (row * image.width + right));
    return part;
}

Image unpremultiplied(Image image) {
    for (size_t first = 0; first < image.texels().size(); first += 4) {
        const float alpha = glm::unpackHalf1x16(image.texels()[first + 3]);
        for (uint16_t& channel : std::span(image.texels()).subspan(first, 3))
            channel = glm::packHalf1x16(alpha > 0 ? std::min(glm::unpackHalf1x16(channel) / alpha, 1.F) : 1);
    }
    return image;
}

bool is_valid_region(const Constant& region) {
    const std::vector<double>& r = region.components;
    constexpr double margin = 1e-3; // Allows for thirds that are written with few digits.
    return !region.is_hex && r.size() == 4 && std::min(r[0], r[1]) >= 0 && std::min(r[2], r[3]) > 0 &&
           std::max(r[0] + r[2], r[1] + r[3]) <= 1 + margin;
}

// Maps a texel coordinate to an index from 0 to count - 1 (OpenGL 4.3, table 8.20).
Word texel_index(Float texel, double count, TextureSampler::Wrap wrap) {
    // Adding 0.5 keeps the period right on a GPU whose division is slightly low.
    const auto remainder = [&](double period) {
        return texel - floor((texel + 0.5) * (1 / period)) * period;
    };
    if (wrap == TextureSampler::Wrap::repeat)
        texel = remainder(count);
    else if (wrap == TextureSampler::Wrap::mirror)
        texel = count - 0.5 - abs(remainder(2 * count) - (count - 0.5));
    // The comparison is false for NaN, so the index is valid for any input.
    return to_word(select(texel > 0, min(texel, count - 1), 0));
}

void add_to_table(TextureReader::Loaded& texture) {
    std::vector<float> values(texture.image->texels().size());
    ir::graph().charge(values.size()); // The compile budget also bounds the tables' memory.
    texture.lowest.fill(HUGE_VALF);
    for (size_t i = 0; i < values.size(); ++i) {
        values[i] = glm::unpackHalf1x16(texture.image->texels()[i]);
        texture.lowest[i % 4] = std::min(texture.lowest[i % 4], values[i]);
        texture.highest[i % 4] = std::max(texture.highest[i % 4], values[i]);
    }
    texture.table_start = ir::graph().add_table(values);
}

Tuple filter_from_table(const TextureReader::Loaded& texture, Float u, Float v) {
    const int width = texture.image->width, height = texture.image->height;
    const bool is_nearest = texture.sampler.filter == TextureSampler::Filter::nearest;
    const Float x = u * width - (is_nearest ? 0 : 0.5), y = v * height - (is_nearest ? 0 : 0.5);
    const Float across = is_nearest ? Float(0) : fract(x), down = is_nearest ? Float(0) : fract(y);
    return Tuple::of(4, [&](size_t channel) {
        const auto texel = [&](int right, int below) {
            const Word index =
                texel_index(floor(y) + below, height, texture.sampler.wrap_v) * static_cast<uint32_t>(width) +
                texel_index(floor(x) + right, width, texture.sampler.wrap_u);
            return lookup((index << 2) + (texture.table_start.value() + static_cast<uint32_t>(channel)));
        };
        const Float filtered =
            mix(mix(texel(0, 0), texel(1, 0), across), mix(texel(0, 1), texel(1, 1), across), down);
        // Clamping changes no value, but lets interval analysis derive capacities.
        return clamp(filtered, texture.lowest[channel], texture.highest[channel]);
    });
}

Tuple sample_in_shader(size_t number, Float u, Float v) {
    const Float sample = ir::record(ir::Op::sample, {Float(static_cast<double>(number)).ref, u.ref, v.ref});
    return Tuple::of(4, [&](size_t channel) -> Float {
        return ir::record(ir::Op::channel, {sample.ref, Float(static_cast<double>(channel)).ref});
    });
}

} // namespace

void Texture::describe(Fields<Texture>& f) {
    f.title("texture",
            "An image, and how it is sampled. A string is short for an object with only a `file`.");
    f.accept_string();
    f.add("file", &Texture::file)
        .required()
        .help("A PNG, JPEG, TGA, BMP or HDR file, or a built-in texture such as `builtin:clouds`. Outside "
              "`textures`, it may also be a name from there.");
    f.add("wrap", &Texture::wrap, R"("repeat")")
        .help("What coordinates outside 0 to 1 read. If it is omitted, a renderer's texture clamps along an "
              "axis on which it is neither tiled nor moved.");
    f.add("filter", &Texture::filter, R"("linear")").help("`nearest` keeps texels sharp, as for pixel art.");
    f.add("color_space", &Texture::color_space, R"("srgb")")
        .help("How the file's colours are encoded. Use `linear` for data such as masks and flow maps. HDR "
              "files and built-in textures are always linear.");
    f.add("region", &Texture::region)
        .help("The part of the image to use, as `[left, top, width, height]` from 0 to 1. It is rounded to "
              "whole texels.");
}

void Texture::check(Diagnostics& diagnostics) const {
    if (region && !is_valid_region(*region))
        diagnostics.report(
            Code::out_of_range, location_of("region"), "this region is not a rectangle inside the image",
            "Write [left, top, width, height] as fractions of the image, such as [0.5, 0, 0.5, 0.5].");
}

std::shared_ptr<const Image> Texture::load(AssetLibrary& assets, Alpha alpha) const {
    if (has_errors && file.empty())
        return nullptr;
    std::shared_ptr<const Image> image =
        assets.texture(file, location_of("file"), alpha != Alpha::multiply, color_space);
    if (image && region && is_valid_region(*region))
        image = std::make_shared<const Image>(cropped(*image, region->components));
    if (image && alpha == Alpha::straight && file.starts_with("builtin:") && !is_opaque(*image))
        image = std::make_shared<const Image>(unpremultiplied(*image));
    return image;
}

TextureSampler Texture::sampler() const { return overriding({}); }

TextureSampler Texture::overriding(TextureSampler sampler) const {
    using Wrap = TextureSampler::Wrap;
    if (has("wrap"))
        sampler.wrap_u = sampler.wrap_v =
            std::array{Wrap::repeat, Wrap::clamp, Wrap::mirror}.at(static_cast<size_t>(wrap));
    if (filter == TextureFilter::nearest)
        sampler.filter = TextureSampler::Filter::nearest;
    return sampler;
}

size_t TextureReader::number_of(const Texture& texture, const SourceLocation& location) {
    std::string key = fmt::format(
        "{}\n{}\n{} {} {}", texture.location.source ? texture.location.source->path() : "", texture.file,
        name_of(texture.wrap), name_of(texture.filter), name_of(texture.color_space));
    for (const double part : texture.region.value_or(Constant()).components)
        key += fmt::format(" {}", part);
    const auto [entry, is_new] = numbers_.try_emplace(key, loaded_.size() + 1);
    if (is_new)
        loaded_.push_back({texture.load(*assets_, Texture::Alpha::straight), texture.sampler(), location});
    return entry->second;
}

std::optional<Tuple> TextureReader::sample(const Texture& texture, Float u, Float v,
                                           const SourceLocation& location) {
    const size_t number = number_of(texture, location);
    Loaded& loaded = loaded_[number - 1];
    if (!loaded.image)
        return {};
    if (ir::graph()[u.ref].per_pixel || ir::graph()[v.ref].per_pixel)
        return sample_in_shader(number, u, v);
    if (loaded.image->texels().size() / 4 > limits::particle_sample_texels) {
        assets_->diagnostics().report(
            Code::limit_exceeded, location,
            fmt::format("a texture of {} x {} pixels is sampled per particle, where the limit is {} pixels",
                        loaded.image->width, loaded.image->height, limits::particle_sample_texels),
            R"(Scale the image down, or give it a "region".)");
        return {};
    }
    if (!loaded.table_start)
        add_to_table(loaded);
    return filter_from_table(loaded, u, v);
}

Tuple TextureReader::sample_own(Float u, Float v) { return sample_in_shader(0, u, v); }

} // namespace mote
