#include "assets/mesh_formats.hpp"
#include "assets/mtl.hpp"
#include "assets/triangulate.hpp"
#include "assets/wavefront_text.hpp"
#include "format/text.hpp"
#include "format/value.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>

#include <algorithm>
#include <cassert>
#include <set>
#include <sstream>

// Reads Wavefront OBJ files. Unlike most readers, it reports a bad number or face instead of skipping it.
namespace mote::wavefront {
namespace {

struct ObjMaterial {
    glm::vec3 color{1};
    std::optional<TextureBinding> texture = {};
    glm::vec2 uv_scale{1}, uv_offset{0};
};

struct ObjImage {
    std::string folder; // Of the MTL file, relative to the OBJ file. It is empty or ends with a separator.
    std::string path;   // As the MTL file has it.

    // Exporters often write an absolute path on the artist's machine. If that file is missing, one of the
    // same name beside the MTL file is used.
    std::string read(const ReadDependency& read_dependency) const {
        if (!path.starts_with('/') && !path.starts_with('\\') && path.find(':') != 1)
            return read_dependency(folder + path);
        try {
            return read_dependency(path);
        } catch (const AssetError& error) {
            if (error.kind != AssetError::Kind::missing)
                throw;
            return read_dependency(folder + path.substr(path.find_last_of("/\\") + 1));
        }
    }
};

// A face's corner, as zero-based indices. An absent one is -1.
struct ObjCorner {
    int position = -1, uv = -1, normal = -1;
};

struct ObjModel {
    std::vector<glm::vec3> positions, colors, normals; // There is an sRGB colour for each position.
    std::vector<glm::vec2> uvs;
    std::vector<ObjCorner> corners; // Three for each triangle.
    std::vector<uint32_t> triangle_materials;
    std::vector<ObjMaterial> materials{1}; // The first is the default.
    std::vector<ObjImage> images;
};

class ObjParser {
public:
    explicit ObjParser(const ReadDependency& read_dependency) : read_dependency_(&read_dependency) {}

    ObjModel parse(std::string text) && {
        // A backslash continues a line.
        for (size_t at = text.find("\\\n"); at != std::string::npos; at = text.find("\\\n", at))
            text[at] = text[at + 1] = ' ';
        std::istringstream lines(text);
        for (std::string line; ++line_number_, std::getline(lines, line);)
            parse_line(line);

        // A library may be named after the faces that use it.
        model_.materials.resize(used_materials_.size() + 1);
        for (const auto& [name, index] : used_materials_)
            model_.materials[index] = find_material(name);
        return std::move(model_);
    }

private:
    [[noreturn]] void fail(const std::string& problem, const std::string& help = "") const {
        throw AssetError(fmt::format("has an error on line {}: {}", line_number_, problem),
                         AssetError::Kind::damaged, help);
    }

    void parse_line(std::string_view line) {
        const Words words = split_words(line);
        const std::string_view keyword = words.empty() ? "" : words.front();
        if (keyword == "v") {
            const std::array<float, 6> numbers = parse_numbers(words, 3);
            model_.positions.emplace_back(numbers[0], numbers[1], numbers[2]);
            model_.colors.push_back(words.size() > 6 ? glm::vec3(numbers[3], numbers[4], numbers[5])
                                                     : glm::vec3(1));
        } else if (keyword == "vt") {
            const std::array<float, 6> numbers = parse_numbers(words, 1);
            model_.uvs.emplace_back(numbers[0], numbers[1]);
        } else if (keyword == "vn") {
            const std::array<float, 6> numbers = parse_numbers(words, 3);
            model_.normals.emplace_back(numbers[0], numbers[1], numbers[2]);
        } else if (keyword == "f") {
            parse_face(words);
        } else if (keyword == "usemtl") {
            const std::string name(text_after(line, keyword));
            material_ = used_materials_.try_emplace(name, used_materials_.size() + 1).first->second;
        } else if (keyword == "mtllib") {
            parse_library_names(words);
        }
        check_mesh_size(std::max({model_.positions.size(), model_.uvs.size(), model_.normals.size(),
                                  used_materials_.size()}),
                        model_.corners.size());
    }

    std::array<float, 6> parse_numbers(const Words& words, size_t min_count) const {
        std::array<float, 6> numbers{};
        for (size_t i = 1; i < words.size(); ++i) {
            double number = 0;
            if (!parse_number(words[i], number) || !std::isfinite(number))
                fail(in_quotes(words[i]) + " is not a number", number_help);
            // finish_mesh refuses a number this large if a face uses it.
            constexpr double max_float = std::numeric_limits<float>::max();
            if (i <= numbers.size())
                numbers[i - 1] = static_cast<float>(std::clamp(number, -max_float, max_float));
        }
        if (words.size() <= min_count)
            fail("the line has too few numbers");
        return numbers;
    }

