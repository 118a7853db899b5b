#include "assets/samples.hpp"
#include "format/text.hpp"
#include "modules/renderers/draw_state.hpp"

#include <thread>

namespace mote::test {
namespace {

const std::string red_png = one_pixel_png({255, 0, 0, 255}), blue_png = one_pixel_png({0, 0, 255, 255});
const std::string textured_triangle =
    "mtllib paint.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";

std::string textured(const std::string& name) {
    return one_emitter(R"("rate": 1, "render": {"texture": ")" + name + "\"}");
}
const std::string drawn_as_triangle =
    one_emitter(R"("rate": 1, "render": {"type": "mesh", "file": "art/t.obj"})");

const DrawState& draw_state_of(const Compilation& compilation) {
    if (!compilation.program)
        throw std::runtime_error(to_text(compilation.diagnostics.at(0)));
    return *compilation.program->emitters.at(0).draws.at(0).state;
}

CompileOptions with_cache(size_t max_bytes = 1 << 20) {
    CompileOptions options;
    options.cache = std::make_shared<AssetCache>(max_bytes);
    return options;
}

// A file system's clock may not tick between two writes.
void write_later(const TemporaryFolder& folder, const std::string& name, const std::string& bytes) {
    const auto before = std::filesystem::last_write_time(folder.path(name));
    std::filesystem::last_write_time(folder.write(name, bytes), before + std::chrono::seconds(1));
}

TEST_CASE("a path must match the file's letter case, and a misspelt path gets a suggestion") {
    const TemporaryFolder folder;
    folder.write("Art/Smoke.png", red_png);
    folder.write("Art/Дым.png", red_png);
    folder.write("campfire.json", "{}");
    const std::vector<std::array<const char*, 3>> cases{
        {"Art/smoke.PNG", "wrong_case", R"(Did you mean "Art/Smoke.png"?)"},
        {R"(art\\Smoke.png)", "wrong_case", R"(Did you mean "Art/Smoke.png"?)"},
        {"Art/дым.png", "wrong_case", R"(Did you mean "Art/Дым.png"?)"},
        {"Art/Smoek.png", "missing_asset", R"(Did you mean "Art/Smoke.png"?)"},
        {"Arts/Smoke", "missing_asset", R"(Did you mean "Art/Smoke.png"?)"},
        {"campfire.png", "missing_asset", "Paths are relative"},
        {R"(C:\\Art\\Smoke.png)", "missing_asset", "The path is absolute."}};
    for (const auto& example : cases) {
        const auto found = compile_text(textured(example[0]), folder.path("e.json")).diagnostics;
        REQUIRE(found.size() == 1);
        CHECK(info(found[0].code).name == std::string(example[1]));
        CHECK_MESSAGE(found[0].help.starts_with(example[2]), found[0].help);
    }
    CHECK(codes_of(R"({"effects": [{"file": "Campfire.json"}]})", folder.path("e.json")) == "wrong_case");

    folder.write("art/t.obj", textured_triangle);
    folder.write("art/Paint.mtl", "newmtl m\n");
    CHECK(codes_of(drawn_as_triangle, folder.path("e.json")) == "wrong_case");
}

TEST_CASE("paths load with spaces, in any script, and in any Unicode normalisation") {
    const TemporaryFolder folder;
    folder.write("my art/火 🔥.png", red_png);
    folder.write("fume\u0301e/\u00E9.png", red_png);
    for (const char* name : {R"(my art\\火 🔥.png)", "fum\u00E9e/e\u0301.png", "fume\u0301e/\u00E9.png",
                             "./my art/../fum\u00E9e/\u00E9.png"})
        CHECK_MESSAGE(codes_of(textured(name), folder.path("e.json")).empty(), std::string(name));
}

TEST_CASE("an absolute path loads, with a warning") {
    const TemporaryFolder folder;
    CHECK(codes_of(textured(folder.write("a.png", red_png))) == "absolute_path");
    CHECK(codes_of(R"({"effects": [{"file": ")" + folder.write("a.json", "{}") + "\"}]}") == "absolute_path");
}

TEST_CASE("threads that share a cache decode a texture once, under any of its names") {
    const TemporaryFolder folder;
    folder.write("art/a.png", red_png);
    const CompileOptions options = with_cache();
    std::array<Compilation, 8> results;
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (size_t i = 0; i < results.size(); ++i)
        threads.emplace_back([&, i] {
            results[i] = compile_text(textured(i % 2 == 0 ? "art/a.png" : "art/../art/a.png"),
                                      folder.path("e.json"), options);
        });
    for (std::thread& thread : threads)
        thread.join();
    CHECK(options.cache->decodes() == 1);
    for (const Compilation& result : results)
        CHECK(draw_state_of(result).texture.value().image == draw_state_of(results[0]).texture.value().image);
}

