#include "modules/renderers/solid.hpp"

namespace mote {
namespace {

struct Sheet : Solid {
    static void describe(Fields<Sheet>& f) {
        f.title("surface",
                "Joins each burst of a `grid` into a sheet that is lit on both sides. It tears where "
                "a particle has died. A texture spans it, with its top toward -Z.");
        describe_material(f);
        describe_color(f);
        describe_blend(f);
        f.add("sort", &Sheet::sort).help("Only `false`: the cells of a sheet are drawn in the grid's order.");
        describe_alpha_test(f);
    }

    void check(Diagnostics& diagnostics) const {
        Solid::check(diagnostics);
        if (sort == true)
            diagnostics.report(Code::no_effect, location_of("sort"), "a surface is never sorted",
                               R"(Remove "sort". Where it is opaque, the depth test orders it.)");
    }

    void sketch(DrawBuilder& sketch) const override {
        const GridLayout grid_layout = sketch.shape.grid_layout().value_or(GridLayout{0, 0});
        if (grid_layout.columns < 2 || grid_layout.rows < 2)
            sketch.diagnostics.report(Code::conflicting_keys, location,
                                      "a surface needs a grid of at least 2 x 2 points",
                                      R"(Give the emitter "shape": {"type": "grid", "count": [32, 32]}.)");
        else if (!sketch.has_bursts)
            sketch.diagnostics.report(Code::conflicting_keys, location,
                                      "a surface joins the particles of a burst, and this emitter has none",
                                      R"(Add "bursts" with a "count" of one for each point of the grid.)");

        // As the grid places a burst. The half keeps a quotient that a GPU rounds down out of the row before.
        const Float columns = std::max(grid_layout.columns, 1), rows = std::max(grid_layout.rows, 1);
        const Float index = sketch.scope.variable("index")[0], lap = floor((index + 0.5) / columns);
        const Float column = index - lap * columns, row = lap - floor((lap + 0.5) / rows) * rows;
        sketch.write(four(sketch.position));
        sketch.write(coat(sketch));
        for (const Word word : {sketch.id, to_word(column), to_word(row), to_word(indicator(sketch.visible))})
            sketch.record.push_back(word.ref);

        Style& style = sketch.style;
        style.shader = "surface";
        style.settings = {{"columns", static_cast<double>(grid_layout.columns)},
                          {"rows", static_cast<double>(grid_layout.rows)}};
        style.may_be_sorted = false; // The shader finds a particle's neighbours by their order of birth.
    }
};

} // namespace

Variant<Renderer> surface_renderer() { return variant<Renderer, Sheet>(); }

} // namespace mote