    // Parses v, v/vt, v//vn or v/vt/vn. Indices start at 1, and negative ones count back from the last
    // vertex.
    ObjCorner parse_corner(std::string_view word) const {
        const std::array counts{model_.positions.size(), model_.uvs.size(), model_.normals.size()};
        std::array indices{-1, -1, -1};
        std::string_view rest = word;
        for (size_t slot = 0; slot < counts.size() && !rest.empty(); ++slot) {
            const std::string_view digits = rest.substr(0, slot == 2 ? rest.size() : rest.find('/'));
            rest.remove_prefix(std::min(digits.size() + 1, rest.size()));
            const auto count = static_cast<int>(counts[slot]);
            int index = 0;
            const bool exists =
                parse_number(digits, index) && index != 0 && index <= count && index >= -count;
            if (word.ends_with('/') || !(exists || (slot == 1 && digits.empty())))
                fail("the face's corner " + in_quotes(word) + " does not exist");
            if (exists)
                indices[slot] = index > 0 ? index - 1 : count + index;
        }
        assert(indices[0] >= 0);
        return {indices[0], indices[1], indices[2]};
    }

    void parse_face(const Words& words) {
        constexpr size_t max_corners = 1024; // Triangulation takes quadratic time.
        if (words.size() < 4 || words.size() > max_corners + 1)
            fail(
                fmt::format("the face has {} corners, but must have 3 to {}", words.size() - 1, max_corners));
        std::vector<ObjCorner> corners;
        std::vector<glm::dvec3> outline;
        for (size_t i = 1; i < words.size(); ++i) {
            corners.push_back(parse_corner(words[i]));
            outline.emplace_back(model_.positions[static_cast<size_t>(corners.back().position)]);
        }
        for (const auto& [a, b, c] : triangulate(outline)) {
            model_.corners.insert(model_.corners.end(), {corners[a], corners[b], corners[c]});
            model_.triangle_materials.push_back(material_);
        }
    }

    // Exporters do not escape spaces in a file name, so each name runs up to its extension.
    void parse_library_names(const Words& words) {
        std::string name;
        for (size_t i = 1; i < words.size(); ++i) {
            name.append(name.empty() ? "" : " ").append(words[i]);
            if (i + 1 < words.size() && !lower_case(name).ends_with(".mtl"))
                continue;
            if (libraries_.insert(name).second)
                load_library(name);
            name.clear();
        }
    }

    void load_library(const std::string& path) {
        const std::string text = decode_text((*read_dependency_)(path));
        check_unpacked_size(library_bytes_ += text.size());
        const std::string folder = path.substr(0, path.find_last_of("/\\") + 1);
        for (const auto& [name, material] : parse_mtl(text, path))
            library_materials_.try_emplace(name, convert_material(material, folder));
    }

    ObjMaterial convert_material(const MtlMaterial& source, const std::string& folder) {
        // As in Blender, a texture replaces Kd. Maya writes a black Kd beside every texture.
        if (source.texture.empty())
            return {.color = source.color};
        const auto [image, is_new] =
            image_numbers_.try_emplace(folder + source.texture, image_numbers_.size());
        if (is_new)
            model_.images.push_back({folder, source.texture});
        const auto wrap = source.clamps ? TextureSampler::Wrap::clamp : TextureSampler::Wrap::repeat;
        return {.texture =
                    TextureBinding{.image = image->second, .sampler = {.wrap_u = wrap, .wrap_v = wrap}},
                .uv_scale = source.uv_scale,
                .uv_offset = source.uv_offset};
    }

    // A name may contain spaces and '#', as in 3ds Max's "Material #25", or a comment may follow it. An
    // unknown name, such as Blender's "(null)", gets the default material.
    ObjMaterial find_material(const std::string& name) const {
        for (const size_t length : {name.size(), name.find('#'), name.find_first_of(" \t")})
            if (const auto found =
                    library_materials_.find(trim_blanks(std::string_view(name).substr(0, length)));
                found != library_materials_.end())
                return found->second;
        return {};
    }

