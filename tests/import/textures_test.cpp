#include "import/bitmap.hpp"
#include "import/imported.hpp"

#include <zlib.h>

namespace mote::test {
namespace {

std::string to_base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
        const unsigned pair = static_cast<uint8_t>(bytes[bit / 8]) * 256U +
                              (bit / 8 + 1 < bytes.size() ? static_cast<uint8_t>(bytes[bit / 8 + 1]) : 0U);
        text += digits[pair >> (10 - bit % 8) & 63U];
    }
    return text + std::string((4 - text.size() % 4) % 4, '=');
}

// Compresses `times` copies of `piece`.
std::string deflated(std::string piece, bool as_gzip, int times = 1) {
    z_stream stream{};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + (as_gzip ? 16 : 0), 8, Z_RLE);
    std::string packed(limits::mebibyte, '\0');
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    while (times-- > 0) {
        stream.next_in = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_in = static_cast<uInt>(piece.size());
        deflate(&stream, times == 0 ? Z_FINISH : Z_NO_FLUSH);
    }
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

// A 2 x 2 RGBA image, with a faint pixel whose colour premultiplication would lose.
const std::string four_pixels("\xFF\x00\x00\xFF\x00\xFF\x00\x80\x12\x34\x56\x01\x0A\x14\x1E\xFF", 16);

// Big-endian and uncompressed, as Particle Designer writes it.
std::string tiff_file(uint32_t side = 2, uint32_t alpha_kind = 2) {
    std::string file = std::string("MM\0*\0\0\0\x18", 8) + four_pixels;
    const auto add = [&](uint32_t value, int size) {
        while (size-- > 0)
            file += static_cast<char>(value >> (8 * size));
    };
    const std::vector<std::pair<uint32_t, uint32_t>> tags{
        {256, side}, {257, side}, {258, 8},  {259, 1}, {262, 2},         {273, 8},
        {277, 4},    {278, side}, {279, 16}, {284, 1}, {338, alpha_kind}};
    add(static_cast<uint32_t>(tags.size()), 2);
    for (const auto& [tag, value] : tags) {
        add(tag << 16U | 3U, 4);
        add(1, 4);
        add(value << 16U, 4);
    }
    add(0, 4);
    return file;
}

std::string pixels_in(const std::string& path) {
    const importing::Bitmap bitmap = importing::decode_bitmap(bytes_of(path));
    return {reinterpret_cast<const char*>(bitmap.pixels.data()), 4 * bitmap.pixels.size()};
}

std::string plist_with_image(const std::string& bytes, const std::string& name = "spark.png") {
    return plist_file({{"textureFileName", name}, {"textureImageData", to_base64(bytes)}});
}

const std::string four_png = encode_png(2, 2, 4, reinterpret_cast<const uint8_t*>(four_pixels.data()));

