#include "api/support.hpp"

#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>

namespace vertices_test {
namespace {

struct PublicField {
    size_t offset, components;
};
// Indexed by mote_attribute.
constexpr std::array<PublicField, 12> fields{{{offsetof(mote_particle, position), 3},
                                              {offsetof(mote_particle, rotation), 1},
                                              {offsetof(mote_particle, size), 2},
                                              {offsetof(mote_particle, pivot), 2},
                                              {offsetof(mote_particle, color), 4},
                                              {offsetof(mote_particle, up), 3},
                                              {offsetof(mote_particle, stretch), 1},
                                              {offsetof(mote_particle, right), 3},
                                              {offsetof(mote_particle, distortion), 1},
                                              {offsetof(mote_particle, cell), 3},
                                              {offsetof(mote_particle, uv), 2},
                                              {offsetof(mote_particle, reserved), 3}}};
constexpr std::array<uint32_t, 4> component_bytes{4, 2, 1, 1}; // Indexed by mote_format.

constexpr std::array<mote_vertex_element, 3> compact_elements{
    {{MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, 0},
     {MOTE_ATTRIBUTE_SIZE, MOTE_FORMAT_FLOAT16, 12},
     {MOTE_ATTRIBUTE_COLOR, MOTE_FORMAT_FLOAT16, 16}}};
const mote_vertex_layout compact{compact_elements.data(), compact_elements.size(), 24};

template <class T>
T read_at(const void* address, size_t offset) {
    T value{};
    std::memcpy(&value, static_cast<const char*>(address) + offset, sizeof value);
    return value;
}

// Compares a vertex with the particle that `batches` gives, by the definitions of the formats.
bool holds(const std::byte* vertex, const mote_vertex_layout& layout, const mote_particle& particle) {
    std::vector<std::byte> rest(vertex, vertex + layout.stride);
    for (const auto [attribute, format, offset] : std::span(layout.elements, layout.element_count)) {
        for (size_t i = 0; i < fields.at(attribute).components; ++i) {
            const size_t at = offset + i * component_bytes.at(format);
            std::fill_n(&rest[at], component_bytes.at(format), std::byte{0});
            double expected = read_at<float>(&particle, fields.at(attribute).offset + 4 * i), found = 0,
                   tolerance = 0;
            if (format == MOTE_FORMAT_FLOAT32) {
                found = read_at<float>(vertex, at);
            } else if (format == MOTE_FORMAT_FLOAT16) {
                expected = std::clamp(expected, -65504., 65504.);
                found = glm::unpackHalf1x16(read_at<uint16_t>(vertex, at));
                tolerance = std::abs(expected) < 7e-5 ? 7e-5 : std::abs(expected) / 2048;
            } else {
                expected = std::clamp(expected, 0., 1.);
                if (format == MOTE_FORMAT_SRGB8 && i < 3)
                    expected =
                        expected > 0.0031308 ? 1.055 * std::pow(expected, 1 / 2.4) - 0.055 : 12.92 * expected;
                found = read_at<uint8_t>(vertex, at) / 255.;
                tolerance = 0.501 / 255;
            }
            if (!(std::abs(found - expected) <= tolerance))
                return false;
        }
    }
    return std::ranges::count(rest, std::byte{0}) == std::ssize(rest);
}

// Checks `write_vertices` against `batches`, in a buffer that is exactly large enough.
void check_layout(mote::World& world, const mote_vertex_layout& layout, size_t misalignment) {
    const std::vector<mote_particle> particles = drawn_by(world);
    const std::span<const mote_batch> listed = world.batches(flat_camera());
    const std::vector<mote_batch> batches(listed.begin(), listed.end());
    REQUIRE(world.write_vertices(flat_camera(), layout, {}).needed == particles.size());

    constexpr std::byte guard{0xA5};
    std::vector<std::byte> memory(misalignment + particles.size() * layout.stride + 64, guard);
    const std::span buffer = std::span(memory).subspan(misalignment, particles.size() * layout.stride);
    const mote_vertex_frame frame = world.write_vertices(flat_camera(), layout, buffer);
    REQUIRE((frame.written == particles.size() && frame.needed == frame.written &&
             frame.batch_count == batches.size()));
    for (size_t i = 0, first = 0; i < batches.size(); first += batches[i++].count) {
        const mote_vertex_batch& batch = frame.batches[i];
        REQUIRE((batch.material == batches[i].material && batch.first == first &&
                 batch.count == batches[i].count && batch.strip_length == batches[i].strip_length &&
                 batch.writes_depth == batches[i].writes_depth));
    }
    size_t wrong = 0;
    for (size_t i = 0; i < particles.size(); ++i)
        wrong += holds(&buffer[i * layout.stride], layout, particles[i]) ? 0 : 1;
    CHECK(wrong == 0);
    CHECK(std::count(memory.begin(), memory.begin() + static_cast<ptrdiff_t>(misalignment), guard) +
              std::count(memory.end() - 64, memory.end(), guard) ==
          static_cast<ptrdiff_t>(misalignment) + 64);
}

TEST_CASE("vertices in random layouts hold what the batches do, for every shape") {
    mote::World world;
    const mote::Effect effect = effect_of(
        R"j("rate": 60, "lifetime": {"min": 0.1, "max": 1}, "spread": 180, "speed": 9, "spin": 99, "size": "random(-0.2, 1)",
        "color": ["9e4 * pow(random(), 9)", "random()", "1e-3 * life", "1 - life"],
        "render": [{"texture": "builtin:flipbook", "flipbook": {"grid": [4, 4], "blend": true}, "pivot": [0.5, -2e5]},
                   {"facing": "velocity", "stretch": 0.1, "blend": "additive"}, {"distortion": 0.3}, "sphere", "point",
                   {"type": "mesh", "file": "builtin:box"}, {"type": "trail", "segments": 3}, "ribbon", {"type": "ring", "segments": 3}]},
        {"bursts": [{"count": 6}], "lifetime": 9, "shape": {"type": "grid", "count": [3, 2]}, "render": "surface")j");
    world.add(effect);
    world.add(effect, {{3, 2, 1}}).set_seed(5);
    play(world, 3, 0.21);
    REQUIRE(drawn_by(world).size() > 500);

    std::mt19937 random(1);
    for (size_t round = 0; round < 24; ++round) {
        INFO("round ", round);
        std::array<uint32_t, fields.size()> attributes{};
        std::iota(attributes.begin(), attributes.end(), 0U);
        std::ranges::shuffle(attributes, random);
        std::vector<mote_vertex_element> elements;
        uint32_t end = 0;
        for (const uint32_t attribute : std::span(attributes).first(1 + round % attributes.size())) {
            const auto format = static_cast<uint32_t>(random() % 4);
            const uint32_t bytes = component_bytes.at(format), gap = random() % 4 == 0 ? bytes : 0;
            elements.push_back({attribute, format, (end + bytes - 1) / bytes * bytes + gap});
            end = elements.back().offset + bytes * static_cast<uint32_t>(fields.at(attribute).components);
        }
        check_layout(world, {elements.data(), elements.size(), round == 23 ? 256 : (end + 3) / 4 * 4},
                     round % 3);
    }
}

// The particle's index is its x, and those whose index is a multiple of `gap` are invisible.
mote::Effect row_of(size_t count, size_t gap, const std::string& render) {
    return effect_of(R"("bursts": [{"count": )" + std::to_string(count) +
                     R"(}], "speed": 0, "size": "index % )" + std::to_string(gap) +
                     R"j(", "offset": ["index / 1024", 0, "(index * 37 % 101) / 8"], "render": )j" + render);
}

TEST_CASE("a large emitter gives each visible particle once and in order, on any number of threads") {
    constexpr size_t count = 30'011;
    for (const bool is_sorted : {false, true}) {
        for (const size_t gap : {3, 9001}) {
            std::vector<size_t> expected;
            for (size_t index = 0; index < count; ++index)
                if (index % gap != 0)
                    expected.push_back(index);
            if (is_sorted)
                std::ranges::stable_sort(expected, {}, [](size_t index) { return index * 37 % 101; });
            for (const int threads : {1, 0}) {
                mote::World world({.threads = threads});
                world.add(row_of(count, gap, is_sorted ? R"({"sort": true})" : R"({"sort": false})"));
                play(world, 2);
                std::vector<size_t> found;
                for (const mote_particle& particle : drawn_by(world))
                    found.push_back(static_cast<size_t>(std::lround(particle.position[0] * 1024)));
                CHECK((found == expected));
                CHECK(world.batches(flat_camera()).size() == 1);
                if (gap == 3 && threads == 0)
                    check_layout(world, compact, 0);
            }
        }
    }
}

TEST_CASE("a buffer that is too small gets whole instances, and the count that is needed") {
    mote::World world;
    const mote::Effect effect = row_of(11, 99, "{}");
    for (int i = 0; i < 3; ++i)
        world.add(effect);
    std::vector<std::byte> buffer(26 * compact.stride, std::byte{7});
    const mote_vertex_frame frame = world.write_vertices(flat_camera(), compact, buffer);
    CHECK((frame.written == 20 && frame.needed == 30 && frame.batch_count == 1 &&
           frame.batches[0].count == 20));
    CHECK(std::count(&buffer[20 * compact.stride], &buffer.back() + 1, std::byte{7}) == 6 * 24);
    CHECK(mote::World().write_vertices(flat_camera(), compact, buffer).batch_count == 0);
}

TEST_CASE("an invalid vertex layout is rejected with the element and the reason") {
    const auto error = [](std::vector<mote_vertex_element> elements, size_t stride) -> std::string {
        try {
            mote::World().write_vertices(flat_camera(), {elements.data(), elements.size(), stride}, {});
        } catch (const std::invalid_argument& caught) {
            return caught.what();
        }
        return "";
    };
    const mote_vertex_element position{MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_FLOAT32, 0};
    CHECK(error({position}, 12) == "");
    for (const size_t stride : {0, 14, 260})
        CHECK(error({position}, stride).starts_with("a vertex stride must be"));
    CHECK(error({}, 12).ends_with("at least one element"));
    CHECK(error({position}, 8) == "element 0 of the vertex layout extends past the stride");
    CHECK(error({{MOTE_ATTRIBUTE_UV, MOTE_FORMAT_UNORM8, ~0U}}, 8).ends_with("past the stride"));
    CHECK(error({position, {MOTE_ATTRIBUTE_UV, MOTE_FORMAT_UNORM8, 11}}, 16) ==
          "element 1 of the vertex layout overlaps an earlier one");
    CHECK(error({position, {MOTE_ATTRIBUTE_POSITION, MOTE_FORMAT_UNORM8, 12}}, 16)
              .ends_with("repeats an attribute"));
    CHECK(error({{MOTE_ATTRIBUTE_UV, MOTE_FORMAT_FLOAT16, 1}}, 8).ends_with("its component size"));
    CHECK(error({{12, MOTE_FORMAT_FLOAT16, 0}}, 8).ends_with("unknown attribute"));
    CHECK(error({{MOTE_ATTRIBUTE_UV, 4, 0}}, 8).ends_with("unknown format"));
}

TEST_CASE("grouping by renderer gives one batch for each, by `order` and then from far to near") {
    mote::World world;
    const mote::Effect effect = effect_of(
        R"("bursts": [{"count": 1}], "speed": 0, "render": [{"order": 1, "blend": "multiply"}, {}, {"blend": "additive"}])");
    for (const float z : {3.F, -7.F, 5.F, 0.F})
        world.add(effect, {{0, 0, z}});
    CHECK(world.batches(flat_camera()).size() == 9);
    world.set_group_by_renderer(true);
    const std::span<const mote_batch> batches = world.batches(flat_camera());
    REQUIRE(batches.size() == 3);
    CHECK((batches[0].material->blend == MOTE_BLEND_ALPHA &&
           batches[1].material->blend == MOTE_BLEND_ADDITIVE &&
           batches[2].material->blend == MOTE_BLEND_MULTIPLY));
    std::vector<float> depths;
    for (const mote_particle& particle : std::span(batches[0].particles, batches[0].count))
        depths.push_back(particle.position[2]);
    CHECK(depths == std::vector<float>{-7, 0, 3, 5});
}

TEST_CASE("the order of two effects' groups does not depend on which has the older instance") {
    const auto effect = [](const char* blend) {
        return mote::Effect::parse(
            std::string(R"({"emitters": [{"bursts": [{"count": 1}], "render": {"blend": ")") + blend +
                R"("}}]})",
            blend);
    };
    const std::array effects{effect("alpha"), effect("multiply")};
    for (const size_t first : {0, 1}) {
        mote::World world;
        world.set_group_by_renderer(true);
        world.add(effects.at(first));
        world.add(effects.at(1 - first));
        CHECK(world.batches(flat_camera())[0].material->blend == MOTE_BLEND_ALPHA);
    }
}

} // namespace
} // namespace vertices_test
