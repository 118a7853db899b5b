#include "assets/library.hpp"

#include "assets/builtin_meshes.hpp"
#include "assets/builtin_textures.hpp"
#include "assets/mesh_formats.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

using Kind = AssetError::Kind;

// How the faults of one sort of asset are worded.
struct Wording {
    const char *noun, *if_damaged, *if_too_large;
};
constexpr Wording texture_wording{"texture", "Export it again, as a PNG.", "Scale it down."};
constexpr Wording mesh_wording{"mesh", "Export it again, as triangles in a GLB or OBJ file.",
                               "Export it with fewer triangles."};

// Runs `load`, and reports its fault at the place that names the file.
void attempt(const std::function<void()>& load, const Wording& wording, const std::string& written,
             const Place& place, Diagnostics& diagnostics) {
    const auto report = [&](const AssetError& error) {
        const Code code = error.kind == Kind::missing     ? Code::missing_asset
                          : error.kind == Kind::too_large ? Code::limit_exceeded
                                                          : Code::bad_asset;
        const char* const usual = error.kind == Kind::too_large ? wording.if_too_large : wording.if_damaged;
        diagnostics.report(code, place,
                           fmt::format("the {} {} {}", wording.noun, in_quotes(written), error.what()),
                           error.remedy.empty() ? usual : error.remedy);
    };
    try {
        load();
    } catch (const AssetError& error) {
        report(error);
    } catch (const std::bad_alloc&) {
        report(AssetError("does not fit in memory", Kind::too_large));
    }
}

auto decoder_for(const std::string& path) {
    const std::string extension = lower_case(path_text(native_path(path).extension()));
    if (extension != ".obj" && extension != ".gltf" && extension != ".glb")
        throw AssetError("is not an .obj, .gltf or .glb file");
    return extension == ".obj" ? decode_obj : decode_gltf;
}

} // namespace

std::string AssetLibrary::read(const std::string& path) {
    paths_.insert(path);
    FileContent content = read_file(path, limits::asset_file_bytes);
    if (content.fault == FileContent::Fault::too_large)
        throw AssetError(content.reason, Kind::too_large);
    if (!content)
        throw AssetError(content.reason, Kind::missing,
                         "Paths are relative to the file that names them; put it at " + in_quotes(path) +
                             ".");
    return std::move(content.bytes);
}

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
    std::shared_ptr<const Image>& image = textures_[{path, is_premultiplied}];
    const auto load = [&] {
        image = std::make_shared<const Image>(decode_image(read(path), is_premultiplied));
    };
    if (!image)
        attempt(load, texture_wording, written, place, *diagnostics_);
    return image;
}

std::shared_ptr<const Mesh> AssetLibrary::mesh(const std::string& written, const Place& place) {
    if (written.starts_with("builtin:")) {
        auto mesh = builtin_mesh(written);
        if (!mesh)
            diagnostics_->report(Code::missing_asset, place, "there is no mesh " + in_quotes(written),
                                 suggest(written, builtin_mesh_names()));
        return mesh;
    }

    const std::string path = resolve_path(place.source->path(), written);
    const auto read_beside = [&](const std::string& name) {
        try {
            return read(resolve_path(path, name));
        } catch (const AssetError& error) {
            throw AssetError(fmt::format("needs {}, which {}", in_quotes(name), error.what()), error.kind,
                             error.remedy);
        }
    };
    std::shared_ptr<const Mesh>& mesh = meshes_[path];
    const auto load = [&] {
        const std::string bytes = read(path);
        mesh = std::make_shared<const Mesh>(decoder_for(path)(bytes, read_beside));
    };
    if (!mesh)
        attempt(load, mesh_wording, written, place, *diagnostics_);
    return mesh;
}

} // namespace mote
