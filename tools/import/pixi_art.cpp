#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::importing::pixi {
namespace {

constexpr size_t most_cells = 256;

// An animation, as cells of the sheet.
struct Reel {
    std::vector<std::pair<int, double>> runs; // A cell, and for how many frames it stays.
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

    // The cell that is shown, for an expression that counts frames.
    Draft cell_at(const std::string& frame) const {
        std::vector<Draft> keys;
        double start = 0;
        for (const auto& [cell, count] : runs) {
            keys.push_back(Draft::list({start, cell}));
            start += count;
        }
        return runs.size() == 1
                   ? Draft(runs[0].first)
                   : Draft::object(
                         {{"curve", Draft::list(keys)}, {"interpolation", "step"}, {"over", frame}});
    }

    Draft played() const {
        const std::string frames = short_number(length()), elapsed = "age * " + short_number(fps);
        return cell_at(fps < 0 ? "life * " + frames
                       : loops ? fmt::format("mod({}, {})", elapsed, frames)
                               : elapsed);
    }
};

struct Cells {
    std::vector<SpriteRef> sprites;

    int location_of(const SpriteRef& sprite) {
        const auto place = static_cast<size_t>(std::ranges::find(sprites, sprite) - sprites.begin());
        if (place == sprites.size())
            sprites.push_back(sprite);
        return static_cast<int>(place);
    }
};

std::vector<Reel> find_reels(const Job& job, const Emitter& source, Cells& cells) {
    std::vector<Reel> reels;
    if (source.animations.empty())
        for (const SpriteRef& sprite : job.textures.unnamed(job.root))
            reels.push_back({{{cells.location_of(sprite), 1}}});

    std::map<std::string, int> by_name;
    for (const Animation& animation : source.animations) {
        Reel& reel = reels.emplace_back(Reel{{}, animation.fps, animation.loops});
        for (const Animation::Frame& frame : animation.frames) {
            const auto [named, is_new] = by_name.try_emplace(frame.texture.text());
            if (is_new && cells.sprites.size() <= most_cells) {
                const SpriteRef found = job.textures.around(frame.texture);
                named->second = cells.location_of(found ? found : job.textures.substitute(frame.texture));
            }
            reel.runs.emplace_back(named->second, frame.count);
        }
    }
    return reels;
}

void choose_frames(const std::vector<Reel>& reels, bool takes_turns, size_t cells, Draft& flipbook) {
    if (reels.size() == 1) {
        const Reel& reel = reels[0];
        if (!reel.is_in_sheet_order(cells))
            flipbook.set("frame", reel.played());
        else if (reel.fps > 0)
            flipbook.set("fps", reel.fps).set("loop", Draft::flag(reel.loops).unless(Draft::flag(true)));
        return;
    }

    Reel stills;
    std::vector<Draft> choices;
    for (const Reel& reel : reels) {
        stills.runs.insert(stills.runs.end(), reel.runs.begin(), reel.runs.end());
        choices.push_back(reel.played());
    }
    const bool is_plain = stills.is_in_sheet_order(cells) && reels.size() == cells;
    if (takes_turns && is_plain)
        flipbook.set("frame", "id").set("loop", Draft::flag(true));
    else if (takes_turns)
        flipbook.set("frame", stills.cell_at(fmt::format("mod(id + 0.5, {})", reels.size())));
    else if (is_plain)
        flipbook.set("fps", 0).set("random_start", Draft::flag(true));
    else
        flipbook.set("frame", Draft::object({{"choose", Draft::list(choices)}}));
}

} // namespace

Draft write_art(const Job& job, const Emitter& source, Translation& out) {
    Cells cells;
    const std::vector<Reel> reels = find_reels(job, source, cells);
    if (cells.sprites.size() > most_cells) {
        job.root.fail(Code::limit_exceeded,
                      fmt::format("uses more than the limit of {} textures", most_cells),
                      "Use fewer frames.");
        return {};
    }
    try {
        out.art = make_art(cells.sprites, job.name);
    } catch (const AssetError& error) {
        job.root.fail(Code::limit_exceeded,
                      fmt::format("needs a sheet of its textures that {}", error.what()),
                      "Use fewer or smaller frames.");
    }
    Draft flipbook = out.art.flipbook;
    if (!flipbook.is_nothing())
        choose_frames(reels, source.takes_turns, cells.sprites.size(), flipbook);
    return flipbook;
}

} // namespace mote::importing::pixi
