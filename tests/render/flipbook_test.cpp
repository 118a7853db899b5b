#include "render/pixels.hpp"

namespace mote::test {
namespace {

const Vec yellow(255, 255, 0), cyan(0, 255, 255);

// A flipbook texture with three columns and two rows of solid colours.
class TestFlipbook {
public:
    TestFlipbook() { folder_.write("book.png", blocks_png(3, {red, green, blue, yellow, cyan, white}, 20)); }

    Picture render(const std::string& flipbook, double time, const std::string& members = R"("size": 2)",
                   int count = 1) const {
        const std::string emitter = burst(
            fmt::format(
                R"({}, "lifetime": 3, "render": {{"texture": "book.png", "flipbook": {{"grid": [3, 2]{}}}}})",
                members, flipbook),
            count);
        return picture_of(effect_with_scene(emitter), time, 64, 64, folder_.path("e.json"));
    }
    Vec color(const std::string& flipbook, double time) const { return at(render(flipbook, time), 0, 0); }

private:
    TemporaryFolder folder_;
};

SLOW_BACKEND_TEST("a flipbook plays its frames over the lifetime, starting at the top left") {
    const TestFlipbook book;
    double time = 0;
    for (const Vec& cell : {red, green, blue, yellow, cyan, white}) {
        CHECK(book.color("", time) == near(cell, 0));
        time += 0.5;
    }
    CHECK(book.color(R"(, "frames": 4)", 2.9) == near(yellow, 0));
}

SLOW_BACKEND_TEST("with fps, a flipbook loops unless loop is false") {
    const TestFlipbook book;
    CHECK(book.color(R"(, "fps": 10)", 0.25) == near(blue, 0));
    CHECK(book.color(R"(, "fps": 10)", 0.75) == near(green, 0));
    CHECK(book.color(R"(, "fps": 10, "frames": 5)", 0.75) == near(blue, 0));
    CHECK(book.color(R"(, "fps": 10, "loop": false)", 0.75) == near(white, 0));
}

SLOW_BACKEND_TEST("blended frames mix in linear light, and only a loop mixes the last with the first") {
    const TestFlipbook book;
    CHECK(book.color(R"(, "blend": true)", 0.125) == near(encoded({0.75, 0.25, 0}), 1.5));
    CHECK(book.color(R"(, "blend": true)", 2.75) == near(white, 0));
    CHECK(book.color(R"(, "blend": true, "loop": true)", 2.75) == near(encoded({1, 0.5, 0.5}), 1.5));
}

SLOW_BACKEND_TEST("random_start gives each particle one whole frame, and uses every frame") {
    const Picture picture = TestFlipbook().render(
        R"(, "fps": 0, "random_start": true, "blend": true)", 0,
        R"("size": 0.25, "shape": {"type": "grid", "size": 1.75, "count": [8, 8]}, "orientation": [90, 0, 0])",
        64);
    int whole = 0;
    for (const Vec& cell : {red, green, blue, yellow, cyan, white}) {
        int showing = 0;
        for (int i = 0; i < 64; ++i)
            showing += pixel(picture, i % 8 * 8 + 4, i / 8 * 8 + 4) == cell ? 1 : 0;
        CHECK(showing > 2);
        whole += showing;
    }
    CHECK(whole == 64);
}

SLOW_BACKEND_TEST("no frame bleeds into its neighbour, at its edge or in a small mipmap") {
    const TestFlipbook book;
    for (const char* size : {R"("size": 1.9)", R"("size": 0.11)", R"("size": 0.04)"}) {
        const Picture picture = book.render("", 0.6, size);
        double max_green = 0, others = 0;
        for (int i = 0; i < 64 * 64; ++i) {
            const Vec color = pixel(picture, i % 64, i / 64);
            max_green = std::max(max_green, color.y);
            others += color.x + color.z;
        }
        CHECK(max_green > 100);
        CHECK(others == 0);
    }
}

SLOW_BACKEND_TEST("the frame key selects the flipbook frame") {
    const TestFlipbook book;
    CHECK(book.color(R"(, "frame": "5 - age")", 0.5) == near(cyan, 0));
    CHECK(book.color(R"(, "frame": 8)", 0) == near(white, 0));
    CHECK(book.color(R"(, "frame": 8, "loop": true)", 0) == near(blue, 0));
    CHECK(codes_of(
              one_emitter(R"("rate": 1, "render": {"flipbook": {"grid": [2, 1], "fps": 1, "frame": 1}})")) ==
          "conflicting_keys");
}

} // namespace
} // namespace mote::test
