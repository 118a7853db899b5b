#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::importing::pixi {
namespace {

constexpr size_t max_cells = 256;

// An animation as a sequence of sprite sheet cells.
struct CellSequence {
    std::vector<std::pair<int, double>> runs; // A cell index and the number of frames that it lasts.
    double fps = 0;
    bool loops = false;

    double length() const {
        double sum = 0;
        for (const auto& run : runs)
            sum += run.second;
        return sum;
    }

    bool is_in_sheet_order(size_t cells) const {
        int next = 0;
        return runs.size() == cells && std::ranges::all_of(runs, [&](const auto& run) {
                   return run.first == next++ && run.second == 1;
               });
    }

    // Returns the cell shown at `frame`, an expression for the frame number.
    JsonValue cell_at(const std::string& frame) const {
        std::vector<JsonValue> keys;
        double start = 0;
        for (const auto& [cell, count] : runs) {
            keys.push_back(JsonValue::list({start, cell}));
            start += count;
        }
        return runs.size() == 1
                   ? JsonValue(runs[0].first)
                   : JsonValue::object(
                         {{"curve", JsonValue::list(keys)}, {"interpolation", "step"}, {"over", frame}});
    }

    JsonValue frame_value() const {
        const std::string frames = format_number(length()), elapsed = "age * " + format_number(fps);
        return cell_at(fps < 0 ? "life * " + frames
                       : loops ? fmt::format("mod({}, {})", elapsed, frames)
                               : elapsed);
    }
};

// The distinct sprites of an emitter, in sheet order.
struct Cells {
    std::vector<SpriteRef> sprites;

    int location_of(const SpriteRef& sprite) {
        const auto index = static_cast<size_t>(std::ranges::find(sprites, sprite) - sprites.begin());
        if (index == sprites.size())
            sprites.push_back(sprite);
        return static_cast<int>(index);
    }
};

std::vector<CellSequence> build_sequences(const ConverterInput& input, const Emitter& source, Cells& cells) {
    std::vector<CellSequence> sequences;
    if (source.animations.empty())
        for (const SpriteRef& sprite : input.textures.default_sprites(input.root))
            sequences.push_back({{{cells.location_of(sprite), 1}}});

    std::map<std::string, int> by_name;
    for (const Animation& animation : source.animations) {
        CellSequence& sequence = sequences.emplace_back(CellSequence{{}, animation.fps, animation.loops});
        for (const Animation::Frame& frame : animation.frames) {
            const auto [named, is_new] = by_name.try_emplace(frame.texture.text());
            if (is_new && cells.sprites.size() <= max_cells) {
                const SpriteRef found = input.textures.find_nearby(frame.texture);
                named->second = cells.location_of(found ? found : input.textures.substitute(frame.texture));
            }
            sequence.runs.emplace_back(named->second, frame.count);
        }
    }
    return sequences;
}

void write_frame_selection(const std::vector<CellSequence>& sequences, bool is_ordered, size_t cells,
                           JsonValue& flipbook) {
    if (sequences.size() == 1) {
        const CellSequence& sequence = sequences[0];
        if (!sequence.is_in_sheet_order(cells))
            flipbook.set("frame", sequence.frame_value());
        else if (sequence.fps > 0)
            flipbook.set("fps", sequence.fps)
                .set("loop", JsonValue::flag(sequence.loops).unless_default(JsonValue::flag(true)));
        return;
    }

    CellSequence all_cells;
    std::vector<JsonValue> choices;
    for (const CellSequence& sequence : sequences) {
        all_cells.runs.insert(all_cells.runs.end(), sequence.runs.begin(), sequence.runs.end());
        choices.push_back(sequence.frame_value());
    }
    const bool is_one_cell_each = all_cells.is_in_sheet_order(cells) && sequences.size() == cells;
    if (is_ordered && is_one_cell_each)
        flipbook.set("frame", "id").set("loop", JsonValue::flag(true));
    else if (is_ordered)
        flipbook.set("frame", all_cells.cell_at(fmt::format("mod(id + 0.5, {})", sequences.size())));
    else if (is_one_cell_each)
        flipbook.set("fps", 0).set("random_start", JsonValue::flag(true));
    else
        flipbook.set("frame", JsonValue::object({{"choose", JsonValue::list(choices)}}));
}

} // namespace

JsonValue write_texture(const ConverterInput& input, const Emitter& source, ConvertedEmitter& out) {
    Cells cells;
    const std::vector<CellSequence> sequences = build_sequences(input, source, cells);
    if (cells.sprites.size() > max_cells) {
        input.root.fail(Code::limit_exceeded,
                        fmt::format("uses more than the limit of {} textures", max_cells),
                        "Use fewer frames.");
        return {};
    }
    try {
        out.texture = make_emitter_texture(cells.sprites, input.name);
    } catch (const AssetError& error) {
        input.root.fail(Code::limit_exceeded, fmt::format("needs a sprite sheet that {}", error.what()),
                        "Use fewer or smaller frames.");
    }
    JsonValue flipbook = out.texture.flipbook;
    if (!flipbook.is_absent())
        write_frame_selection(sequences, source.is_ordered, cells.sprites.size(), flipbook);
    return flipbook;
}

} // namespace mote::importing::pixi
