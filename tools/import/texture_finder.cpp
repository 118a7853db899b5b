#include "import/texture_finder.hpp"

#include "assets/builtin_textures.hpp"
#include "format/files.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::importing {
namespace {

std::string in_folder(const std::string& folder, const std::string& name) {
    return path_text(native_path(folder) / native_path(name));
}

std::string file_name_of(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

// Returns a URL's path without its host and query, with %20 decoded. URLs are never fetched.
std::string url_path(std::string url) {
    url = url.substr(0, url.find('?'));
    if (const size_t scheme = url.find("://"); scheme != std::string::npos)
        url.erase(0, url.find('/', scheme + 3));
    for (size_t at = url.find("%20"); at != std::string::npos; at = url.find("%20", at))
        url.replace(at, 3, " ");
    return url;
}

} // namespace

SpriteRef try_load_sprite(const SourceField& field, const std::function<SpriteRef()>& load) {
    try {
        return load();
    } catch (const AssetError& error) {
        const std::string message = fmt::format("refers to a texture that {}", error.what());
        if (error.kind == AssetError::Kind::too_large)
            field.fail(Code::limit_exceeded, message, "Use a smaller image.");
        else
            field.warn(message, "Save the image again as a PNG.");
        return nullptr;
    }
}

void TextureFinder::add_supplied(const std::string& path) {
    if (path.starts_with("builtin:")) {
        supplied_.push_back(builtin_sprite(path));
        if (!supplied_.back())
            throw AssetError("is not built in. " + suggest(path, builtin_texture_names()));
    } else if (const std::unique_ptr<Atlas> atlas = Atlas::read(path)) {
        for (const std::string& name : atlas->names())
            supplied_.push_back(atlas->frame(name));
    } else {
        supplied_.push_back(load_sprite(path));
    }
}

void TextureFinder::begin_file(const std::string& source_path) {
    folder_ = path_text(native_path(source_path).parent_path());
    substitutes_ = 0;
    used_supplied_textures_ = false;
}

const std::vector<std::string>& TextureFinder::entries(const std::string& folder) {
    const auto [found, is_new] = entries_.try_emplace(folder);
    std::error_code error;
    if (is_new) {
        for (std::filesystem::directory_iterator entry(native_path(folder.empty() ? "." : folder), error);
             !error && entry != end(entry); entry.increment(error))
            found->second.push_back(path_text(entry->path().filename()));
        std::ranges::sort(found->second);
    }
    return found->second;
}

// Resolves a relative path. Sources often come from case-insensitive file systems, so a component without an
// exact match is compared ignoring case.
std::optional<std::string> TextureFinder::locate(const std::string& folder, const std::string& relative) {
    std::string path = folder;
    for (size_t start = 0, stop = 0; start < relative.size(); start = stop + 1) {
        stop = std::min(relative.find_first_of("/\\", start), relative.size());
        std::string component = relative.substr(start, stop - start);
        if (component.empty() || component == ".")
            continue;
        if (const auto& names = entries(path);
            component != ".." && !std::ranges::binary_search(names, component)) {
            const auto match = std::ranges::find(names, lower_case(component), lower_case);
            if (match == names.end())
                return {};
            component = *match;
        }
        path = in_folder(path, component);
    }
    std::error_code ignored;
    return path.empty() || is_directory(native_path(path), ignored) ? std::nullopt : std::optional(path);
}

SpriteRef TextureFinder::file_in(const std::vector<std::string>& folders, const std::string& relative) {
    constexpr size_t max_path_length = 1024;
    if (relative.empty() || relative.size() > max_path_length)
        return nullptr;
    for (const std::string& folder : folders)
        for (const char* extension : {"", ".png"})
            if (const std::optional<std::string> path = locate(folder, relative + extension))
                return load_sprite(*path);
    return nullptr;
}

SpriteRef TextureFinder::find_supplied(const std::string& name) {
    const auto found = std::ranges::find_if(supplied_, [&](const SpriteRef& sprite) {
        return sprite->name == name || sprite->name == file_name_of(name) || sprite->name == name + ".png";
    });
    used_supplied_textures_ |= found != supplied_.end();
    return found != supplied_.end() ? *found : nullptr;
}

SpriteRef TextureFinder::frame_in(const std::vector<std::string>& folders, const std::string& name) {
    for (const std::string& folder : folders) {
        for (const std::string& entry : entries(folder)) {
            if (!lower_case(entry).ends_with(".json"))
                continue;
            const auto [atlas, is_new] = atlases_.try_emplace(in_folder(folder, entry));
            if (is_new)
                atlas->second = Atlas::read(atlas->first);
            if (SpriteRef sprite = atlas->second ? atlas->second->frame(name) : nullptr)
                return sprite;
        }
    }
    return nullptr;
}

SpriteRef TextureFinder::find_beside(const SourceField& name) {
    return try_load_sprite(name, [&] {
        const SpriteRef sprite = file_in({folder_}, file_name_of(name.text()));
        return sprite ? sprite : file_in({folder_}, name.text());
    });
}

SpriteRef TextureFinder::find_nearby(const SourceField& name) {
    const std::string written = name.text(), path = url_path(written);
    if (written.starts_with("data:"))
        return embedded(name, std::string_view(written).substr(written.find(',') + 1), "texture");

    const std::string parent = in_folder(folder_, "..");
    std::vector<std::string> asset_folders{folder_};
    for (const std::string& root : {folder_, parent})
        for (const char* folder : {"images", "img", "textures", "sprites", "assets"})
            asset_folders.push_back(in_folder(root, folder));
    return try_load_sprite(name, [&] {
        SpriteRef sprite = file_in({folder_}, path);
        sprite = sprite ? sprite : find_supplied(path);
        if (!sprite && path != file_name_of(path))
            sprite = file_in({parent, in_folder(parent, "..")}, path);
        sprite = sprite ? sprite : frame_in(asset_folders, written);
        return sprite ? sprite : file_in(asset_folders, file_name_of(path));
    });
}

SpriteRef TextureFinder::embedded(const SourceField& field, std::string_view data, const std::string& name) {
    if (data.empty())
        return nullptr;
    return try_load_sprite(field, [&] { return decode_sprite(name, "", unwrap_image(data)); });
}

SpriteRef TextureFinder::substitute(const SourceField& name) {
    if (supplied_.empty()) {
        name.warn(fmt::format("names {}, which is missing or unusable; builtin:soft is used instead",
                              in_quotes(name.text())),
                  "Put the image beside the file, or give it with --texture.");
        return soft_;
    }
    const SpriteRef same_name = find_supplied(name.text());
    used_supplied_textures_ = true;
    return same_name ? same_name : supplied_[substitutes_++ % supplied_.size()];
}

std::vector<SpriteRef> TextureFinder::default_sprites(const SourceField& root) {
    used_supplied_textures_ = true;
    if (!supplied_.empty())
        return supplied_;
    root.warn(
        fmt::format("names no texture; builtin:soft is used instead, {} pixels wide", builtin_sprite_pixels),
        "Give the effect's texture with --texture.");
    return {soft_};
}

} // namespace mote::importing
