#include "assets/gltf_compression.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

#include <cassert>

// Merges the default scene of a glTF file into one mesh, in its rest pose. Source: the glTF 2.0
// specification, chapter 3, and the specification of each extension that is named here.
namespace mote::gltf {
namespace {

// The values of a primitive's `mode`. Lower ones are points and lines, which have no surface.
constexpr size_t triangle_list = 4, triangle_strip = 5, triangle_fan = 6;

glm::dmat4 local_transform(const Property& node) {
    if (node["matrix"].size() > 0)
        return glm::make_mat4(node["matrix"].numbers<16>({}).data());
    const auto t = node["translation"].numbers<3>({}), s = node["scale"].numbers<3>({1, 1, 1});
    const auto r = node["rotation"].numbers<4>({0, 0, 0, 1});
    return glm::scale(glm::translate(glm::dmat4(1), glm::dvec3(t[0], t[1], t[2])) *
                          glm::mat4_cast(glm::dquat(r[3], r[0], r[1], r[2])),
                      glm::dvec3(s[0], s[1], s[2]));
}

// Returns zero for a singular transform. finish_mesh then computes the normals from the triangles.
glm::dmat3 normal_matrix(const glm::dmat3& transform) {
    return glm::determinant(transform) != 0 ? glm::transpose(glm::inverse(transform)) : glm::dmat3(0);
}

// glTF uses OpenGL's enum values. Any other value selects the default.
TextureSampler read_sampler(const Property& sampler) {
    using Wrap = TextureSampler::Wrap;
    using Filter = TextureSampler::Filter;
    constexpr double clamp_to_edge = 33071, mirrored_repeat = 33648, nearest = 9728, linear = 9729;
    const auto wrap = [&](const char* key) {
        const double code = sampler[key].number(0);
        return code == clamp_to_edge ? Wrap::clamp : code == mirrored_repeat ? Wrap::mirror : Wrap::repeat;
    };
    // One filter serves both directions. Magnification decides, as it is what keeps pixel art sharp.
    const double minification = sampler["minFilter"].number(0);
    return {.wrap_u = wrap("wrapS"),
            .wrap_v = wrap("wrapT"),
            .filter = sampler["magFilter"].number(0) == nearest           ? Filter::nearest
                      : minification == nearest || minification == linear ? Filter::linear
                                                                          : Filter::trilinear};
}

struct BaseColor {
    glm::dvec3 factor;
    std::optional<TextureBinding> texture;
    size_t uv_set = 0;
    glm::dmat3x2 uv_transform; // Multiplies (u, v, 1).
};

// An absent material is white.
BaseColor read_base_color(const Document& document, const Property& material) {
    const Property metallic = material["pbrMetallicRoughness"];
    const Property specular = material.extension("KHR_materials_pbrSpecularGlossiness");
    const Property info = specular ? specular["diffuseTexture"] : metallic["baseColorTexture"];
    const auto factor =
        (specular ? specular["diffuseFactor"] : metallic["baseColorFactor"]).numbers<4>({1, 1, 1, 1});

    // The rotation is anticlockwise in the image, whose v axis points down.
    const Property transform = info.extension("KHR_texture_transform");
    const auto offset = transform["offset"].numbers<2>({}), scale = transform["scale"].numbers<2>({1, 1});
    const double angle = transform["rotation"].number(0), c = std::cos(angle), s = std::sin(angle);
    BaseColor color{.factor = {factor[0], factor[1], factor[2]},
                    .uv_set = transform["texCoord"].integer(info["texCoord"].integer(0)),
                    .uv_transform = {glm::dvec2(c, -s) * scale[0], glm::dvec2(s, c) * scale[1],
                                     glm::dvec2(offset[0], offset[1])}};

    if (const Property texture = document.find("textures", info["index"])) {
        document.get("images", texture["source"]); // Throws if there is no such image.
        color.texture =
            TextureBinding{.image = texture["source"].integer(),
                           .ignores_alpha = material["alphaMode"].text("OPAQUE") == "OPAQUE",
                           .sampler = read_sampler(document.find("samplers", texture["sampler"]))};
    }
    return color;
}

// One primitive of a mesh, as one node places it.
struct PrimitiveInstance {
    Property primitive;
    Property skin, morph_weights; // Either may be absent.
    glm::dmat4 transform;
};

// A vertex attribute, and the displacements that morph targets add to it.
struct MorphedAttribute {
    std::optional<Accessor> base;
    std::vector<std::pair<double, Accessor>> targets; // Each with its weight.

