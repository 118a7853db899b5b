// Each effect here also has invalid items. They are reported only if the reader reads them, so their absence
// shows that the limit was checked first.
#include "effect/effect.hpp"
#include "format/text.hpp"
#include "support/harness.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

std::string list_of_copies(const std::string& item, size_t count) {
    return '[' + join(std::vector<std::string>(count, item)) + ']';
}

std::string reader_codes(const std::string& effect) {
    Diagnostics diagnostics;
    read_effect(std::make_shared<const Source>("test.json", effect), diagnostics);
    std::vector<std::string> codes;
    for (const SourceDiagnostic& diagnostic : diagnostics.sorted())
        codes.emplace_back(info(diagnostic.code).name);
    return join(codes, " ");
}

TEST_CASE("forces and colliders are counted before they are read") {
    // 1,024 emitters with 128 effect-level forces are exactly at the limit of 131,072.
    const auto shared = [](const char* colliders) {
        return fmt::format(R"({{"seed": -1, "emitters": {}, "forces": {}, "colliders": {}}})",
                           list_of_copies("{}", 1024), list_of_copies(R"("drag")", 128), colliders);
    };
    CHECK(reader_codes(shared("[]")) == "out_of_range");
    CHECK(reader_codes(shared(R"(["plane"])")) == "limit_exceeded");
    CHECK(reader_codes(one_emitter(R"("forces": )" + list_of_copies("0", 131'073))) == "limit_exceeded");
    CHECK(reader_codes(R"({"scene": {"objects": )" + list_of_copies(R"({"collider": 0})", 131'073) + "}}") ==
          "limit_exceeded");
}

TEST_CASE("lights past the limit are not read, and the rest of the file still is") {
    const auto scene = [](size_t count) {
        return fmt::format(
            R"({{"scene": {{"lights": [{}, {{"type": "directional", "x": 1}}], "bloom": -1}}}})",
            join(std::vector<std::string>(count, R"("ambient", "point")")));
    };
    CHECK(reader_codes(scene(7)) == "unknown_key out_of_range");
    CHECK(reader_codes(scene(8)) == "limit_exceeded out_of_range");
}

} // namespace
} // namespace mote::test
