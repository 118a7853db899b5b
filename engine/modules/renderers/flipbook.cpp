#include "modules/renderers/flipbook.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// Each cell is a layer of an array texture, and OpenGL 3.3 promises this many.
constexpr int most_cells = 256;

} // namespace

void Flipbook::describe(Fields<Flipbook>& f) {
    f.title("flipbook", "Plays the cells of a texture as frames: from the top left, row by row.");
    f.add("grid", &Flipbook::grid).required().at_least(1).at_most(most_cells).help("Columns and rows.");
    f.add("frames", &Flipbook::frames).at_least(1).help("How many cells are used; left out, all of them.");
    f.add("fps", &Flipbook::fps)
        .unit("1/s")
        .at_least(0)
        .help("Frames per second of age; 0 holds the first. Left out, the frames are spread over the life.");
    f.add("frame", &Flipbook::frame)
        .at_least(0)
        .help("In place of `fps`: the frame to show, from 0 and rounded down, such as a curve or `id`.");
    f.add("random_start", &Flipbook::random_start, "false").help("Starts each particle at any frame.");
    f.add("loop", &Flipbook::loop)
        .help(
            "Goes from the last frame to the first, rather than holding it. Left out, it does with `fps` or "
            "`random_start`.");
    f.add("blend", &Flipbook::blend, "false").help("Fades from each frame into the next.");
}

void Flipbook::check(Diagnostics& diagnostics) const {
    if (fps && frame)
        diagnostics.report(Code::conflicting_keys, location_of("frame"),
                           R"(a flipbook has "fps" or "frame", not both)",
                           R"(Remove "fps", and multiply "age" by it in "frame".)");
    const int cells = grid[0] * grid[1];
    if (cells > most_cells)
        diagnostics.report(Code::limit_exceeded, location_of("grid"),
                           fmt::format("this grid has {} cells, and the limit is {}", cells, most_cells),
                           R"(Use fewer frames, and "blend": true to smooth the steps between them.)");
    else if (frames > cells)
        diagnostics.report(Code::out_of_range, location_of("frames"),
                           fmt::format("the grid has only {} cells", cells),
                           fmt::format(R"(Make it at most {}, or enlarge "grid".)", cells));
}

void Flipbook::sketch(DrawBuilder& sketch) const {
    Style& style = sketch.style;
    if (style.texture && (style.texture->width < grid[0] || style.texture->height < grid[1]))
        sketch.diagnostics.report(Code::out_of_range, location_of("grid"),
                                  fmt::format("a texture of {} x {} pixels cannot be cut into this grid",
                                              style.texture->width, style.texture->height),
                                  "Give the number of columns and rows of frames, not their size in pixels.");
    style.cells = grid;
    style.features.push_back("FLIPBOOK");
    if (blend)
        style.features.push_back("BLEND_FRAMES");

    const Scope& scope = sketch.scope;
    const double count = frames.value_or(grid[0] * grid[1]);
    Float played = frame ? scope.eval(frame)
                   : fps ? scope.variable("age")[0] * scope.eval(fps)
                         : scope.variable("life")[0] * count;
    if (random_start)
        played += floor(scope.random(*this, 0) * count);
    const bool loops = loop.value_or(fps || random_start);
    // The half keeps a quotient that a GPU rounds down from landing in the lap before.
    const auto cell = [&](Float number) {
        return loops ? number - floor((number + 0.5) / count) * count : min(number, count - 1);
    };
    // A frame that is due exactly now is shown on every back end, however the age was rounded.
    const Float due = floor(played + 1e-4);
    sketch.write("frames", {cell(due), cell(due + 1), ir::saturate(played - due), 0});
}

} // namespace mote
