// Fuzzes the reader and the compiler. Files are served from memory, so no input can open one on disk.
#include "compiler/compiler.hpp"
#include "effect/effect.hpp"
#include "format/json.hpp"
#include "fuzz/fuzzing.hpp"

#include <algorithm>
#include <random>

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

namespace mote::fuzz {
namespace {

const std::vector<std::string> edge_values{"0",
                                           "-1",
                                           "1e30",
                                           "1e-30",
                                           "16777216",
                                           "0.5",
                                           "true",
                                           "null",
                                           "[]",
                                           "{}",
                                           "[0, 0, 0]",
                                           "[1, 1]",
                                           "[255, 0, 0, 255]",
                                           R"("#f80")",
                                           R"("")",
                                           R"("1 / life")",
                                           R"("infinite")",
                                           R"("time")",
                                           R"("0")",
                                           R"("heat")",
                                           R"("uv.x")",
                                           R"("texel * scene_gap")",
                                           R"("parent.velocity")",
                                           R"("hits + dt")",
                                           R"-("sample(heat, position.xy)")-",
                                           R"("builtin:cells")",
                                           R"("self.json")",
                                           R"("part.json")",
                                           R"("triangle.obj")",
                                           R"("builtin:torus")",
                                           R"({"min": 0, "max": 1e9})",
                                           R"({"choose": [0, "age"]})",
                                           R"({"curve": [[0, 1], [0, 0]]})"};

template <class List>
const auto& one_of(const List& list, std::minstd_rand& random) {
    return list[random() % list.size()];
}

std::string member_of(const Table& table, std::minstd_rand& random);

std::string value_for(const Field& field, std::minstd_rand& random) {
    std::string value = one_of(edge_values, random);
    if (!field.type.choices.empty())
        value = json_string(one_of(field.type.choices, random));
    if (!field.type.tables.empty()) {
        const Table& inner = *one_of(field.type.tables, random);
        value = '{' + (inner.family.empty() ? "" : "\"type\": " + json_string(inner.name) + ", ") +
                member_of(inner, random) + '}';
    }
    return field.type.count == FieldType::Count::list    ? '[' + value + ']'
           : field.type.count == FieldType::Count::named ? "{\"heat\": " + value + '}'
                                                         : value;
}

std::string member_of(const Table& table, std::minstd_rand& random) {
    if (table.fields.empty())
        return "";
    const Field& field = one_of(table.fields, random);
    return json_string(field.name) + ": " + value_for(field, random) + ',';
}

// Byte mutations rarely leave valid JSON, so this picks an object, guesses its type from its first key, and
// adds a key of that type.
std::string with_member(std::string text, std::minstd_rand& random) {
    static const std::vector<const Table*> tables = nested_tables(table_of<EffectDefinition>());
    const size_t brace = text.rfind('{', random() % (text.size() + 1));
    if (brace == std::string::npos)
        return '{' + member_of(table_of<EffectDefinition>(), random) + '}';
    const size_t opening = text.find('"', brace) + 1;
    const std::string key = text.substr(opening, text.find('"', opening) - opening),
                      context = text.substr(opening, 32);
    std::vector<const Table*> candidates;
    for (const Table* table : tables)
        if (key == "type" ? context.find(table->name) != std::string::npos
                          : std::ranges::count(table->keys(), key) > 0)
            candidates.push_back(table);
    return text.insert(brace + 1,
                       member_of(*one_of(candidates.empty() ? tables : candidates, random), random));
}

} // namespace
} // namespace mote::fuzz

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size, unsigned seed) {
    std::minstd_rand random(seed);
    if (random() % 2 == 0)
        if (const std::string text = mote::fuzz::with_member({data, data + size}, random);
            text.size() <= max_size)
            return static_cast<size_t>(std::copy(text.begin(), text.end(), data) - data);
    return LLVMFuzzerMutate(data, size, max_size);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::map<std::string, std::string> files{
        {"self.json", {data, data + size}},
        {"part.json",
         R"({"parameters": {"heat": {"default": 1, "max": 3}}, "emitters": [{"rate": "heat"}]})"},
        {"triangle.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"}};
    mote::CompileOptions options(size % 2 == 0 ? mote::Purpose::playing : mote::Purpose::editing);
    options.read_file = [&](const std::string& path) {
        const auto file = files.find(path);
        return file != files.end() ? std::optional(file->second) : std::nullopt;
    };
    const mote::Compilation compilation = mote::compile_file("self.json", options);
    mote::fuzz::check_outcome(compilation.program != nullptr, compilation.diagnostics);
    return 0;
}
