// "Did you mean" suggestions for misspelt words and for other tools' terms.
#include "format/text.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <map>
#include <numeric>

namespace mote {
namespace {

constexpr size_t max_word_bytes = 64;

// Converts to lower case and removes separators, so that `lifeTime` and `life-time` match `lifetime`.
std::string fold(std::string_view word) {
    std::string folded = lower_case(std::string(word));
    std::erase_if(folded, [](char c) { return c == '_' || c == '-' || c == ' '; });
    return folded;
}

// Computes the optimal string alignment distance, a restricted Damerau-Levenshtein distance: the number of
// insertions, deletions, substitutions and adjacent transpositions. It is the Wagner-Fischer algorithm (1974)
// with a transposition case, and keeps only the last three rows.
size_t edit_distance(const std::string& a, const std::string& b) {
    assert(a.size() <= max_word_bytes && b.size() <= max_word_bytes);
    std::array<std::array<uint8_t, max_word_bytes + 1>, 3> rows{};
    std::iota(rows[0].begin(), rows[0].end(), 0);
    for (size_t i = 1; i <= a.size(); ++i) {
        auto& row = rows[i % 3];
        const auto &previous = rows[(i + 2) % 3], &older = rows[(i + 1) % 3];
        row[0] = static_cast<uint8_t>(i);
        for (size_t j = 1; j <= b.size(); ++j) {
            int cost =
                std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost = std::min(cost, older[j - 2] + 1);
            row[j] = static_cast<uint8_t>(cost);
        }
    }
    return rows[a.size() % 3][b.size()];
}

const std::multimap<std::string_view, const char*>& canonical_words_by_alias() {
    static const auto index = [] {
        std::multimap<std::string_view, const char*> words;
        for (const Synonyms& entry : all_synonyms()) {
            const std::string_view list = entry.aliases;
            for (size_t begin = 0, end = 0; begin < list.size(); begin = end + 1) {
                end = std::min(list.find(' ', begin), list.size());
                words.emplace(list.substr(begin, end - begin), entry.canonical);
            }
        }
        return words;
    }();
    return index;
}

} // namespace

std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates) {
    if (word.size() > max_word_bytes)
        return {};
    const std::string folded = fold(word);
    std::optional<std::string> best;
    size_t best_distance = folded.size() / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > max_word_bytes)
            continue;
        const size_t distance = edit_distance(folded, fold(candidate));
        if (distance < best_distance) {
            best = candidate;
            best_distance = distance;
        }
    }
    return best;
}

std::optional<std::string> synonym_of(std::string_view word, const std::vector<std::string>& candidates) {
    if (word.size() > max_word_bytes)
        return {};
    const std::string folded = fold(word);
    for (const std::string& candidate : candidates)
        if (candidate.size() <= max_word_bytes && fold(candidate) == folded)
            return candidate;
    for (auto [entry, end] = canonical_words_by_alias().equal_range(folded); entry != end; ++entry)
        if (std::find(candidates.begin(), candidates.end(), entry->second) != candidates.end())
            return entry->second;
    return {};
}

std::optional<std::string> best_match(std::string_view word, const std::vector<std::string>& candidates) {
    const auto synonym = synonym_of(word, candidates);
    return synonym ? synonym : closest_word(word, candidates);
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
    if (const auto likely = best_match(word, candidates))
        return "Did you mean " + in_quotes(*likely) + "?";
    if (candidates.empty())
        return "There are no valid options here. Remove the name.";
    constexpr size_t max_listed = 48;
    std::vector<std::string> listed;
    for (size_t i = 0; i < std::min(candidates.size(), max_listed); ++i)
        listed.push_back(printable(candidates[i].substr(0, max_word_bytes)));
    return "Use one of: " + join(listed) + (candidates.size() > max_listed ? ", ..." : ".");
}