TEST_CASE("the cache notices a change to a file or to one of its dependencies") {
    const TemporaryFolder folder;
    folder.write("art/t.obj", textured_triangle);
    folder.write("art/paint.mtl", "newmtl m\nKd 1 1 1\nmap_Kd a.png\n");
    folder.write("art/a.png", red_png);
    const CompileOptions options = with_cache();
    const auto compile = [&] { return compile_text(drawn_as_triangle, folder.path("e.json"), options); };
    const Compilation first = compile(), again = compile();
    CHECK(options.cache->decodes() == 1);
    CHECK(again.files == first.files);
    CHECK(again.files.size() == 4);

    REQUIRE(blue_png.size() == red_png.size());
    write_later(folder, "art/a.png", blue_png);
    CHECK(texel(*draw_state_of(compile()).mesh->parts.at(0).texture, 0, 0).b == 1);

    write_later(folder, "art/t.obj", "not a mesh");
    CHECK(compile().diagnostics.at(0).code == Code::bad_asset);
    CHECK(compile().diagnostics.at(0).code == Code::bad_asset);
    CHECK(options.cache->decodes() == 3);
}

TEST_CASE("a full cache evicts only assets that no program references") {
    const TemporaryFolder folder;
    const CompileOptions options = with_cache(0);
    for (const char* name : {"held.png", "a.png", "b.png"})
        folder.write(name, red_png);
    const auto compile = [&](const char* name) {
        return compile_text(textured(name), folder.path("e.json"), options);
    };
    const Compilation held = compile("held.png");
    for (const char* name : {"a.png", "b.png", "held.png", "a.png"})
        compile(name);
    CHECK(options.cache->decodes() == 4);
}

TEST_CASE("with a host's reader, every file comes from it and none from the disk") {
    std::map<std::string, std::string> pack{
        {"pack/top.json", R"({"effects": [{"file": "..\\pack\\.\\parts\\p.json"}]})"},
        {"pack/parts/p.json", drawn_as_triangle},
        {"pack/parts/art/t.obj", textured_triangle},
        {"pack/parts/art/paint.mtl", "newmtl m\nKd 1 1 1\nmap_Kd ../../a.png\n"},
        {"pack/a.png", red_png}};
    CompileOptions options = with_cache();
    options.read_file = [&](const std::string& path) {
        return pack.contains(path) ? std::optional(pack.at(path)) : std::nullopt;
    };
    CHECK(texel(*draw_state_of(compile_file("pack/top.json", options)).mesh->parts.at(0).texture, 0, 0).r ==
          1);
    CHECK(compile_file("pack/top.json", options).files.size() == pack.size());
    CHECK(options.cache->decodes() == 1);
    pack["pack/a.png"] = blue_png;
    CHECK(texel(*draw_state_of(compile_file("pack/top.json", options)).mesh->parts.at(0).texture, 0, 0).b ==
          1);

    const TemporaryFolder folder;
    const std::string on_disk = folder.write("e.json", textured("a.png"));
    folder.write("a.png", red_png);
    const auto first_code = [](const Compilation& compilation) { return compilation.diagnostics.at(0).code; };
    CHECK(first_code(compile_file(on_disk, options)) == Code::unreadable_file);
    CHECK(first_code(compile_text(textured("a.png"), on_disk, options)) == Code::missing_asset);

    pack["pack/parts/p.json"] = R"({"effects": [{"file": "../top.json"}]})";
    CHECK(first_code(compile_file("pack/top.json", options)) == Code::nesting_cycle);
    pack["pack/parts/p.json"].resize(limits::effect_file_bytes + 1, ' ');
    CHECK(first_code(compile_file("pack/top.json", options)) == Code::limit_exceeded);
}

TEST_CASE("a PNG that inflates far past its pixels is refused, as is a Git LFS pointer") {
    constexpr int side = 1024;
    std::string bomb = encode_png(side, side, 4, std::vector<uint8_t>(side * side * 4).data());
    bomb.replace(16, 8, red_png.substr(16, 8)); // Its header now says 1 x 1.
    AssetFolder files;
    files.write("a.png", bomb);
    CHECK(!files.texture("a.png"));
    CHECK(files.message_contains("decompresses to far more"));

    files.write("a.png", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n");
    CHECK(!files.texture("a.png"));
    CHECK(files.message_contains("Git LFS"));
}

} // namespace
} // namespace mote::test
