#include "modules/renderers/solid.hpp"

namespace mote {
namespace {

struct SurfaceRenderer : SolidRenderer {
    static void describe(Fields<SurfaceRenderer>& f) {
        f.title("surface",
                "Joins each burst of a `grid` into a sheet that is lit on both sides. It tears where "
                "a particle has died. A texture spans it, with its top toward -Z.");
        describe_material(f);
        describe_color(f);
        describe_blend(f);
        f.add("sort", &SurfaceRenderer::sort)
            .help("Only `false`: the cells of a sheet are drawn in the grid's order.");
        describe_alpha_test(f);
    }

    void check(Diagnostics& diagnostics) const {
        SolidRenderer::check(diagnostics);
        if (sort == true)
            diagnostics.report(Code::no_effect, location_of("sort"), "a surface is never sorted",
                               R"(Remove "sort". Where it is opaque, the depth test orders it.)");
    }

    void build(DrawBuilder& draw) const override {
        const GridLayout grid_layout = draw.shape.grid_layout().value_or(GridLayout{0, 0});
        if (grid_layout.columns < 2 || grid_layout.rows < 2)
            draw.diagnostics.report(Code::conflicting_keys, location,
                                    "a surface needs a grid of at least 2 x 2 points",
                                    R"(Give the emitter "shape": {"type": "grid", "count": [32, 32]}.)");
        else if (!draw.has_bursts)
            draw.diagnostics.report(Code::conflicting_keys, location,
                                    "a surface joins the particles of a burst, and this emitter has none",
                                    R"(Add "bursts" with a "count" of one for each point of the grid.)");

        // This matches the order in which a grid places a burst. Adding 0.5 keeps the row right on a GPU
        // whose division is slightly low.
        const Float columns = std::max(grid_layout.columns, 2), rows = std::max(grid_layout.rows, 2);
        const Float index = draw.scope.variable("index")[0], rows_before = floor((index + 0.5) / columns);
        const Float column = index - rows_before * columns;
        const Float row = rows_before - floor((rows_before + 0.5) / rows) * rows;
        draw.add<VertexAttribute::position>(draw.position);
        add_material_and_color(draw);
        draw.add<VertexAttribute::uv>(column / (columns - 1), row / (rows - 1));
        // A sheet's group is the id of its first particle. Its last row and column start no cells.
        draw.add<VertexAttribute::links>(draw.id, draw.id - to_word(row * columns + column),
                                         to_word(indicator(column < columns - 1 && row < rows - 1)),
                                         to_word(indicator(draw.visible)));

        const auto next_row = static_cast<uint32_t>(grid_layout.columns);
        draw.state.name = "surface";
        draw.state.primitive = Primitive::surface;
        draw.state.corner_offsets = {0, next_row, 1, next_row + 1};
    }
};

} // namespace

Variant<Renderer> surface_renderer() { return variant<Renderer, SurfaceRenderer>(); }

} // namespace mote