    const ReadDependency* read_dependency_;
    ObjModel model_;
    std::set<std::string> libraries_;
    std::map<std::string, ObjMaterial, std::less<>> library_materials_;
    std::map<std::string, uint32_t> used_materials_; // Indices into `model_.materials`, by name.
    std::map<std::string, size_t> image_numbers_;
    uint32_t material_ = 0;
    size_t library_bytes_ = 0, line_number_ = 0;
};

std::array<float, 3> to_floats(glm::vec3 v) { return {v.x, v.y, v.z}; }

// Generates normals for corners that have none. They are smooth, except at creases.
class NormalGenerator {
public:
    explicit NormalGenerator(const ObjModel& model) : vertex_normals_(model.positions.size(), glm::dvec3(0)) {
        for (size_t first = 0; first < model.corners.size(); first += 3) {
            const auto index = [&](size_t i) {
                return static_cast<size_t>(model.corners[first + i].position);
            };
            const auto position = [&](size_t i) { return glm::dvec3(model.positions[index(i)]); };
            face_normals_.push_back(glm::cross(position(1) - position(0), position(2) - position(0)));
            for (size_t i = 0; i < 3; ++i)
                vertex_normals_[index(i)] += face_normals_.back();
        }
    }

    bool is_smooth(size_t triangle, size_t position) const {
        constexpr double crease_cosine = 0.8; // About 37 degrees.
        const glm::dvec3 &face = face_normals_[triangle], &vertex = vertex_normals_[position];
        return glm::dot(face, vertex) > crease_cosine * glm::length(face) * glm::length(vertex);
    }
    glm::vec3 smooth_normal(size_t position) const { return glm::normalize(vertex_normals_[position]); }

private:
    std::vector<glm::dvec3> face_normals_, vertex_normals_; // Weighted by area.
};

// OBJ indexes positions, UVs and normals separately. This creates a vertex for each combination that is used.
Mesh build_obj_mesh(const ObjModel& model) {
    const NormalGenerator generator(model);
    std::map<std::array<int, 4>, uint32_t> vertices;
    Mesh mesh;
    for (size_t i = 0; i < model.corners.size(); ++i) {
        const ObjCorner corner = model.corners[i];
        const size_t triangle = i / 3, position = static_cast<size_t>(corner.position);
        const uint32_t material_index = model.triangle_materials[triangle];
        // A flat-shaded vertex belongs to one triangle, and finish_mesh gives it that triangle's normal.
        const bool is_flat = corner.normal < 0 && !generator.is_smooth(triangle, position);
        const int normal_key = is_flat ? -2 - static_cast<int>(triangle) : corner.normal;
        const auto [vertex, is_new] =
            vertices.try_emplace({corner.position, corner.uv, normal_key, static_cast<int>(material_index)},
                                 static_cast<uint32_t>(vertices.size()));
        mesh.indices.push_back(vertex->second);
        if (!is_new)
            continue;

        check_mesh_size(vertices.size(), model.corners.size());
        mesh.positions.push_back(to_floats(model.positions[position]));
        mesh.normals.push_back(to_floats(corner.normal >= 0
                                             ? model.normals[static_cast<size_t>(corner.normal)]
                                         : is_flat ? glm::vec3(0)
                                                   : generator.smooth_normal(position)));
        const ObjMaterial& material = model.materials[material_index];
        auto& uv = mesh.uvs.emplace_back();
        if (corner.uv >= 0) {
            const glm::vec2 mapped =
                model.uvs[static_cast<size_t>(corner.uv)] * material.uv_scale + material.uv_offset;
            uv = {mapped.x, 1 - mapped.y}; // OBJ's v points up.
        }
        glm::vec3 color = material.color;
        for (int c = 0; c < 3; ++c)
            color[c] *= static_cast<float>(srgb_to_linear(std::clamp(model.colors[position][c], 0.F, 1.F)));
        mesh.colors.push_back({color.r, color.g, color.b, material.texture ? 1.F : 0.F});
    }
    return mesh;
}

} // namespace
} // namespace mote::wavefront

mote::Mesh mote::decode_obj(std::string_view bytes, const ReadDependency& read_dependency) {
    const wavefront::ObjModel model = wavefront::ObjParser(read_dependency).parse(decode_text(bytes));
    Mesh mesh = wavefront::build_obj_mesh(model);
    finish_mesh(mesh);

    std::vector<TexturedRange> ranges;
    const std::vector<uint32_t>& materials = model.triangle_materials;
    for (size_t first = 0, end = 0; first < materials.size(); first = end) {
        while (end < materials.size() && materials[end] == materials[first])
            ++end;
        std::optional<TextureBinding> texture = model.materials[materials[first]].texture;
        if (!texture)
            continue;
        // Few exporters write -clamp, so its absence does not mean that the texture is tiled.
        if (texture->sampler.wrap_u == TextureSampler::Wrap::repeat)
            texture->sampler = default_sampler(mesh.uv_ranges);
        ranges.push_back({3 * first, 3 * (end - first), *texture});
    }
    split_into_parts(mesh, ranges,
                     {.name = [&](size_t image) { return model.images[image].path; },
                      .read = [&](size_t image) { return model.images[image].read(read_dependency); }});
    return mesh;
}