    glm::dvec3 get(size_t vertex, glm::dvec3 fallback = glm::dvec3(0)) const {
        glm::dvec3 value = base ? base->get_vec3(vertex) : fallback;
        for (const auto& [weight, displacements] : targets)
            value += weight * displacements.get_vec3(vertex);
        return value;
    }
};

// Linear blend skinning.
struct Skinning {
    Property skin;
    std::vector<glm::dmat4> joint_matrices;
    std::vector<std::pair<Accessor, Accessor>> influences; // JOINTS_n and WEIGHTS_n.

    // Returns the transform that replaces the node's own, or nothing if no joint moves the vertex.
    std::optional<glm::dmat4> transform_of(size_t vertex) const {
        glm::dmat4 sum(0);
        double total_weight = 0;
        for (const auto& [joints, weights] : influences) {
            for (size_t i = 0; i < 4; ++i) {
                const double joint = joints.get(vertex, i), weight = weights.get(vertex, i);
                if (weight == 0)
                    continue;
                if (!(joint >= 0 && joint < static_cast<double>(joint_matrices.size())))
                    skin["joints"].fail("has fewer joints than a vertex uses");
                sum += joint_matrices[static_cast<size_t>(joint)] * weight;
                total_weight += weight;
            }
        }
        return total_weight != 0 ? std::optional(sum / total_weight) : std::nullopt;
    }
};

class SceneMerger {
public:
    explicit SceneMerger(Document& document) : document_(&document) {}

    Mesh merge() && {
        collect_instances();
        for (const PrimitiveInstance& instance : instances_)
            add_primitive(instance);
        finish_mesh(mesh_);
        split_into_parts(mesh_, textured_ranges_,
                         {.name = [&](size_t image) { return image_name(image); },
                          .read = [&](size_t image) { return image_bytes(image); }});
        return std::move(mesh_);
    }

private:
    // The costs that `count_work` adds up, in units of one vertex attribute that is read.
    static constexpr uint64_t lookup_cost = 256, max_work = uint64_t{1} << 28U;

    // Bounds the time that a small file can ask for by instancing its meshes, morph targets and skins.
    void count_work(uint64_t cost) {
        if ((work_ += cost) > max_work)
            throw AssetError("has too many instances of its primitives, morph targets or joints",
                             AssetError::Kind::too_large,
                             "Join its objects and apply its modifiers before exporting.");
    }

    void collect_instances() {
        const Property root = document_->root();
        if (root["scenes"].size() == 0) {
            for (size_t i = 0; i < root["meshes"].size(); ++i)
                collect_mesh(root["meshes"].at(i), Property(nullptr, ""), glm::dmat4(1));
            return;
        }
        const Property chosen = document_->find("scenes", root["scene"]);
        const Property roots = (chosen ? chosen : root["scenes"].at(0))["nodes"];

        // A breadth-first traversal. Each entry is a list of nodes, with their parent's global transform.
        std::vector<std::pair<Property, glm::dmat4>> queue{{roots, glm::dmat4(1)}};
        for (size_t next = 0; next < queue.size(); ++next) {
            const auto [children, parent_transform] = queue[next];
            for (size_t i = 0; i < children.size(); ++i) {
                const Property node = document_->get("nodes", children.at(i));
                const glm::dmat4 transform = parent_transform * local_transform(node);
                count_work(lookup_cost);
                if (!global_transforms_.emplace(children.at(i).integer(), transform).second)
                    node.fail("has two parents, or is its own ancestor");
                collect_mesh(document_->find("meshes", node["mesh"]), node, transform);
                if (node["children"])
                    queue.emplace_back(node["children"], transform);
            }
        }
    }

    // Checks the size that the accessors declare, before any of them is read.
    void collect_mesh(const Property& mesh, const Property& node, const glm::dmat4& transform) {
        const Property primitives = mesh["primitives"];
        for (size_t i = 0; i < primitives.size(); ++i) {
            count_work(lookup_cost);
            const Property primitive = primitives.at(i), attributes = primitive["attributes"];
            const size_t mode = primitive["mode"].integer(triangle_list);
            if (mode > triangle_fan)
                primitive["mode"].fail("must be from 0 to 6");
            if (mode < triangle_list || !attributes["POSITION"])
                continue;
            const size_t vertices = document_->get("accessors", attributes["POSITION"])["count"].integer();
            const uint64_t listed =
                document_->find("accessors", primitive["indices"])["count"].integer(vertices);
            const uint64_t corners = mode == triangle_list ? listed : 3 * listed;
            check_mesh_size(declared_vertices_ += attributes["NORMAL"] ? vertices : corners,
                            declared_indices_ += corners);
            instances_.push_back({primitive, document_->find("skins", node["skin"]),
                                  node["weights"].size() > 0 ? node["weights"] : mesh["weights"], transform});
        }
    }

    // Reads an accessor once, however many instances use it.
    const Accessor& accessor_at(const Property& index) {
        const Property accessor = document_->get("accessors", index);
        auto found = accessors_.find(index.integer());
        if (found == accessors_.end())
            found = accessors_.emplace(index.integer(), read_accessor(*document_, accessor)).first;
        return found->second;
    }

