#include "assets/library.hpp"

#include "assets/builtin_meshes.hpp"
#include "assets/builtin_textures.hpp"
#include "assets/mesh_bvh.hpp"
#include "assets/mesh_formats.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

constexpr FileMessages texture_messages{"texture", "Export it again, as a PNG.", "Scale it down."};
constexpr FileMessages mesh_messages{"mesh", "Export it again, as triangles in a GLB or OBJ file.",
                                     "Export it with fewer triangles."};

auto decoder_for(const std::string& path) {
    const std::string extension = lower_case(path_text(native_path(path).extension()));
    if (extension != ".obj" && extension != ".gltf" && extension != ".glb")
        throw AssetError("is not an .obj, .gltf or .glb file");
    return extension == ".obj" ? decode_obj : decode_gltf;
}

std::string read_asset(const Storage& storage, StoredFile file) {
    std::string bytes = storage.read(std::move(file), limits::asset_file_bytes);
    // A checkout without Git LFS, which is common in CI, has pointer files in place of assets.
    if (bytes.starts_with("version https://git-lfs"))
        throw AssetError("is a Git LFS pointer, not the file itself", AssetError::Kind::damaged,
                         "Fetch the file with: git lfs pull");
    return bytes;
}

} // namespace

std::string AssetLibrary::AssetKind::key_for(const std::string& file) const {
    return fmt::format("{:d}{:d}{:d}:{}", is_mesh, is_premultiplied, is_linear, file);
}

// An error in a file's contents is returned, and so is cached. An error in finding the file is thrown.
DecodedAsset AssetLibrary::decode(StoredFile file, AssetKind kind) {
    DecodedAsset decoded{.stamp = file.stamp};
    const std::string path = file.path;
    const auto read_dependency = [&](const std::string& name) {
        try {
            StoredFile other = storage_.find(path, name);
            decoded.dependencies[name] = other.stamp;
            return read_asset(storage_, std::move(other));
        } catch (const AssetError& error) {
            throw AssetError(fmt::format("needs {}, which {}", in_quotes(name), error.what()), error.kind,
                             error.help);
        }
    };
    try {
        const std::string bytes = read_asset(storage_, std::move(file));
        if (kind.is_mesh)
            decoded.mesh = std::make_shared<const Mesh>(decoder_for(path)(bytes, read_dependency));
        else
            decoded.image = std::make_shared<const Image>(
                decode_image(bytes, kind.is_premultiplied, Exif::apply,
                             kind.is_linear ? ColorSpace::linear : ColorSpace::srgb));
    } catch (const AssetError& error) {
        if (error.kind == AssetError::Kind::missing || error.kind == AssetError::Kind::wrong_case)
            throw;
        decoded.error = error;
    }
    return decoded;
}

DecodedAsset AssetLibrary::fetch(StoredFile file, AssetKind kind) {
    if (bytes_ > limits::effect_asset_bytes)
        return {.error = AssetError(
                    fmt::format("was not loaded, because the effect's assets are over the limit of {} MiB",
                                limits::effect_asset_bytes / limits::mebibyte),
                    AssetError::Kind::too_large)};
    if (file.error)
        return {.error = file.error};
    const auto is_current = [&](const DecodedAsset& cached) {
        return cached.stamp == file.stamp &&
               std::all_of(cached.dependencies.begin(), cached.dependencies.end(),
                           [&](const auto& dependency) {
                               return storage_.find(file.path, dependency.first).stamp == dependency.second;
                           });
    };
    try {
        return storage_.cache().get(kind.key_for(file.identity), is_current,
                                    [&] { return decode(std::move(file), kind); });
    } catch (const AssetError& error) {
        return {.error = error};
    } catch (const std::bad_alloc&) {
        return {.error = AssetError("does not fit in memory", AssetError::Kind::too_large)};
    }
}

const DecodedAsset& AssetLibrary::load(const std::string& written, const SourceLocation& location,
                                       AssetKind kind) {
    const std::string& from = location.source->path();
    const auto [entry, is_new] = loaded_.try_emplace(kind.key_for(resolve_path(from, written)));
    DecodedAsset& decoded = entry->second;
    if (is_new && !diagnostics_->is_full()) {
        decoded = fetch(storage_.find(from, written), kind);
        if (const std::string builtin = "builtin:" + written;
            decoded.error &&
            std::ranges::count(kind.is_mesh ? builtin_mesh_names() : builtin_texture_names(), builtin) > 0)
            decoded.error->help = "Did you mean " + in_quotes(builtin) + "?";
        if (counted_.insert(decoded.mesh ? static_cast<const void*>(decoded.mesh.get()) : decoded.image.get())
                .second)
            bytes_ += decoded.bytes();
    }
    report_file_problem(decoded.error, kind.is_mesh ? mesh_messages : texture_messages, written, location,
                        *diagnostics_);
    return decoded;
}

std::shared_ptr<const Image> AssetLibrary::texture(const std::string& written, const SourceLocation& location,
                                                   bool is_premultiplied, ColorSpace color_space) {
    if (!written.starts_with("builtin:"))
        return load(written, location,
                    {.is_premultiplied = is_premultiplied, .is_linear = color_space == ColorSpace::linear})
            .image;
    auto image = builtin_texture(written);
    if (!image)
        diagnostics_->report(Code::missing_asset, location, "there is no texture " + in_quotes(written),
                             suggest(written, builtin_texture_names()));
    return image;
}

std::shared_ptr<const Mesh> AssetLibrary::mesh(const std::string& written, const SourceLocation& location) {
    if (!written.starts_with("builtin:"))
        return load(written, location, {.is_mesh = true}).mesh;
    auto mesh = builtin_mesh(written);
    if (!mesh)
        diagnostics_->report(Code::missing_asset, location, "there is no mesh " + in_quotes(written),
                             suggest(written, builtin_mesh_names()));
    return mesh;
}

const std::shared_ptr<const std::vector<float>>& AssetLibrary::bvh(const Mesh& mesh,
                                                                   const std::array<double, 3>& scale) {
    auto& table = bvhs_[{&mesh, scale}];
    if (!table)
        table = std::make_shared<const std::vector<float>>(build_bvh(mesh, scale));
    return table;
}

} // namespace mote
