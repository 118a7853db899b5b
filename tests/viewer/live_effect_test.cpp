#include "format/files.hpp"
#include "support/gl_harness.hpp"
#include "support/process.hpp"
#include "viewer/curve_plots.hpp"
#include "viewer/live_effect.hpp"
#include <glad/gl.h>

#include <malloc.h>

#include <fstream>
#include <thread>

namespace mote::test {
namespace {

namespace fs = std::filesystem;
using viewer::LiveEffect;

std::string effect_with_size(int size) {
    return one_emitter(R"("rate": 10, "lifetime": 9, "size": )" + std::to_string(size));
}

bool wait_for_size(LiveEffect& effect, int size) {
    return eventually([&] {
        effect.update(0.01);
        return effect.player() != nullptr && !effect.player()->particles(0).empty() &&
               effect.player()->particles(0)[0].size[0] == static_cast<float>(size);
    });
}

bool wait_for_error(LiveEffect& effect) {
    return eventually([&] {
        effect.update(0);
        return effect.first_error() != nullptr;
    });
}

TEST_CASE("every way of saving a file reloads it, even if it was missing at first") {
    const TemporaryFolder folder;
    const std::string file = folder.path("link.json");
    fs::create_symlink("real.json", file);
    LiveEffect effect(file, {}, device);
    CHECK(effect.player() == nullptr);

    folder.write("real.json", effect_with_size(1)); // An atomic rename of the symbolic link's target.
    CHECK(wait_for_size(effect, 1));
    std::ofstream(file) << effect_with_size(2); // An in-place write that keeps the file size.
    CHECK(wait_for_size(effect, 2));

    fs::remove(file);
    CHECK(wait_for_error(effect));
    CHECK(wait_for_size(effect, 2));
    std::ofstream partial_write(file);
    partial_write << effect_with_size(3).substr(0, 20) << std::flush;
    CHECK(eventually([&] { return effect.update(0), effect.first_error()->code == Code::syntax; }));
    partial_write << effect_with_size(3).substr(20) << std::flush;
    CHECK(wait_for_size(effect, 3));
    CHECK(effect.diagnostics().empty());
}

TEST_CASE("the files that an effect uses are watched, even while they are missing") {
    const TemporaryFolder folder;
    LiveEffect effect(folder.write("top.json", R"({"effects": [{"file": "inner.json"}]})"), {}, device);
    folder.write("inner.json", effect_with_size(1));
    CHECK(wait_for_size(effect, 1));
    folder.write("inner.json", one_emitter(R"("rate": 10, "size": 2, "render": {"texture": "t.png"})"));
    CHECK(wait_for_error(effect));
    folder.write("t.png", read_file(source_path("docs/images/campfire.png"), 1 << 24).bytes);
    CHECK(wait_for_size(effect, 2));
}

TEST_CASE("a reload keeps the particles while playing, and replays to the same time while paused") {
    for (const bool is_paused : {false, true}) {
        const TemporaryFolder folder;
        LiveEffect effect(folder.write("e.json", effect_with_size(1)), {}, device);
        effect.seek(1.05);
        effect.is_paused = is_paused;
        folder.write("e.json", one_emitter(R"("rate": 10, "lifetime": 9, "speed": 2)"));
        REQUIRE(eventually([&] { return effect.update(0), effect.load_count() == 2; }));
        CHECK(effect.player()->time() == 1.05);
        CHECK(effect.player()->particles(0).at(0).position[1] == near(is_paused ? 1.9 : 0.95));
    }
}

// Saves a new version of "e.json", and waits for it to load without letting time pass.
void save_and_reload(const TemporaryFolder& folder, LiveEffect& effect, const std::string& emitter) {
    const int load_count = effect.load_count();
    folder.write("e.json", one_emitter(emitter));
    REQUIRE(eventually([&] { return effect.update(0), effect.load_count() > load_count; }));
}

// Plays in steps of 0.05 s, and returns how often playback restarted.
int count_restarts(LiveEffect& effect, int steps) {
    int restarts = 0;
    for (int step = 0; step < steps; ++step) {
        const double before = effect.player()->time();
        effect.update(0.05);
        restarts += effect.player()->time() < before ? 1 : 0;
    }
    return restarts;
}

TEST_CASE("a reload between an endless effect and a burst restarts it, and only the burst loops") {
    for (const double time : {0.3, 25.0}) {
        const TemporaryFolder folder;
        LiveEffect effect(folder.write("e.json", effect_with_size(1)), {}, device);
        effect.seek(time);
        save_and_reload(folder, effect, R"("bursts": [{"count": 7}], "lifetime": 1)");
        CHECK(effect.player()->particles(0).size() == 7);
        CHECK(effect.length() == near(1.5, 0.05));
        CHECK(count_restarts(effect, 80) == 2);

        save_and_reload(folder, effect, R"("bursts": [{"count": 3}], "lifetime": "infinite")");
        CHECK(effect.player()->particles(0).size() == 3);
        CHECK(count_restarts(effect, 240) == 0);
    }
}

TEST_CASE("a reload that changes a burst's duration keeps the Loop setting, and restarts only after an end") {
    struct Example {
        double time, new_lifetime, expected_time;
    };
    for (const Example example : {Example{1, 2, 1}, {1, 8, 1}, {3, 2, 0}, {4.2, 8, 0}, {9, 4, 9}}) {
        const TemporaryFolder folder;
        const std::string burst = R"("bursts": [{"count": 7}], "lifetime": )";
        LiveEffect effect(folder.write("e.json", one_emitter(burst + "4")), {}, device);
        effect.loops = false;
        effect.seek(example.time);
        save_and_reload(folder, effect, burst + std::to_string(example.new_lifetime));
        CHECK(effect.player()->time() == example.expected_time);
        CHECK(effect.length() == near(example.new_lifetime + 0.5, 0.05));
        CHECK(!effect.loops);
    }
}

TEST_CASE("while paused, a reload keeps the time unless the effect now ends before it") {
    for (const double time : {0.5, 25.0}) {
        const TemporaryFolder folder;
        LiveEffect effect(folder.write("e.json", effect_with_size(1)), {}, device);
        effect.seek(time);
        effect.is_paused = true;
        save_and_reload(folder, effect, R"("bursts": [{"count": 7}], "lifetime": 1)");
        CHECK((effect.player()->time() == time) == (time < 1));
        CHECK(effect.player()->particles(0).size() == 7);
        CHECK(effect.is_paused);
        CHECK(effect.loops);
    }
}

TEST_CASE("saving parameters changes only their defaults, in any encoding") {
    const std::u16string before =
        u"\uFEFF// é\r\n{\"parameters\": {\"a\": {\"default\":1.0/*€*/}, \"same\": {\"default\": 1e0},\r\n"
        u"\t\"v\": {\"default\": [0.0, /* y */ 1, 2]}, \"c\": {\"default\": \"#FFF\",},},}\r\n";
    const std::u16string after =
        u"\uFEFF// é\r\n{\"parameters\": {\"a\": {\"default\":-0.25/*€*/}, \"same\": {\"default\": 1e0},\r\n"
        u"\t\"v\": {\"default\": [0.0, /* y */ 17, 2]}, \"c\": {\"default\": \"#ff000080\",},},}\r\n";
    const auto encode = [](const std::u16string& text, int encoding) {
        std::string bytes;
        for (const char16_t unit : text) {
            const auto low = static_cast<char>(unit & 0xFFU), high = static_cast<char>(unit >> 8U);
            if (encoding < 2)
                bytes += encoding == 0 ? std::string{low, high} : std::string{high, low};
            else if (unit != u'\uFEFF')
                bytes += unit == u'€' ? '\x80' : low;
        }
        const std::u8string utf8 = fs::path(text).u8string();
        return encoding == 3 ? std::string(utf8.begin(), utf8.end()) : bytes;
    };
    for (int encoding = 0; encoding < 4; ++encoding)
        CHECK(viewer::with_defaults(
                  encode(before, encoding),
                  {{"a", {-0.25}}, {"same", {1}}, {"v", {0, 17, 2}}, {"c", {1, 0, 0, 128 / 255.0}}}) ==
              encode(after, encoding));
}

TEST_CASE("an edited parameter survives a reload, and is not saved over a file that has changed") {
    const TemporaryFolder folder;
    const std::string text =
        one_emitter(R"("rate": 10, "size": "k")", R"("parameters": {"k": {"default": 1}})");
    LiveEffect effect(folder.write("e.json", text), {}, device);
    effect.set_parameter(0, {3});
    folder.write("e.json", text + "// mine");
    CHECK_THROWS(effect.save_parameters());
    CHECK(read_file(effect.path(), 1 << 20).bytes == text + "// mine");

    REQUIRE(eventually([&] { return effect.update(0), effect.load_count() == 2; }));
    CHECK(wait_for_size(effect, 3));
    effect.save_parameters();
    CHECK(contains(read_file(effect.path(), 1 << 20).bytes, R"({"default": 3}}}// mine)"));
}

TEST_CASE("curves are plotted from their first key to their last, with their field's help") {
    const auto plots = viewer::curve_plots(
        compiled(one_emitter(
                     R"("forces": [{"type": "drag", "linear": {"curve": [[2, 0], [5, 63]], "over": "time"}}],
                                                                   "color": {"curve": [[0, "#f00"], [1, [0, 0, 1]]]})"))
            ->emitters[0]);
    REQUIRE(plots.size() == 2);
    CHECK(plots[0].label == "drag linear");
    CHECK(plots[0].samples.at(21)[0] == near(21));
    CHECK(contains(plots[1].help, "texture"));
    CHECK(plots[1].samples.back() == std::array<float, 4>{0, 0, 1, 1});
}

// Mesa either reuses the lowest free name or keeps counting up. This range covers both cases.
size_t count_gl_objects() {
    size_t count = 0;
    for (GLuint name = 1; name < 100'000; ++name)
        count += glIsBuffer(name) + glIsTexture(name) + glIsFramebuffer(name) + glIsVertexArray(name) +
                 glIsProgram(name) + glIsShader(name);
    return count;
}

TEST_CASE("a thousand reloads leak no memory and no OpenGL object") {
    check_gl_errors(); // Creates the context.
    const TemporaryFolder folder;
    folder.write("t.png", read_file(source_path("tests/render/pictures/campfire.png"), 1 << 24).bytes);
    const std::string text =
        R"({"emitters": [{"rate": 30, "backend": "compute"}, {"rate": 30, "render": {"texture": "t.png"}}]})";
    LiveEffect effect(folder.write("e.json", text), {}, device);
    SceneRenderer renderer(device());
    const auto reload = [&](int times) {
        for (int i = 0; i < times; ++i) {
            const int load_count = effect.load_count();
            folder.write("e.json", text + std::string(static_cast<size_t>(load_count % 2), ' '));
            while (effect.load_count() == load_count) {
                effect.update(0);
                std::this_thread::sleep_for(std::chrono::microseconds(200));
            }
            effect.update(0.02);
            renderer.picture(*effect.player(), {}, 8, 8);
        }
    };
    // Single readings fluctuate by about 150 kB, so compare minimums, which a leak would raise.
    const auto min_heap_bytes = [&] {
        size_t minimum = SIZE_MAX;
        for (int i = 0; i < 30; ++i) {
            reload(1);
            minimum = std::min(minimum, mallinfo2().uordblks);
        }
        return minimum;
    };
    reload(70);
    const size_t bytes = min_heap_bytes(), objects = count_gl_objects();
    reload(1000);
    CHECK(count_gl_objects() == objects);
    CHECK(min_heap_bytes() < bytes + 100'000); // The allocator's own caches vary by less.
    check_gl_errors();
}

} // namespace
} // namespace mote::test
