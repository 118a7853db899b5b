#include "import/textures.hpp"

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

std::string last_part(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

// The path of a URL, from its site's root and with its escapes undone. Nothing is ever fetched.
std::string url_path(std::string url) {
    url = url.substr(0, url.find('?'));
    if (const size_t scheme = url.find("://"); scheme != std::string::npos)
        url.erase(0, url.find('/', scheme + 3));
    for (size_t at = url.find("%20"); at != std::string::npos; at = url.find("%20", at))
        url.replace(at, 3, " ");
    return url;
}

} // namespace

SpriteRef attempt_sprite(const Field& field, const std::function<SpriteRef()>& load) {
    try {
        return load();
    } catch (const AssetError& error) {
        const std::string message = fmt::format("gives a texture that {}", error.what());
        if (error.kind == AssetError::Kind::too_large)
            field.fail(Code::limit_exceeded, message, "Use a smaller image.");
        else
            field.warn(message, "Save the image again as a PNG.");
        return nullptr;
    }
}

void Textures::supply(const std::string& path) {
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

void Textures::start(const std::string& source_path) {
    folder_ = path_text(native_path(source_path).parent_path());
    substitutes_ = 0;
    supply_was_used_ = false;
}

const std::vector<std::string>& Textures::entries(const std::string& folder) {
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

// The sources come from systems that ignore case, so this does too where nothing matches exactly.
std::optional<std::string> Textures::locate(const std::string& folder, const std::string& relative) {
    std::string path = folder;
    for (size_t start = 0, stop = 0; start < relative.size(); start = stop + 1) {
        stop = std::min(relative.find_first_of("/\\", start), relative.size());
        std::string part = relative.substr(start, stop - start);
        if (part.empty() || part == ".")
            continue;
        if (const auto& names = entries(path); part != ".." && !std::ranges::binary_search(names, part)) {
            const auto alike = std::ranges::find(names, lower_case(part), lower_case);
            if (alike == names.end())
                return {};
            part = *alike;
        }
        path = in_folder(path, part);
    }
    std::error_code ignored;
    return path.empty() || is_directory(native_path(path), ignored) ? std::nullopt : std::optional(path);
}

SpriteRef Textures::file_in(const std::vector<std::string>& folders, const std::string& relative) {
    constexpr size_t longest_path = 1024;
    if (relative.empty() || relative.size() > longest_path)
        return nullptr;
    for (const std::string& folder : folders)
        for (const char* extension : {"", ".png"})
            if (const std::optional<std::string> path = locate(folder, relative + extension))
                return load_sprite(*path);
    return nullptr;
}

SpriteRef Textures::supplied_as(const std::string& name) {
    const auto found = std::ranges::find_if(supplied_, [&](const SpriteRef& sprite) {
        return sprite->name == name || sprite->name == last_part(name) || sprite->name == name + ".png";
    });
    supply_was_used_ |= found != supplied_.end();
    return found != supplied_.end() ? *found : nullptr;
}

SpriteRef Textures::frame_in(const std::vector<std::string>& folders, const std::string& name) {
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

SpriteRef Textures::beside(const Field& name) {
    return attempt_sprite(name, [&] {
        const SpriteRef sprite = file_in({folder_}, last_part(name.text()));
        return sprite ? sprite : file_in({folder_}, name.text());
    });
}

SpriteRef Textures::around(const Field& name) {
    const std::string written = name.text(), path = url_path(written);
    if (written.starts_with("data:"))
        return embedded(name, std::string_view(written).substr(written.find(',') + 1), "texture");

    const std::string parent = in_folder(folder_, "..");
    std::vector<std::string> usual{folder_};
    for (const std::string& root : {folder_, parent})
        for (const char* folder : {"images", "img", "textures", "sprites", "assets"})
            usual.push_back(in_folder(root, folder));
    return attempt_sprite(name, [&] {
        SpriteRef sprite = file_in({folder_}, path);
        sprite = sprite ? sprite : supplied_as(path);
        if (!sprite && path != last_part(path))
            sprite = file_in({parent, in_folder(parent, "..")}, path);
        sprite = sprite ? sprite : frame_in(usual, written);
        return sprite ? sprite : file_in(usual, last_part(path));
    });
}

SpriteRef Textures::embedded(const Field& field, std::string_view data, const std::string& name) {
    if (data.empty())
        return nullptr;
    return attempt_sprite(field, [&] { return decode_sprite(name, "", unwrap_image(data)); });
}

SpriteRef Textures::substitute(const Field& name) {
    if (supplied_.empty()) {
        name.warn(fmt::format("names {}, which is missing or unusable; builtin:soft stands in",
                              in_quotes(name.text())),
                  "Put the image beside the file, or give it with --texture.");
        return soft_;
    }
    const SpriteRef namesake = supplied_as(name.text());
    supply_was_used_ = true;
    return namesake ? namesake : supplied_[substitutes_++ % supplied_.size()];
}

std::vector<SpriteRef> Textures::unnamed(const Field& root) {
    supply_was_used_ = true;
    if (!supplied_.empty())
        return supplied_;
    root.warn(fmt::format("names no texture; builtin:soft stands in, {} pixels wide", builtin_sprite_pixels),
              "Give the effect's own with --texture.");
    return {soft_};
}

} // namespace mote::importing
