#include "assets/mesh_formats.hpp"
#include "format/text.hpp"
#include "format/value.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <tiny_obj_loader.h>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace mote {
namespace {

using Words = std::vector<std::string_view>;

Words words_of(std::string_view line) {
    Words words;
    for (size_t start = line.find_first_not_of(" \t"); start != std::string_view::npos;) {
        const size_t end = std::min(line.find_first_of(" \t", start), line.size());
        if (line[start] == '#')
            break;
        words.push_back(line.substr(start, end - start));
        start = line.find_first_not_of(" \t", end);
    }
    return words;
}

template <class Number>
bool parse(std::string_view word, Number& number) {
    word.remove_prefix(word.starts_with('+') ? 1 : 0);
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    return error == std::errc() && end == word.data() + word.size();
}

// tinyobjloader reads a bad or missing number as 0 and drops bad faces without a word. This refuses them, and
// passes on only the statements that make up triangles.
class Proofreader {
public:
    Proofreader(std::string text, const ReadDependency& read_dependency)
        : read_dependency_(&read_dependency) {
        for (size_t at = text.find("\\\n"); at != std::string::npos; at = text.find("\\\n", at))
            text[at] = text[at + 1] = ' ';
        std::istringstream lines(text);
        for (std::string line; ++line_, std::getline(lines, line);)
            if (const Words words = words_of(line); !words.empty())
                take(words);
    }

    std::string statements = "mtllib all\n", materials;
    std::string material_folder; // Of the first library, with its slash.

private:
    [[noreturn]] void fail(const std::string& what, const std::string& help = "") const {
        throw AssetError(fmt::format("has, on line {}, {}", line_, what), AssetError::Kind::damaged, help);
    }

    void take(const Words& words) {
        const std::string_view keyword = words.front();
        if (keyword == "mtllib")
            return take_libraries(words);
        if (keyword == "v" || keyword == "vt" || keyword == "vn")
            check_numbers(words, keyword == "v" ? 0 : keyword == "vt" ? 1 : 2);
        else if (keyword == "f")
            check_face(words);
        else if (keyword != "usemtl")
            return;
        for (const std::string_view word : words)
            statements.append(word) += ' ';
        statements.back() = '\n';
        check_mesh_size(static_cast<size_t>(*std::max_element(counts_.begin(), counts_.end())), indices_);
    }

    void check_numbers(const Words& words, size_t list) {
        for (size_t i = 1; i < words.size(); ++i)
            if (double number = 0; !parse(words[i], number) || !std::isfinite(number))
                fail(in_quotes(words[i]) + " in place of a number",
                     "Write numbers like -1.5, with a decimal point and only spaces between them.");
        if (words.size() <= (list == 1 ? 1 : 3))
            fail("too few numbers");
        ++counts_[list];
    }

    void check_face(const Words& words) {
        constexpr size_t most_corners = 1024; // Cutting a polygon into triangles takes quadratic time.
        if (words.size() < 4 || words.size() > most_corners + 1)
            fail(fmt::format("a face with {} corners, not 3 to {}", words.size() - 1, most_corners));
        for (size_t i = 1; i < words.size(); ++i) {
            std::string_view rest = words[i];
            for (size_t list = 0; list < counts_.size() && !rest.empty(); ++list) {
                const std::string_view part = rest.substr(0, list == 2 ? rest.size() : rest.find('/'));
                rest.remove_prefix(std::min(part.size() + 1, rest.size()));
                int index = 0;
                const bool exists =
                    parse(part, index) && index != 0 && index <= counts_[list] && index >= -counts_[list];
                if (words[i].ends_with('/') || !(exists || (list == 1 && part.empty())))
                    fail("a face whose corner " + in_quotes(words[i]) + " does not exist");
            }
        }
        indices_ += 3 * (words.size() - 3);
    }

    // Exporters write spaces in names as they are, so a name runs on to its extension.
    void take_libraries(const Words& words) {
        std::string name;
        for (size_t i = 1; i < words.size(); ++i) {
            name.append(name.empty() ? "" : " ").append(words[i]);
            if (i + 1 < words.size() && !lower_case(name).ends_with(".mtl"))
                continue;
            if (libraries_.empty())
                material_folder = name.substr(0, name.find_last_of("/\\") + 1);
            if (std::find(libraries_.begin(), libraries_.end(), name) == libraries_.end()) {
                materials += decode_text((*read_dependency_)(name)) + '\n';
                libraries_.push_back(name);
                check_mesh_size(0, materials.size());
            }
            name.clear();
        }
    }

