#include "api/batch_maker.hpp"

#include "assets/mesh.hpp"
#include "compiler/appearance.hpp"
#include "compiler/loading/loaded_scene.hpp"

#include <atomic>
#include <cstring>
#include <mutex>
#include <numbers>
#include <utility>

namespace mote {
namespace {

static_assert(MOTE_BLEND_ADDITIVE == static_cast<int>(Blend::additive) &&
              MOTE_BLEND_PREMULTIPLIED == static_cast<int>(Blend::premultiplied) &&
              MOTE_BLEND_MULTIPLY == static_cast<int>(Blend::multiply) &&
              MOTE_BLEND_OPAQUE == static_cast<int>(Blend::opaque) &&
              MOTE_BLEND_SCREEN == static_cast<int>(Blend::screen));

float setting_of(const Style& style, std::string_view name) {
    const auto found = std::ranges::find(style.settings, name, &Style::Setting::name);
    return found != style.settings.end() ? static_cast<float>(found->value) : 0;
}

bool has_feature(const Style& style, std::string_view name) {
    return std::ranges::any_of(style.features, [&](const char* feature) { return feature == name; });
}

uint64_t id_of(const std::shared_ptr<const Image>& image) {
    static std::mutex mutex;
    static std::map<std::weak_ptr<const Image>, uint64_t, std::owner_less<>> ids;
    static uint64_t last_id = 0;
    const std::lock_guard lock(mutex);
    std::erase_if(ids, [](const auto& entry) { return entry.first.expired(); });
    return ids.try_emplace(image, ++last_id).first->second;
}

mote_material describe_material(const DrawItem& item) {
    const Appearance& appearance = *item.draw->appearance;
    static std::atomic<uint64_t> last_id = 0;
    constexpr std::array<std::string_view, 6> shapes{"billboard", "point", "sphere",
                                                     "mesh",      "trail", "surface"};
    const Style& style = appearance.style;
    mote_material material{
        .id = ++last_id,
        .shape = static_cast<mote_shape>(std::ranges::find(shapes, style.shader) - shapes.begin()),
        .blend = static_cast<mote_blend>(appearance.renderer->blend),
        .facing = has_feature(style, "FACING_VELOCITY") ? MOTE_FACING_VELOCITY
                  : has_feature(style, "FACING_AXIS")   ? MOTE_FACING_AXIS
                  : has_feature(style, "FACING_WORLD")  ? MOTE_FACING_WORLD
                                                        : MOTE_FACING_CAMERA,
        .lit = style.is_lit || style.material ? 1 : 0,
        .distorts = style.reads_color ? 1 : 0,
        .blends_srgb = item.program->loaded_scene->scene.blend_space == BlendSpace::srgb ? 1 : 0,
        .columns = style.cells[0],
        .rows = style.cells[1],
        .solid_from = static_cast<float>(style.solid_from.value_or(0)),
        .soft = setting_of(style, "soft_distance"),
        .feather = setting_of(style, "feather"),
        .alpha_power = std::max(setting_of(style, "alpha_power"), 1.F),
        .color = {1, 1, 1},
        .tiling = 1};

    std::shared_ptr<const Image> image = style.material ? style.material->texture : style.texture;
    if (const Mesh* mesh = style.mesh.get()) {
        material.mesh = {mesh->positions[0].data(), mesh->normals[0].data(), mesh->uvs[0].data(),
                         mesh->colors[0].data(),    mesh->indices.data(),    mesh->positions.size(),
                         mesh->indices.size()};
        image = image != nullptr ? image : mesh->texture;
    }
    if (image != nullptr)
        material.texture = {image->texels.data(), image->width, image->height, id_of(image)};
    if (style.material) {
        const Material& settings = style.material->settings;
        std::copy_n(settings.color.begin(), 3, material.color);
        std::copy_n(settings.emission.begin(), 3, material.emission);
        material.tiling = static_cast<float>(settings.tiling);
        material.shine = static_cast<float>(settings.shine);
        material.reflection = static_cast<float>(settings.reflection);
        material.roughness = static_cast<float>(settings.roughness);
        material.refraction = static_cast<float>(settings.refraction.value_or(0));
    }
    return material;
}

// Where each word of a record's part goes in a mote_particle, in bytes.
constexpr size_t nowhere = sizeof(mote_particle);
std::array<size_t, 4> destinations_of(std::string_view part) {
    const auto three_and = [](size_t first, size_t last) {
        return std::array{first, first + 4, first + 8, last};
    };
    constexpr size_t position = offsetof(mote_particle, position), size = offsetof(mote_particle, size),
                     pivot = offsetof(mote_particle, pivot);
    constexpr size_t up = offsetof(mote_particle, up), right = offsetof(mote_particle, right),
                     color = offsetof(mote_particle, color), rotation = offsetof(mote_particle, rotation);
    static const std::map<std::string_view, std::array<size_t, 4>> table{
        {"position_and_rotation", three_and(position, rotation)},
        {"position_and_size", three_and(position, size)},
        {"origin", three_and(position, nowhere)},
        {"color", three_and(color, color + 12)},
        {"size_and_pivot", {size, size + 4, pivot, pivot + 4}},
        {"heading", three_and(up, offsetof(mote_particle, stretch))},
        {"side", three_and(right, nowhere)},
        {"x_axis", three_and(right, size)},
        {"y_axis", three_and(up, size + 4)},
        {"frames", three_and(offsetof(mote_particle, cell), nowhere)},
        {"distortion", {offsetof(mote_particle, distortion), nowhere, nowhere, nowhere}},
        {"turn", {rotation, nowhere, nowhere, nowhere}}};
    return table.at(part);
}

size_t place_in_turn(const Instances& instances, size_t turn) {
    return instances.order != nullptr ? instances.order[turn] : turn;
}

void add_particles(const DrawItem& item, mote_shape shape, std::vector<mote_particle>& particles) {
    constexpr size_t piece = 128; // They stay in the cache while each word is filled in.
    const Style& style = item.draw->appearance->style;
    const bool blends_frames = has_feature(style, "BLEND_FRAMES");
    for (size_t first = 0; first < item.instances.count; first += piece) {
        const size_t count = std::min(piece, item.instances.count - first), before = particles.size();
        particles.resize(before + count);
        for (size_t quad = 0; quad < style.inputs.size(); ++quad) {
            const std::array<size_t, 4> destinations = destinations_of(style.inputs[quad]);
            for (size_t word = 0; word < 4 && destinations[word] != nowhere; ++word) {
                for (size_t i = 0; i < count; ++i) {
                    const float value = item.instances.word(
                        *item.draw, place_in_turn(item.instances, first + i), 4 * quad + word);
                    std::memcpy(reinterpret_cast<char*>(&particles[before + i]) + destinations[word], &value,
                                sizeof value);
                }
            }
        }
        for (mote_particle& particle : std::span(particles).subspan(before)) {
            particle.size[1] = particle.size[shape == MOTE_SHAPE_POINT || shape == MOTE_SHAPE_SPHERE ? 0 : 1];
            particle.rotation *=
                shape == MOTE_SHAPE_SPHERE ? 2 * std::numbers::pi_v<float> : 1; // From turns.
            particle.next_share *= blends_frames ? 1.F : 0.F;
        }
        const auto is_unseen = [](const mote_particle& particle) {
            return !(particle.size[0] > 0 && particle.size[1] > 0);
        };
        particles.erase(
            std::remove_if(particles.begin() + static_cast<ptrdiff_t>(before), particles.end(), is_unseen),
            particles.end());
    }
}

// A position, a width and a colour, as the records of trails and surfaces start.
mote_particle point_at(const DrawItem& item, size_t place, size_t first_word) {
    const auto word = [&](size_t index) {
        return item.instances.word(*item.draw, place, first_word + index);
    };
    return {.position = {word(0), word(1), word(2)},
            .size = {word(3), word(3)},
            .color = {word(4), word(5), word(6), word(7)}};
}

void add_trails(const DrawItem& item, size_t waypoints, std::vector<mote_particle>& particles) {
    const float tiles = setting_of(item.draw->appearance->style, "tiles");
    for (size_t turn = 0; turn < item.instances.count; ++turn) {
        const size_t place = place_in_turn(item.instances, turn), before = particles.size();
        bool is_seen = false;
        for (size_t i = 0; i < waypoints; ++i) {
            mote_particle& point = particles.emplace_back(point_at(item, place, 8 * i));
            point.uv[0] = item.instances.word(*item.draw, place, 8 * waypoints + i) * tiles;
            is_seen = is_seen || point.size[0] > 0;
        }
        particles.resize(is_seen ? particles.size() : before);
    }
}

void add_cells(const DrawItem& item, std::vector<mote_particle>& particles) {
    const Style& style = item.draw->appearance->style;
    const float columns = setting_of(style, "columns"), rows = setting_of(style, "rows");
    const auto seats = [&](size_t word, size_t place) {
        uint32_t bits = 0;
        std::memcpy(&bits, item.instances.planes + (8 + word) * item.instances.stride + place, sizeof bits);
        return bits;
    };
    for (size_t place = 0; place < item.instances.count; ++place) {
        const size_t before = particles.size();
        for (uint32_t corner = 0; corner < 4; ++corner) {
            // The records are in order of id, so it lies that many on, or nearer if some between are gone.
            const uint32_t column = seats(1, place) + corner / 2, row = seats(2, place) + corner % 2;
            const uint32_t births = corner / 2 + corner % 2 * static_cast<uint32_t>(columns);
            size_t other = std::min(place + births, item.instances.count - 1);
            while (seats(0, other) - seats(0, place) > births)
                --other;
            if (seats(0, other) - seats(0, place) != births || seats(1, other) != column ||
                seats(2, other) != row || seats(3, other) == 0)
                break;
            mote_particle& point = particles.emplace_back(point_at(item, other, 0));
            point.uv[0] = static_cast<float>(column) / (columns - 1);
            point.uv[1] = static_cast<float>(row) / (rows - 1);
        }
        particles.resize(particles.size() == before + 4 ? before + 4 : before);
    }
}

} // namespace

const mote_material& BatchMaker::material_of(const DrawItem& item) {
    const Draw& draw = *item.draw;
    const auto known = materials_.find(draw.appearance);
    return (known != materials_.end() ? known
                                      : materials_.emplace(draw.appearance, describe_material(item)).first)
        ->second;
}

std::span<const mote_batch> BatchMaker::make(const DrawList& list) {
    std::erase_if(materials_, [](const auto& entry) { return entry.first.expired(); });
    particles_.clear();
    batches_.clear();
    for (const bool is_solid : {true, false}) {
        for (const DrawItem& item : is_solid ? list.solid() : list.blended()) {
            const mote_material& material = material_of(item);
            const size_t before = particles_.size();
            uint32_t strip_length = 1;
            if (material.shape == MOTE_SHAPE_TRAIL) {
                strip_length = static_cast<uint32_t>(setting_of(item.draw->appearance->style, "waypoints"));
                add_trails(item, strip_length, particles_);
            } else if (material.shape == MOTE_SHAPE_SURFACE) {
                strip_length = 4;
                add_cells(item, particles_);
            } else {
                add_particles(item, material.shape, particles_);
            }
            if (particles_.size() == before)
                continue;
            if (batches_.empty() || batches_.back().material != &material ||
                (batches_.back().writes_depth != 0) != is_solid)
                batches_.push_back({&material, nullptr, 0, strip_length, is_solid ? 1 : 0});
            batches_.back().count += particles_.size() - before;
        }
    }
    const mote_particle* next = particles_.data();
    for (mote_batch& batch : batches_)
        batch.particles = std::exchange(next, next + batch.count);
    return batches_;
}

} // namespace mote
