#include "bench/benchmarks.hpp"

#include "assets/cache.hpp"
#include "format/files.hpp"
#include "validate/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <random>

namespace mote::bench {
namespace {

std::string repeat_pattern(int count, const char* pattern) {
    std::string all;
    for (int i = 0; i < count; ++i)
        all += fmt::format(fmt::runtime(pattern), i);
    return all;
}

constexpr const char* typical_emitter =
    R"({{"rate": "400 + {0} * 0.01", "lifetime": {{"min": 0.6, "max": 1.2}}, "spread": 15, "forces": ["gravity", "turbulence"],
         "size": {{"curve": [[0, 0.1], [0.3, 0.4], [1, 0]]}}, "render": {{"texture": "../shared.png"}}}},)";

// A temporary folder of generated effects that share one texture.
class TestFolders {
public:
    TestFolders() {
        constexpr int side = 256;
        std::vector<uint8_t> pixels(side * side * 4);
        std::generate(pixels.begin(), pixels.end(),
                      [random = std::mt19937(1)]() mutable { return static_cast<uint8_t>(random()); });
        create_directory(root_);
        write_file(path_text(root_ / "shared.png"), encode_png(side, side, 4, pixels.data()));
    }
    ~TestFolders() {
        std::error_code ignored;
        remove_all(root_, ignored);
    }
    TestFolders(const TestFolders&) = delete;
    TestFolders& operator=(const TestFolders&) = delete;

    std::string make_folder(int files, const std::function<std::string(int)>& effect) {
        const std::filesystem::path folder = root_ / std::to_string(folder_count_++);
        create_directory(folder);
        for (int i = 0; i < files; ++i)
            write_file(path_text(folder / fmt::format("{}.json", i)), effect(i));
        return path_text(folder);
    }

private:
    std::filesystem::path root_ =
        std::filesystem::temp_directory_path() / fmt::format("mote-bench-{}", std::random_device{}());
    int folder_count_ = 0;
};

// Prints one table row. Measures CPU time over all threads, which other processes disturb less than wall
// time. The base folder runs five times before and five times after the tenfold one, so that both see the
// same noise.
void compare_folders(const char* title, const std::string& base, const std::string& tenfold) {
    size_t decodes = 0;
    const auto milliseconds_for = [&](const std::string& folder, int times) {
        const std::clock_t start = std::clock();
        for (int i = 0; i < times; ++i) {
            const auto cache = std::make_shared<AssetCache>();
            const validation::Report report = validation::check_all({folder}, {}, 0, cache);
            const std::string text = as_text(report, false);
            if (report.failed_files() > 0)
                throw std::logic_error(text);
            decodes = std::max(decodes, cache->decodes());
        }
        return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    };
    std::array<std::array<double, 2>, 5> rounds{};
    for (auto& [small, large] : rounds) {
        const double before = milliseconds_for(base, 5);
        large = milliseconds_for(tenfold, 1);
        small = (before + milliseconds_for(base, 5)) / 10;
    }
    std::ranges::sort(rounds, {}, [](const auto& round) { return round[1] / round[0]; });
    const auto [small, large] = rounds[rounds.size() / 2];
    fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} | {} |\n", title, small, large, large / small, decodes);
    std::fflush(stdout);
}

} // namespace

int measure_validation() {
    TestFolders folders;
    fmt::print("| Of | ms | Ten times as many: ms | Ratio | Textures decoded |\n|---|---|---|---|---|\n");
    const auto one_emitter = [](int i) {
        return R"({"emitters": [)" + fmt::format(fmt::runtime(typical_emitter), i) + "]}";
    };
    compare_folders("1,000 files that share a texture", folders.make_folder(1000, one_emitter),
                    folders.make_folder(10'000, one_emitter));

    struct ScalingCase {
        const char *title, *prefix, *item, *suffix;
        int count;
    };
    for (const ScalingCase& scaling : std::initializer_list<ScalingCase>{
             {"100 emitters in a file", R"({"emitters": [)", typical_emitter, "]}", 100},
             {"100 forces", R"({"emitters": [{"rate": 1, "forces": [)",
              R"({{"type": "attractor", "position": {}}},)", "]}]}", 100},
             {"100 keys of a curve", R"({"emitters": [{"rate": 1, "size": {"curve": [)", "[{0}, {0}],",
              "]}}]}", 100},
             {"1,000 bursts", R"({"emitters": [{"bursts": [)", R"({{"time": {}, "count": 1}},)", "]}]}",
              1000},
             {"1,000 parameters",
              R"({"emitters": [{"rate": 1}], "allow": ["unused_parameter"], "parameters": {)",
              R"("p{}": {{"default": 1}},)", "}}", 1000}}) {
        const auto folder = [&](int count) {
            return folders.make_folder(1, [&](int /*file*/) {
                return scaling.prefix + repeat_pattern(count, scaling.item) + scaling.suffix;
            });
        };
        compare_folders(scaling.title, folder(scaling.count), folder(10 * scaling.count));
    }
    return 0;
}

} // namespace mote::bench
