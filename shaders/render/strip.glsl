// The vertex shader of a band through a sequence of control points. Each segment between two of them has `pieces`
// quads, which share no vertices, so that each can meet its neighbour in its own way.
#include "render/particle.glsl"

// In metres: the offset from the centre line, the drawn half-width, the true half-width, and a pixel. They are
// divided only in the fragment shader, since their ratios are not linear where the band tapers.
out vec4 across;
out float u;
out vec4 tint;
#if HAS_PIXEL_STAGE
out vec3 position, normal;
out float along;
#endif

// What a control point has besides its position.
struct StripPoint {
    vec4 color;
    vec3 normal;
    float width, u, along;
};

StripPoint mix_points(StripPoint a, StripPoint b, float t) {
    return StripPoint(mix(a.color, b.color, t), mix(a.normal, b.normal, t), mix(a.width, b.width, t), mix(a.u, b.u, t),
                      mix(a.along, b.along, t));
}

// This vertex is at the joint between two pieces that is `joint_offset()` pieces after the control point `joint_control()`.
bool ends_piece() { return (strip_vertex & 2) != 0; }
int joint_control() { return (strip_vertex + 2) / 4 / pieces; }
int joint_offset() { return (strip_vertex + 2) / 4 % pieces; }

// Returns the path's direction at `b`, per metre. Weighting each chord by the other's length suits unevenly spaced
// points, and never overshoots a short segment.
vec3 tangent_at(vec3 a, vec3 b, vec3 c) {
    float before = distance(a, b), after = distance(b, c), total = before + after;
    if (min(before, after) <= 1e-3 * total)
        return (c - a) / max(total, 1e-20);
    return ((b - a) * (after / before) + (c - b) * (before / after)) / total;
}

// A cubic Hermite spline from `b` to `c`. With even spacing, it is the spline of Catmull and Rom (1974).
vec3 spline(vec3 a, vec3 b, vec3 c, vec3 d, float t) {
    float chord = distance(b, c), s = 1.0 - t;
    return mix(b, c, t * t * (3.0 - 2.0 * t)) + (tangent_at(a, b, c) * s - tangent_at(b, c, d) * t) * (chord * t * s);
}

// Returns the offset of this piece's edge at a joint, in half-widths. `incoming` and `outgoing` are perpendicular to
// the two pieces, and as long as those look. A gentle corner is mitred. A sharp one folds over, as a paper band does,
// which leaves neither a spike nor a gap.
vec3 edge_at_joint(vec3 incoming, vec3 outgoing, float half_width, float pixel) {
    vec2 lengths = vec2(length(incoming), length(outgoing));
    // Where points coincide, the outer ones have no direction. Their vertices collapse onto the path and add no area.
    if (min(lengths.x, lengths.y) <= 0.01 * pixel)
        return max(lengths.x, lengths.y) > 0.01 * pixel ? normalize(lengths.x > lengths.y ? incoming : outgoing) : vec3(0.0);
    vec3 mean = 0.5 * (incoming / lengths.x + outgoing / lengths.y), turn = incoming / lengths.x - mean;
    float cosine = length(mean), sine = length(turn); // Of half the angle by which the path turns.
    if (cosine < 0.5)
        return turn * ((ends_piece() ? 1.0 : -1.0) / (sine * sine));
    // A mitre that would reach past a short piece is shortened.
    return mean / cosine * clamp(min(lengths.x, lengths.y) / max(half_width * sine, 1e-20), 1.0, 1.0 / cosine);
}

// `controls` are the five positions around `joint_control()`, in which an end repeats. The outer two matter only if
// the band is smooth.
void write_strip_vertex(bool exists, vec3 controls[5], StripPoint point) {
    vec3 previous = controls[1], centre = controls[2], next = controls[3];
    if (pieces > 1) {
        float each = 1.0 / float(pieces), t = float(joint_offset()) * each;
        previous = joint_offset() == 0 ? spline(controls[0], controls[1], controls[2], controls[3], 1.0 - each)
                                       : spline(controls[1], controls[2], controls[3], controls[4], t - each);
        centre = spline(controls[1], controls[2], controls[3], controls[4], t);
        next = spline(controls[1], controls[2], controls[3], controls[4], t + each);
    }
    vec3 view_position = to_view_space(centre);
    float pixel = metres_per_pixel(view_position);
#if FACING_WORLD
    vec3 back = -normalize_or(mat3(view) * point.normal, vec3(0.0, 0.0, 1.0));
#else
    vec3 back = ray_to(view_position);
#endif

    // A thinner band is drawn one pixel wide, and fainter to match.
    float half_width = 0.5 * max(point.width, pixel);
    float offset = (half_width + pixel_margin * pixel) * float(1 - 2 * (strip_vertex & 1));
    view_position += offset * edge_at_joint(cross(mat3(view) * (centre - previous), back),
                                            cross(mat3(view) * (next - centre), back), half_width, pixel);
    across = vec4(offset, half_width, 0.5 * point.width, pixel);
    u = point.u;
    tint = clamp_color(point.color);
#if HAS_PIXEL_STAGE
    position = to_world_space(view_position);
    normal = -back * mat3(view);
    along = point.along;
#endif
    gl_Position = exists ? projection * vec4(view_position, 1.0) : clipped_vertex;
}

// Reads a control point of the particle that was loaded last. POINT is the argument of its attributes.
StripPoint read_point(int point) {
    StripPoint values = StripPoint(particle_color(POINT), vec3(0.0), particle_size(POINT).x, particle_uv(POINT).x, 0.0);
#if HAS_UP
    values.normal = particle_up(POINT);
#endif
#if HAS_ALONG
    values.along = particle_along(POINT);
#endif
    return values;
}
