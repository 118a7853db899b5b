#include "modules/renderers/flipbook.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// Each cell is a layer of an array texture, and OpenGL 3.3 and OpenGL ES 3.0 guarantee this many layers.
constexpr int max_cells = 256;

} // namespace

void Flipbook::describe(Fields<Flipbook>& f) {
    f.title("flipbook", "Plays the cells of a texture as frames: from the top left, row by row.");
    f.add("grid", &Flipbook::grid).required().at_least(1).at_most(max_cells).help("Columns and rows.");
    f.add("frames", &Flipbook::frames).at_least(1).help("How many cells are used. By default, all are.");
    f.add("fps", &Flipbook::fps)
        .unit("1/s")
        .at_least(0)
        .help("Frames per second. 0 holds the first frame. By default, the frames are spread over the "
              "lifetime.");
    f.add("frame", &Flipbook::frame)
        .at_least(0)
        .help("The frame to show, counted from 0 and rounded down, for example a curve or `id`. It replaces "
              "`fps`.");
    f.add("random_start", &Flipbook::random_start, "false").help("Starts each particle at a random frame.");
    f.add("loop", &Flipbook::loop)
        .help("Repeats the frames instead of holding the last. It is on by default if `fps` or "
              "`random_start` is given.");
    f.add("blend", &Flipbook::blend, "false").help("Fades from each frame into the next.");
}

void Flipbook::check(Diagnostics& diagnostics) const {
    if (fps && frame)
        diagnostics.report(Code::conflicting_keys, location_of("frame"),
                           R"(a flipbook has "fps" or "frame", not both)",
                           R"(Remove "fps", and multiply "age" by it in "frame".)");
    const int cells = grid[0] * grid[1];
    if (cells > max_cells)
        diagnostics.report(Code::limit_exceeded, location_of("grid"),
                           fmt::format("this grid has {} cells, and the limit is {}", cells, max_cells),
                           R"(Use fewer frames, and "blend": true to smooth the steps between them.)");
    else if (frames > cells)
        diagnostics.report(Code::out_of_range, location_of("frames"),
                           fmt::format("the grid has only {} cells", cells),
                           fmt::format(R"(Make it at most {}, or enlarge "grid".)", cells));
}

void Flipbook::build(DrawBuilder& draw, DrawTexture& texture) const {
    if (const Image* image = texture.image.get();
        image && (image->width < grid[0] || image->height < grid[1]))
        draw.diagnostics.report(Code::out_of_range, location_of("grid"),
                                fmt::format("a texture of {} x {} pixels cannot be cut into this grid",
                                            image->width, image->height),
                                "Give the number of columns and rows of frames, not their size in pixels.");
    texture.cells = grid;

    const Scope& scope = draw.scope;
    const double count = frames.value_or(grid[0] * grid[1]);
    Float played = frame ? scope.eval(frame)
                   : fps ? scope.variable("age")[0] * scope.eval(fps)
                         : scope.variable("life")[0] * count;
    if (random_start)
        played += floor(scope.random(*this, 0) * count);
    const bool loops = loop.value_or(fps || random_start);
    // Adding 0.5 keeps the loop number right on a GPU whose division is slightly low.
    const auto cell = [&](Float number) {
        return loops ? number - floor((number + 0.5) / count) * count : min(number, count - 1);
    };
    // The margin makes every back end show a frame that is due exactly now, despite rounding in the age.
    const Float due = floor(played + 1e-4);
    draw.add<VertexAttribute::frames>(cell(due), cell(due + 1),
                                      blend ? ir::saturate(played - due) : Float(0));
}

} // namespace mote
