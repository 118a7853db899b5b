#include "modules/renderers/shared_fields.hpp"
#include "modules/renderers/sketch.hpp"

namespace mote {
namespace {

struct Trail : Renderer {
    double duration = 0, tiles = 1, feather = 0;
    int segments = 0;

    static void describe(Fields<Trail>& f) {
        f.title("trail",
                "A ribbon along the path that each particle has taken. It goes when the particle does.");
        f.add("duration", &Trail::duration, "0.5")
            .unit("s")
            .above(0)
            .at_most(3600)
            .help("How far back it reaches, though never to before the particle's birth.");
        f.add("segments", &Trail::segments, "12")
            .at_least(1)
            .at_most(64)
            .help("About how many straight pieces it has. Each stores 12 bytes for each particle.");
        f.add("width", &Trail::scale, "1")
            .at_least(0)
            .help(
                "Multiplies the particle's width. A curve runs over `along`: 0 at the head, 1 at the tail.");
        f.add("color", &Trail::color, R"("#ffffff")")
            .help("Multiplies the particle's colour. A curve runs over `along`.");
        describe_texture(f, R"("builtin:square")");
        f.add("tiles", &Trail::tiles, "1")
            .above(0)
            .help("How many times the texture repeats, with its left edge toward the head.");
        f.add("feather", &Trail::feather, "0")
            .at_least(0)
            .at_most(1)
            .help("The share of the width over which it fades toward its two edges.");
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    // A record holds each waypoint's position, width and colour, and then how far along each one is.
    void sketch(DrawBuilder& sketch) const override {
        const std::vector<Waypoint> path = sketch.path(duration, segments);
        for (const Waypoint& waypoint : path) {
            Scope scope = sketch.scope;
            scope.define("along", waypoint.along);
            scope.with_curves_over("along");
            const Float width = sketch.size[0] * scope.eval(scale);
            sketch.reach = max(sketch.reach, length(waypoint.position - sketch.position) + width);
            sketch.write(four(waypoint.position, width));
            sketch.write(sketch.color_for(*this, scope));
        }
        const auto along = [&](size_t i) { return i < path.size() ? path[i].along : Float(0); };
        for (size_t i = 0; i < path.size(); i += 4)
            sketch.write({along(i), along(i + 1), along(i + 2), along(i + 3)});

        Style& style = sketch.style;
        style.shader = "trail";
        style.strip_vertices = 2 * static_cast<int>(path.size());
        style.settings = {
            {"waypoints", static_cast<double>(path.size())}, {"tiles", tiles}, {"feather", feather}};
        sketch.load_texture(*this);
    }
};

} // namespace

Variant<Renderer> trail_renderer() { return variant<Renderer, Trail>(); }

} // namespace mote
