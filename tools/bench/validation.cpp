#include "bench/validation.hpp"

#include "assets/cache.hpp"
#include "format/files.hpp"
#include "validate/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <random>

namespace mote::bench {
namespace {

std::string numbered(int count, const char* pattern) {
    std::string all;
    for (int i = 0; i < count; ++i)
        all += fmt::format(fmt::runtime(pattern), i);
    return all;
}

constexpr const char* usual_emitter =
    R"({{"rate": "400 + {0} * 0.01", "lifetime": {{"min": 0.6, "max": 1.2}}, "spread": 15, "forces": ["gravity", "turbulence"],
         "size": {{"curve": [[0, 0.1], [0.3, 0.4], [1, 0]]}}, "render": {{"texture": "../shared.png"}}}},)";

class Workbench {
public:
    Workbench() {
        constexpr int side = 256;
        std::vector<uint8_t> pixels(side * side * 4);
        std::generate(pixels.begin(), pixels.end(),
                      [random = std::mt19937(1)]() mutable { return static_cast<uint8_t>(random()); });
        create_directory(root_);
        write_file(path_text(root_ / "shared.png"), encode_png(side, side, 4, pixels.data()));
    }
    ~Workbench() {
        std::error_code ignored;
        remove_all(root_, ignored);
    }
    Workbench(const Workbench&) = delete;
    Workbench& operator=(const Workbench&) = delete;

    std::string folder_of(int files, const std::function<std::string(int)>& effect) {
        const std::filesystem::path folder = root_ / std::to_string(folders_++);
        create_directory(folder);
        for (int i = 0; i < files; ++i)
            write_file(path_text(folder / fmt::format("{}.json", i)), effect(i));
        return path_text(folder);
    }

private:
    std::filesystem::path root_ =
        std::filesystem::temp_directory_path() / fmt::format("mote-bench-{}", std::random_device{}());
    int folders_ = 0;
};

// The time is the processor's, over all threads, which other programs disturb less than the clock's. The
// usual folder runs five times before the tenfold one and five times after, so that both meet as much noise.
void compare_folders(const char* title, const std::string& usual, const std::string& tenfold,
                     const char* goal) {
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
        const double before = milliseconds_for(usual, 5);
        large = milliseconds_for(tenfold, 1);
        small = (before + milliseconds_for(usual, 5)) / 10;
    }
    std::ranges::sort(rounds, {}, [](const auto& round) { return round[1] / round[0]; });
    const auto [small, large] = rounds[rounds.size() / 2];
    fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} | {} | {} |\n", title, small, large, large / small, goal,
               decodes);
    std::fflush(stdout);
}

} // namespace

int measure_validation() {
    Workbench bench;
    fmt::print(
        "| Of | ms | Ten times as many: ms | Ratio | Goal | Textures decoded |\n|---|---|---|---|---|---|\n");
    const auto one_emitter = [](int i) {
        return R"({"emitters": [)" + fmt::format(fmt::runtime(usual_emitter), i) + "]}";
    };
    compare_folders("1,000 files that share a texture", bench.folder_of(1000, one_emitter),
                    bench.folder_of(10'000, one_emitter), "at most 11");

    struct Growth {
        const char *title, *opening, *item, *closing;
        int count;
    };
    for (const Growth& growth : std::initializer_list<Growth>{
             {"100 emitters in a file", R"({"emitters": [)", usual_emitter, "]}", 100},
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
            return bench.folder_of(1, [&](int /*file*/) {
                return growth.opening + numbered(count, growth.item) + growth.closing;
            });
        };
        compare_folders(growth.title, folder(growth.count), folder(10 * growth.count), "about 10");
    }
    return 0;
}

} // namespace mote::bench