    // Returns null if the primitive is not compressed, or if its uncompressed fallback has to be used.
    const DracoMesh* draco_mesh_of(const Property& primitive) {
        const Property settings = primitive.extension(draco_extension);
        if (!settings || (!has_decoder(draco_extension) &&
                          document_->get("accessors", primitive["attributes"]["POSITION"])["bufferView"]))
            return nullptr;
        const Property view = document_->get("bufferViews", settings["bufferView"]);
        auto found = draco_meshes_.find(view.pointer());
        if (found == draco_meshes_.end())
            found = draco_meshes_.emplace(view.pointer(), decode_draco(*document_, view)).first;
        return &found->second;
    }

    // Returns nothing if the primitive has no such attribute. Throws if it has fewer than `vertices`
    // elements.
    std::optional<Accessor> read_attribute(const Property& primitive, const std::string& name,
                                           size_t vertices) {
        const Property index = primitive["attributes"][name];
        if (!index)
            return {};
        const DracoMesh* const draco = draco_mesh_of(primitive);
        const Property draco_id = primitive.extension(draco_extension)["attributes"][name];
        Accessor values;
        if (draco != nullptr && draco_id) {
            if (!draco->attributes.contains(draco_id.integer()))
                draco_id.fail("is not an attribute of the Draco mesh");
            values = draco->attributes.at(draco_id.integer());
            values.is_normalized = document_->get("accessors", index)["normalized"].boolean(false);
        } else {
            values = accessor_at(index);
        }
        if (values.count < vertices)
            index.fail("has fewer elements than POSITION");
        return values;
    }

    MorphedAttribute read_morphed(const PrimitiveInstance& instance, const std::string& name,
                                  size_t vertices) {
        MorphedAttribute attribute{read_attribute(instance.primitive, name, vertices), {}};
        for (size_t i = 0; attribute.base && i < instance.morph_weights.size(); ++i) {
            count_work(lookup_cost / 4);
            const double weight = instance.morph_weights.at(i).number();
            const Property index = instance.primitive["targets"].at(i)[name];
            if (weight == 0 || !index)
                continue;
            if (attribute.targets.emplace_back(weight, accessor_at(index)).second.count <
                attribute.base->count)
                index.fail("has fewer elements than the attribute that it displaces");
        }
        return attribute;
    }

    // A skin whose joints are not in the scene is ignored.
    Skinning read_skinning(const PrimitiveInstance& instance, size_t vertices) {
        Skinning skinning{instance.skin, {}, {}};
        const Property joints = instance.skin["joints"], bind_index = instance.skin["inverseBindMatrices"];
        const Accessor* const bind =
            document_->find("accessors", bind_index) ? &accessor_at(bind_index) : nullptr;
        if (bind != nullptr && (bind->count < joints.size() || bind->components != 16))
            bind_index.fail("must have a matrix for each joint");
        count_work(lookup_cost / 4 * joints.size());
        for (size_t joint = 0; joint < joints.size(); ++joint) {
            const auto global = global_transforms_.find(joints.at(joint).integer());
            if (global == global_transforms_.end())
                return skinning;
            glm::dmat4 inverse_bind(1);
            for (size_t i = 0; bind != nullptr && i < 16; ++i)
                glm::value_ptr(inverse_bind)[i] = bind->get(joint, i);
            skinning.joint_matrices.push_back(global->second * inverse_bind);
        }
        for (size_t set = 0; instance.skin; ++set) {
            count_work(lookup_cost);
            const auto indices =
                read_attribute(instance.primitive, "JOINTS_" + std::to_string(set), vertices);
            const auto weights =
                read_attribute(instance.primitive, "WEIGHTS_" + std::to_string(set), vertices);
            if (!indices || !weights)
                break;
            skinning.influences.emplace_back(*indices, *weights);
        }
        return skinning;
    }

    // Returns the primitive as a triangle list, with the winding that its file gives it.
    std::vector<uint32_t> read_triangles(const Property& primitive, size_t vertices) {
        const DracoMesh* const draco = draco_mesh_of(primitive);
        const size_t mode = draco != nullptr ? triangle_list : primitive["mode"].integer(triangle_list);
        const Accessor* const indices = draco != nullptr ? &draco->indices
                                        : document_->find("accessors", primitive["indices"])
                                            ? &accessor_at(primitive["indices"])
                                            : nullptr;
        const auto vertex = [&](size_t i) {
            const double index = indices != nullptr ? indices->get(i) : static_cast<double>(i);
            if (!(index >= 0 && index < static_cast<double>(vertices)))
                primitive.fail("has an index past the end of its vertices");
            return static_cast<uint32_t>(index);
        };
        std::vector<uint32_t> triangles;
        const size_t count = indices != nullptr ? indices->count : vertices;
        for (size_t i = 0; i + 2 < count; i += mode == triangle_list ? 3 : 1) {
            const size_t odd = mode == triangle_strip ? i % 2 : 0;
            triangles.insert(triangles.end(), {vertex(mode == triangle_fan ? 0 : i), vertex(i + 1 + odd),
                                               vertex(i + 2 - odd)});
        }
        return triangles;
    }

