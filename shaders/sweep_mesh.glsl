// The op `sweep` for a mesh: see engine/ir/sweep.hpp, and engine/assets/mesh_bvh.hpp for the table.
// This file is both GLSL and, with glm, C++. It needs `float read_table(uint index)`.

vec3 table_vector(uint index) { return vec3(read_table(index), read_table(index + 1u), read_table(index + 2u)); }

// The hits below are a normal and a fraction. This one is later than any other.
vec4 no_hit() { return vec4(0.0f, 0.0f, 0.0f, 2.0f); }
vec4 earlier_hit(vec4 a, vec4 b) { return b.w < a.w ? b : a; }

// Narrows a range of fractions to those at which the path is inside an edge, or at most `tolerance` outside it.
vec2 clip_to_edge(vec2 range, vec3 offset, vec3 path, vec3 edge, vec3 normal, float tolerance) {
    vec3 inward = cross(normal, edge);
    float inside = dot(offset, inward) + tolerance * length(edge), rate = dot(path, inward);
    if (rate == 0.0f)
        return inside >= 0.0f ? range : vec2(1.0f, 0.0f);
    return rate > 0.0f ? vec2(max(range.x, -inside / rate), range.y) : vec2(range.x, min(range.y, -inside / rate));
}

// Clips the path to the prism between the triangle and its offset by the radius (Cyrus and Beck 1978). Neighbouring
// prisms overlap by the tolerance, so a path that crosses the surface always meets one.
vec4 sweep_face(vec3 from, vec3 path, float radius, float tolerance, vec3 a, vec3 b, vec3 c, vec3 normal) {
    vec3 facing = dot(from - a, normal) < 0.0f ? -normal : normal;
    float height = dot(from - a, facing), closing = -dot(path, facing);
    if (closing <= 0.0f || height - closing >= radius)
        return no_hit();
    vec2 range = vec2(max((height - radius) / closing, 0.0f), min((height + tolerance) / closing, 1.0f));
    range = clip_to_edge(range, from - a, path, b - a, normal, tolerance);
    range = clip_to_edge(range, from - b, path, c - b, normal, tolerance);
    range = clip_to_edge(range, from - c, path, a - c, normal, tolerance);
    return range.x > range.y ? no_hit() : vec4(facing, range.x > 0.0f ? range.x : height - radius);
}

// Meets a sphere around zero. Solving from the closest point keeps long paths precise (Haines et al. 2019).
vec4 sweep_point(vec3 from, vec3 path, float radius) {
    float squared = max(dot(path, path), 1e-30f), closest = -dot(from, path) / squared;
    vec3 miss = from + path * closest;
    float discriminant = radius * radius - dot(miss, miss);
    if (closest <= 0.0f || discriminant <= 0.0f)
        return no_hit();
    float fraction = closest - sqrt(discriminant / squared);
    if (fraction > 1.0f)
        return no_hit();
    vec3 offset = from + path * max(fraction, 0.0f);
    return vec4(offset / max(length(offset), 1e-30f), fraction > 0.0f ? fraction : min(length(from) - radius, 0.0f));
}

// Meets the cylinder around an edge from zero, or the sphere at its start.
vec4 sweep_edge(vec3 from, vec3 path, float radius, vec3 edge) {
    vec3 per_length = edge / max(dot(edge, edge), 1e-30f);
    float along = dot(from, per_length), rate = dot(path, per_length);
    vec4 hit = sweep_point(from - edge * along, path - edge * rate, radius);
    along += rate * max(hit.w, 0.0f);
    return earlier_hit(along >= 0.0f && along <= 1.0f ? hit : no_hit(), sweep_point(from, path, radius));
}

vec4 sweep_triangle(uint first, vec3 from, vec3 path, float radius, float tolerance) {
    vec3 a = table_vector(first), b = table_vector(first + 3u), c = table_vector(first + 6u);
    vec4 hit = sweep_face(from, path, radius, tolerance, a, b, c, table_vector(first + 9u));
    // Rounding would decide the normals of a thinner cylinder.
    if (radius > 32.0f * tolerance) {
        hit = earlier_hit(hit, sweep_edge(from - a, path, radius, b - a));
        hit = earlier_hit(hit, sweep_edge(from - b, path, radius, c - b));
        hit = earlier_hit(hit, sweep_edge(from - c, path, radius, a - c));
    }
    return hit;
}

vec4 sweep_mesh(vec4 start, vec4 motion, uint mesh) {
    vec3 from = vec3(start), path = vec3(motion);
    float radius = start.w, tolerance = motion.w, reach = radius + 2.0f * tolerance;
    // The comparison is false for NaN.
    bool is_needed = radius >= 0.0f && dot(from, from) + dot(path, path) < 1e30f;
    uint nodes = is_needed ? uint(read_table(mesh)) : 0u, triangles = mesh + 1u + 8u * nodes;
    vec3 per_length = (2.0f * step(vec3(0.0f), path) - 1.0f) / max(abs(path), vec3(1e-20f));
    vec4 hit = no_hit();
    for (uint node = 0u; node < nodes;) {
        uint first = mesh + 1u + 8u * node, link = uint(read_table(first + 6u)), count = uint(read_table(first + 7u));
        vec3 low = (table_vector(first) - from - reach) * per_length, high = (table_vector(first + 3u) - from + reach) * per_length;
        vec3 entries = min(low, high), exits = max(low, high);
        bool meets_box = max(max(entries.x, entries.y), max(entries.z, 0.0f)) <=
                         min(min(exits.x, exits.y), min(exits.z, clamp(hit.w, 0.0f, 1.0f)));
        node = meets_box || count > 0u ? node + 1u : link;
        for (uint i = 0u; meets_box && i < count; ++i)
            hit = earlier_hit(hit, sweep_triangle(triangles + 12u * (link + i), from, path, radius, tolerance));
    }
    return hit.w > 1.0f ? vec4(0.0f) : hit;
}
