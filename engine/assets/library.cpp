#include "assets/library.hpp"

#include "assets/builtin_textures.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote {

std::shared_ptr<const Image> AssetLibrary::texture(const std::string& written, const Place& place,
                                                   bool is_premultiplied) {
    if (written.starts_with("builtin:")) {
        auto image = builtin_texture(written);
        if (!image)
            diagnostics_->report(Code::missing_asset, place, "there is no texture " + in_quotes(written),
                                 suggest(written, builtin_texture_names()));
        return image;
    }

    const std::string path = resolve_path(place.source->path(), written);
    paths_.insert(path);
    std::shared_ptr<const Image>& image = textures_[{path, is_premultiplied}];
    if (image)
        return image;

    const auto fail = [&](Code code, std::string_view reason, std::string help) {
        diagnostics_->report(code, place, fmt::format("the texture {} {}", in_quotes(written), reason),
                             std::move(help));
    };
    const FileContent content = read_file(path, limits::asset_file_bytes);
    if (content.fault == FileContent::Fault::too_large) {
        fail(Code::limit_exceeded, content.reason, "Scale it down.");
    } else if (!content) {
        fail(Code::missing_asset, content.reason,
             "Paths are relative to the effect file; put an image at " + in_quotes(path) + ".");
    } else {
        try {
            image = std::make_shared<const Image>(decode_image(content.bytes, is_premultiplied));
        } catch (const AssetError& error) {
            fail(error.is_limit ? Code::limit_exceeded : Code::bad_asset, error.what(),
                 error.is_limit ? "Scale it down." : "Export it again, as a PNG.");
        }
    }
    return image;
}

} // namespace mote