    void add_primitive(const PrimitiveInstance& instance) {
        const BaseColor material =
            read_base_color(*document_, document_->find("materials", instance.primitive["material"]));
        const MorphedAttribute positions = read_morphed(instance, "POSITION", 0);
        assert(positions.base);
        const size_t vertices = positions.base->count;
        const MorphedAttribute normals = read_morphed(instance, "NORMAL", vertices),
                               colors = read_morphed(instance, "COLOR_0", vertices),
                               uvs = read_morphed(instance, "TEXCOORD_" + std::to_string(material.uv_set),
                                                  vertices);
        const Skinning skinning = read_skinning(instance, vertices);
        std::vector<uint32_t> triangles = read_triangles(instance.primitive, vertices);
        if (triangles.empty())
            return;

        // Without normals, glTF requires flat shading, so no vertex is shared.
        const size_t first_vertex = mesh_.positions.size(),
                     added = normals.base ? vertices : triangles.size();
        check_mesh_size(first_vertex + added, mesh_.indices.size() + triangles.size());
        count_work(uint64_t{added} *
                   (positions.targets.size() + normals.targets.size() + colors.targets.size() +
                    uvs.targets.size() + 8 * skinning.influences.size()));

        // A transform that mirrors also reverses the winding.
        if (glm::determinant(
                glm::dmat3(skinning.transform_of(triangles.front()).value_or(instance.transform))) < 0)
            for (size_t i = 0; i < triangles.size(); i += 3)
                std::swap(triangles[i + 1], triangles[i + 2]);

        const glm::dmat3 node_normal_matrix = normal_matrix(instance.transform);
        for (size_t i = 0; i < added; ++i) {
            const size_t vertex = normals.base ? i : triangles[i];
            const std::optional<glm::dmat4> skinned = skinning.transform_of(vertex);
            const glm::vec3 position(skinned.value_or(instance.transform) *
                                     glm::dvec4(positions.get(vertex), 1));
            const glm::vec3 normal =
                (skinned ? normal_matrix(*skinned) : node_normal_matrix) * normals.get(vertex);
            const glm::vec2 uv = material.uv_transform * glm::dvec3(glm::dvec2(uvs.get(vertex)), 1);
            const glm::vec3 color = material.factor * colors.get(vertex, glm::dvec3(1));
            mesh_.positions.push_back({position.x, position.y, position.z});
            mesh_.normals.push_back({normal.x, normal.y, normal.z});
            mesh_.uvs.push_back({uv.x, uv.y});
            mesh_.colors.push_back({color.r, color.g, color.b, material.texture ? 1.F : 0.F});
        }
        if (material.texture)
            textured_ranges_.push_back({mesh_.indices.size(), triangles.size(), *material.texture});
        for (size_t i = 0; i < triangles.size(); ++i)
            mesh_.indices.push_back(static_cast<uint32_t>(first_vertex + (normals.base ? triangles[i] : i)));
    }

    std::string image_name(size_t index) const {
        const Property image = document_->root()["images"].at(index);
        const std::string_view uri = image["uri"].text("");
        return std::string(uri.empty() || uri.starts_with("data:") ? image["name"].text(image.pointer())
                                                                   : uri);
    }

    std::string image_bytes(size_t index) {
        const Property image = document_->root()["images"].at(index);
        const Property view = document_->find("bufferViews", image["bufferView"]);
        return view ? std::string(document_->view_bytes(view)) : document_->read_uri(image["uri"]);
    }

    Document* document_;
    std::vector<PrimitiveInstance> instances_;
    std::map<size_t, glm::dmat4> global_transforms_; // Of the scene's nodes, by index.
    std::map<size_t, Accessor> accessors_;
    std::map<std::string, DracoMesh> draco_meshes_; // By the JSON Pointer of the buffer view.
    uint64_t declared_vertices_ = 0, declared_indices_ = 0, work_ = 0;

    Mesh mesh_;
    std::vector<TexturedRange> textured_ranges_;
};

} // namespace
} // namespace mote::gltf

mote::Mesh mote::decode_gltf(std::string_view bytes, const ReadDependency& read_dependency) {
    gltf::Document document(bytes, read_dependency);
    return gltf::SceneMerger(document).merge();
}