std::span<const Synonyms> all_synonyms() {
    // If two entries share an alias and both are candidates, the earlier entry is suggested.
    static constexpr auto table = std::to_array<Synonyms>({
        {"emitters", "systems particlesystems particles layers"},
        {"parameters", "params properties variables uniforms"},
        {"effects", "children includes subeffects"},
        {"steps_per_second", "fps framerate fixedfps tickrate timestep"},
        {"prewarm", "preprocess warmup warmuptime presimulate"},
        {"seed", "randomseed"},
        {"description", "comment comments note notes"},
        {"default", "value initial"},
        {"capacity", "maxparticles maxcount maxparticlecount amount quota poolsize totalparticles"},
        {"rate",
         "emissionrate emitrate spawnrate birthrate rateovertime particlespersecond emission frequency"},
        {"rate_over_distance", "spawnperunit"},
        {"lifetime", "life lifespan startlifetime particlelifespan particlelifetime timetolive ttl maxage"},
        {"duration", "emitterlifetime emitterlife"},
        {"start", "delay startdelay starttime"},
        {"loop", "looping looped repeat"},
        {"speed", "startspeed initialspeed initialvelocity"},
        {"velocity", "startvelocity vel speed direction"},
        {"spread", "angle coneangle anglevariance"},
        {"position", "pos location origin center centre translation sourceposition"},
        {"orientation", "rotation euler eulerangles"},
        {"space", "simulationspace localcoords localspace"},
        {"shape", "emissionshape emittershape spawntype emittertype"},
        {"size", "scale startsize startparticlesize particlesize extents dimensions"},
        {"color", "colour tint startcolor startcolour coloroverlifetime colorramp gradient alpha opacity"},
        {"rotation", "startrotation rotationstart roll"},
        {"spin", "angularvelocity rotationspeed rotationoverlifetime"},
        {"forces", "affectors modifiers behaviors behaviours"},
        {"colliders", "collision collisions obstacles"},
        {"events", "subemitters triggers"},
        {"render", "renderer renderers draw"},
        {"count", "amount number particles quantity"},
        {"repeat", "cycles cyclecount"},
        {"interval", "repeatinterval period"},
        {"texture", "image sprite map texturefilename"},
        {"blend", "blendmode blending"},
        {"flipbook", "spritesheet texturesheetanimation atlas"},
        {"order", "sortingorder zindex zorder layer"},
        {"file", "path src source filename model"},
        {"strength", "force power magnitude intensity amplitude speed"},
        {"radius", "size"},
        {"emitter", "emit spawn target"},
        {"acceleration", "gravity force"},
        {"restitution", "bounce bounciness elasticity"},
        {"type", "kind class"},
        {"fov", "fieldofview"},
        {"target", "lookat"},
        {"min", "minimum from low"},
        {"max", "maximum to high"},
        {"curve", "keys keyframes gradient"},
        {"choose", "choice choices oneof"},
        {"additive", "add lighter"},
        {"alpha", "normal mix transparent translucent"},
        {"billboard", "sprite quad"},
        {"trail", "ribbon"},
        {"disc", "circle disk"},
        {"box", "cube rect rectangle"},
        {"ring", "torus donut"},
        {"turbulence", "noise curl curlnoise"},
        {"drag", "damping friction airresistance"},
        {"attractor", "attract magnet pointgravity"},
        {"flock", "boids"},
        {"birth", "spawn"},
        {"death", "die"},
        {"collision", "hit"},
        {"mix", "lerp"},
        {"fract", "frac"},
        {"mod", "fmod"},
        {"inversesqrt", "rsqrt"},
        {"saturate", "clamp01"},
        {"length", "magnitude len"},
        {"random", "rand"},
        {"log", "ln"},
        {"vec2", "float2"},
        {"vec3", "float3 rgb"},
        {"vec4", "float4 rgba"},
        {"time", "t itime"},
        {"life", "normalizedage"},
        {"infinite", "infinity inf forever"},
    });
    return table;
}

} // namespace mote
