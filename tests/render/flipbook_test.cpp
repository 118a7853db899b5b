#include "render/pixels.hpp"

namespace mote::test {
namespace {

const Vec yellow(255, 255, 0), cyan(0, 255, 255);

// Three columns and two rows of flat colours.
class Book {
public:
    Book() { folder_.write("book.png", blocks_png(3, {red, green, blue, yellow, cyan, white}, 20)); }

    Picture show(const std::string& flipbook, double time, const std::string& members = R"("size": 2)",
                 int count = 1) const {
        const std::string emitter = burst(
            fmt::format(
                R"({}, "lifetime": 3, "render": {{"texture": "book.png", "flipbook": {{"grid": [3, 2]{}}}}})",
                members, flipbook),
            count);
        return picture_of(effect_with_scene(emitter), time, 64, 64, folder_.path("e.json"));
    }
    Vec color(const std::string& flipbook, double time) const { return at(show(flipbook, time), 0, 0); }

private:
    TemporaryFolder folder_;
};

SLOW_BACKEND_TEST("a flipbook spreads its cells over the life, from the top left") {
    const Book book;
    double time = 0;
    for (const Vec& cell : {red, green, blue, yellow, cyan, white}) {
        CHECK(book.color("", time) == near(cell, 0));
        time += 0.5;
    }
    CHECK(book.color(R"(, "frames": 4)", 2.9) == near(yellow, 0));
}

SLOW_BACKEND_TEST("at so many frames per second, a flipbook loops unless told to hold its last") {
    const Book book;
    CHECK(book.color(R"(, "fps": 10)", 0.25) == near(blue, 0));
    CHECK(book.color(R"(, "fps": 10)", 0.75) == near(green, 0));
    CHECK(book.color(R"(, "fps": 10, "frames": 5)", 0.75) == near(blue, 0));
    CHECK(book.color(R"(, "fps": 10, "loop": false)", 0.75) == near(white, 0));
}

SLOW_BACKEND_TEST("blended frames mix in linear light, and only a loop mixes the last with the first") {
    const Book book;
    CHECK(book.color(R"(, "blend": true)", 0.125) == near(encoded({0.75, 0.25, 0}), 1.5));
    CHECK(book.color(R"(, "blend": true)", 2.75) == near(white, 0));
    CHECK(book.color(R"(, "blend": true, "loop": true)", 2.75) == near(encoded({1, 0.5, 0.5}), 1.5));
}

SLOW_BACKEND_TEST("a random start gives each particle a whole cell, and uses all of them") {
    const Picture picture = Book().show(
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

SLOW_BACKEND_TEST("no cell bleeds into its neighbour, at its edge or in a small mipmap") {
    const Book book;
    for (const char* size : {R"("size": 1.9)", R"("size": 0.11)", R"("size": 0.04)"}) {
        const Picture picture = book.show("", 0.6, size);
        double greenest = 0, others = 0;
        for (int i = 0; i < 64 * 64; ++i) {
            const Vec color = pixel(picture, i % 64, i / 64);
            greenest = std::max(greenest, color.y);
            others += color.x + color.z;
        }
        CHECK(greenest > 100);
        CHECK(others == 0);
    }
}

SLOW_BACKEND_TEST("a flipbook shows the frame that it is told to") {
    const Book book;
    CHECK(book.color(R"(, "frame": "5 - age")", 0.5) == near(cyan, 0));
    CHECK(book.color(R"(, "frame": 8)", 0) == near(white, 0));
    CHECK(book.color(R"(, "frame": 8, "loop": true)", 0) == near(blue, 0));
    CHECK(codes_of(
              one_emitter(R"("rate": 1, "render": {"flipbook": {"grid": [2, 1], "fps": 1, "frame": 1}})")) ==
          "conflicting_keys");
}

} // namespace
} // namespace mote::test