    const ReadDependency* read_dependency_;
    std::vector<std::string> libraries_;
    std::array<int, 3> counts_{}; // Of positions, texture coordinates and normals.
    size_t indices_ = 0, line_ = 0;
};

glm::dvec3 triple(const std::vector<float>& list, int index) {
    const size_t at = 3 * static_cast<size_t>(index);
    return {list[at], list[at + 1], list[at + 2]};
}

std::array<float, 3> to_floats(glm::vec3 v) { return {v.x, v.y, v.z}; }

// Normals for corners that have none: smooth, except at a crease.
class NormalGuesser {
public:
    NormalGuesser(const std::vector<float>& positions, const std::vector<tinyobj::index_t>& corners)
        : sums_(positions.size() / 3, glm::dvec3(0)) {
        for (size_t first = 0; first < corners.size(); first += 3) {
            const auto at = [&](size_t i) { return triple(positions, corners[first + i].vertex_index); };
            faces_.push_back(glm::cross(at(1) - at(0), at(2) - at(0)));
            for (size_t i = 0; i < 3; ++i)
                sums_[static_cast<size_t>(corners[first + i].vertex_index)] += faces_.back();
        }
    }

    bool is_smooth(size_t face, int position) const {
        constexpr double crease = 0.8; // The cosine of about 37°.
        const glm::dvec3 &own = faces_[face], &mean = sums_[static_cast<size_t>(position)];
        return glm::dot(own, mean) > crease * glm::length(own) * glm::length(mean);
    }
    glm::dvec3 smooth(int position) const { return glm::normalize(sums_[static_cast<size_t>(position)]); }

private:
    std::vector<glm::dvec3> faces_, sums_;
};

// OBJ indexes positions, texture coordinates and normals apart; a vertex is made for each mix that is used.
Mesh assemble(const tinyobj::attrib_t& lists, const tinyobj::mesh_t& faces,
              const std::vector<tinyobj::material_t>& materials) {
    const NormalGuesser guesser(lists.vertices, faces.indices);
    std::map<std::array<int, 4>, uint32_t> vertices;
    Mesh mesh;
    for (size_t i = 0; i < faces.indices.size(); ++i) {
        const tinyobj::index_t corner = faces.indices[i];
        const int material = faces.material_ids[i / 3];
        const bool is_flat = corner.normal_index < 0 && !guesser.is_smooth(i / 3, corner.vertex_index);
        const int normal_key = is_flat ? -2 - static_cast<int>(i / 3) : corner.normal_index;
        const auto [vertex, is_new] =
            vertices.try_emplace({corner.vertex_index, corner.texcoord_index, normal_key, material},
                                 static_cast<uint32_t>(vertices.size()));
        mesh.indices.push_back(vertex->second);
        if (!is_new)
            continue;

        check_mesh_size(vertices.size(), faces.indices.size());
        mesh.positions.push_back(to_floats(triple(lists.vertices, corner.vertex_index)));
        mesh.normals.push_back(to_floats(corner.normal_index >= 0 ? triple(lists.normals, corner.normal_index)
                                         : is_flat                ? glm::dvec3(0)
                                                                  : guesser.smooth(corner.vertex_index)));
        auto& uv = mesh.uvs.emplace_back();
        if (const auto at = 2 * static_cast<size_t>(corner.texcoord_index); corner.texcoord_index >= 0)
            uv = {lists.texcoords[at], 1 - lists.texcoords[at + 1]};

        const tinyobj::material_t* paint =
            material >= 0 ? &materials[static_cast<size_t>(material)] : nullptr;
        const bool is_textured = paint != nullptr && !paint->diffuse_texname.empty();
        glm::vec3 color = triple(lists.colors, corner.vertex_index);
        // As in most tools, a texture takes the place of its material's colour.
        for (int c = 0; c < 3; ++c)
            color[c] = static_cast<float>(srgb_to_linear(std::clamp(color[c], 0.F, 1.F))) *
                       (paint != nullptr && !is_textured ? paint->diffuse[c] : 1);
        mesh.colors.push_back({color.r, color.g, color.b, is_textured ? 1.F : 0.F});
    }
    return mesh;
}

std::string texture_of(const tinyobj::mesh_t& faces, const std::vector<tinyobj::material_t>& materials) {
    std::string name;
    for (const int material : faces.material_ids) {
        if (material < 0)
            continue;
        const std::string& used = materials[static_cast<size_t>(material)].diffuse_texname;
        if (!name.empty() && !used.empty() && used != name)
            throw several_textures();
        if (name.empty())
            name = used;
    }
    return name;
}

} // namespace

Mesh decode_obj(std::string_view bytes, const ReadDependency& read_dependency) {
    Proofreader checked(decode_text(bytes), read_dependency);
    std::istringstream statements(std::move(checked.statements)), library(std::move(checked.materials));
    tinyobj::MaterialStreamReader material_reader(library);
    tinyobj::attrib_t lists;
    std::vector<tinyobj::shape_t> shapes; // One at most, as the groups have been left out.
    std::vector<tinyobj::material_t> materials;
    std::string warnings, errors;
    if (!tinyobj::LoadObj(&lists, &shapes, &materials, &warnings, &errors, &statements, &material_reader))
        throw AssetError("is damaged: " + in_quotes(errors));
    if (shapes.empty())
        throw AssetError("has no faces");

    Mesh mesh = assemble(lists, shapes.front().mesh, materials);
    finish_mesh(mesh);
    if (const std::string name = texture_of(shapes.front().mesh, materials); !name.empty())
        mesh.texture = decode_mesh_texture(read_dependency(checked.material_folder + name), name);
    return mesh;
}

} // namespace mote