TEST_CASE("an embedded PNG or TIFF is extracted exactly, under gzip, zlib or neither") {
    for (const std::string& image : {four_png, tiff_file()}) {
        for (const std::string& packed : {image, deflated(image, true), deflated(image, false)}) {
            const Imported effect(plist_with_image(packed));
            CHECK(contains(effect.text(), R"("texture": "spark.png")"));
            CHECK(bytes_of(effect.folder.path("out/spark.png")).starts_with("\x89PNG"));
            CHECK(pixels_in(effect.folder.path("out/spark.png")) == four_pixels);
        }
    }
    const Imported pex(pex_file(
        {{"textureFileName", "a.png"}, {"textureImageData", replaced(to_base64(four_png), "A", "A\n ")}}));
    CHECK(bytes_of(pex.folder.path("out/a.png")) == four_png);
    const Imported url(behaviors_file(
        behavior("textureSingle", R"("texture": "data:image/png;base64,)" + to_base64(four_png) + '"')));
    CHECK(bytes_of(url.folder.path("out/texture.png")) == four_png);
    const Imported multiplied(plist_with_image(tiff_file(2, 1)));
    CHECK(pixels_in(multiplied.folder.path("out/spark.png")).substr(8, 4) == "\xFF\xFF\xFF\x01");
}

TEST_CASE("the named file comes first, then embedded data, then --texture, then a built-in texture") {
    const Imported named(plist_with_image(four_png, "C:\\art\\WHITE.png"));
    CHECK(bytes_of(named.folder.path("out/white.png")) == bytes_of(named.folder.path("white.png")));
    const Imported embedded(plist_with_image(four_png), {}, {"--texture", "@white.png"});
    CHECK(contains(embedded.text(), "spark.png"));
    CHECK(embedded.reports("--texture is not used"));

    for (const std::string& source : {plist_with_image(""), pixi_file(""),
                                      behaviors_file(behavior("textureSingle", R"("texture": "gone")"))}) {
        const Imported supplied(source, {}, {"--texture", "@white.png"}), bare(source);
        CHECK(contains(supplied.text(), R"("texture": "white.png")"));
        CHECK(supplied.outcome.errors.empty());
        CHECK(!contains(bare.text(), "\"texture\""));
        CHECK(bare.reports("builtin:soft"));
    }
    CHECK(contains(Imported(pixi_file(""), {}, {"--texture", "builtin:disc"}).text(), "builtin:disc"));
    for (const char* wrong : {"@gone.png", "@source", "builtin:dsic"})
        CHECK(Imported(pixi_file(""), {}, {"--texture", wrong}).outcome.status == 2);
}

TEST_CASE("damaged embedded data is a warning, and data over the limits an error") {
    const std::string packed = deflated(four_png, true);
    for (const std::string& damaged : {packed.substr(0, packed.size() - 9), four_png.substr(0, 50),
                                       tiff_file().substr(0, 60), tiff_file(90), std::string("no image")}) {
        const Imported effect(plist_with_image(damaged));
        CHECK(effect.reports("warning: \"textureImageData\""));
        CHECK(!effect.at(1).empty());
    }
    for (const std::string& huge :
         {tiff_file(20'000), deflated(std::string(limits::mebibyte, '\0'), true, 257)}) {
        const Imported effect(plist_with_image(huge));
        CHECK(effect.was_refused());
        CHECK(effect.reports("limit"));
    }
}

TEST_CASE("a texture's name cannot escape the output folder or inject JSON") {
    const std::vector<std::pair<std::string, std::string>> names{
        {"../../up.png", "up.png"},
        {"/nowhere/root.tiff", "root.png"},
        {"..\\..\\back.png", "back.png"},
        {"..", "texture.png"},
        {"builtin:disc", "builtin_disc.png"},
        {"a\",\"b.png", "a_,_b.png"},
        {"NUL.png", "_NUL.png"},
        {"effect.json", "effect.png"},
        {"étincelle 火.png", "étincelle 火.png"},
        {std::string(5000, 'a'), std::string(100, 'a') + ".png"}};
    for (const auto& [name, expected] : names) {
        const Imported effect(plist_with_image(four_png, name));
        CHECK(bytes_of(effect.folder.path("out/" + expected)) == four_png);
        CHECK(!effect.at(1).empty());
        const std::filesystem::recursive_directory_iterator entries(effect.folder.path());
        CHECK(std::distance(begin(entries), end(entries)) == 5); // The source, white.png, out and its two.
    }
    CHECK(!Imported(behaviors_file(behavior("textureSingle", R"("texture": "\u001b[2J")"))).reports("\x1b"));
}

TEST_CASE("an existing texture file is reused if identical, and never replaced") {
    const Imported same(plist_with_image(four_png), {{"out/spark.png", four_png}});
    CHECK(contains(same.text(), "\"spark.png\""));
    const Imported other(plist_with_image(four_png), {{"out/spark.png", "another's"}}, {"--force"});
    CHECK(contains(other.text(), "\"spark-2.png\""));
    CHECK(bytes_of(other.folder.path("out/spark.png")) == "another's");
}

const Imported::Files three_colors{{"r.png", blocks_png(1, {red}, 40)},
                                   {"images/g.png", blocks_png(1, {green}, 40)},
                                   {"b.png", blocks_png(1, {blue}, 20)}};

TEST_CASE("an animation plays over the life or at its rate, with repeated frames") {
    const auto colors = [](const std::string& animation) {
        const Imported effect(behaviors_file(behavior("animatedSingle", R"("anim": {)" + animation + "}")),
                              three_colors);
        std::string seen;
        for (const double time : {0.1, 0.6, 1.1, 1.6}) {
            const Vec color = at(effect.picture(time), 0, 0);
            seen += color == red ? 'r' : color == green ? 'g' : color == blue ? 'b' : '?';
        }
        return seen;
    };
    const std::string plain = R"(, "textures": ["r.png", "g.png", "b"])";
    CHECK(colors(R"("framerate": -1)" + plain) == "rrgb");
    CHECK(colors(R"("framerate": 2)" + plain) == "rgbb");
    CHECK(colors(R"("framerate": 2, "loop": true)" + plain) == "rgbr");
    CHECK(colors(R"("framerate": "matchLife", "textures": [{"texture": "g.png", "count": 3}, "r.png"])") ==
          "gggr");
    CHECK(
        colors(R"("framerate": 2, "loop": true, "textures": ["b.png", {"texture": "r.png", "count": 2}])") ==
        "brrb");
}

TEST_CASE("several textures are used in order or at random, each at its own size") {
    const std::string around = behavior("spawnBurst", R"("spacing": 90, "distance": 60)");
    const Picture ordered =
        Imported(
            behaviors_file(around + behavior("textureOrdered", R"("textures": ["r.png", "b.png", "b.png"])"),
                           R"("particlesPerWave": 4)"),
            three_colors)
            .picture(0);
    CHECK(at(ordered, 0.6, 0.15) == red);
    CHECK(at(ordered, 0, -0.6) == blue);
    CHECK(at(ordered, -0.6, 0) == blue);
    CHECK(at(ordered, -0.6, 0.15) == black);
    CHECK(at(ordered, 0, 0.6) == red);

    const std::string many = R"("particlesPerWave": 200)",
                      scatter =
                          behavior("spawnShape",
                                   R"("type": "rect", "data": {"x": -100, "y": -100, "w": 200, "h": 200})");
    for (const std::string& textures :
         {behavior("textureRandom", R"("textures": ["r.png", "g.png"])"),
          behavior("animatedRandom",
                   R"("anims": [{"textures": ["r.png", "b.png"]}, {"textures": ["g.png"]}])")}) {
        const Picture picture = Imported(behaviors_file(scatter + textures, many), three_colors).picture(0);
        Vec sum(0);
        for (int i = 0; i < 64 * 64; ++i)
            sum += pixel(picture, i % 64, i / 64);
        CHECK(sum / (64.0 * 64 * 255) == near(Vec(0.5, 0.5, 0), 0.25));
        CHECK(sum.b == 0);
    }
}

TEST_CASE("a frame of an atlas is unrotated, untrimmed and scaled") {
    const std::string frame = R"("frame": {"x": 1, "y": 0, "w": 2, "h": 1}, "rotated": true,
        "spriteSourceSize": {"x": 1, "y": 0}, "sourceSize": {"w": 3, "h": 1})";
    for (const std::string& frames :
         {R"({"bolt": {)" + frame + "}}", R"([{"filename": "bolt", )" + frame + "}]"}) {
        const Imported effect(
            behaviors_file(behavior("textureSingle", R"("texture": "bolt")")),
            {{"images/sheet.json",
              R"({"meta": {"image": "sheet.png", "scale": "0.5"}, "frames": )" + frames + "}"},
             {"images/sheet.png", blocks_png(2, {white, red, white, blue})}});
        CHECK(effect.first(0).size[0] == near(0.06));
        CHECK(pixels_in(effect.folder.path("out/bolt.png")) ==
              std::string("\0\0\0\0\xFF\0\0\xFF\0\0\xFF\xFF", 12));
    }
}

} // namespace
} // namespace mote::test
