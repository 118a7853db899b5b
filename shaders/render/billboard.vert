#version 330 core
// One quad for each particle, built in view space.
#include "draw"
#include "render/particle.glsl"

layout(binding = 0) uniform sampler2DArray image;

out vec2 uv; // It is outside 0 to 1 in the antialiasing margin.
flat out vec4 tint;
flat out float fade, margin, tap_spread; // The last two are in pixels.
flat out float mipmap;                   // The level for a quad in the plane of the screen.
#if HAS_FRAMES
flat out vec3 cells;
#endif
#if IS_LIT || HAS_PIXEL_STAGE
out vec3 position;
flat out mat3 axes; // Right, up and toward the eye, in world space.
#endif
#if HAS_DISTORTION
out vec2 displacement; // Pixels.
#endif

// A smaller billboard is drawn this many pixels wide, and fainter to match, so that it does not flicker as it
// crosses pixel centres. A texture needs two pixels to keep its total brightness, and a plain rectangle one.
#if BLEND_OPAQUE
const float min_pixels = 0.0;
#elif HARD_EDGES
const float min_pixels = 1.0;
#else
const float min_pixels = 2.0;
#endif
const float min_hard_edge_pixels = 3.0;

void main() {
    bool exists = begin_particle();
    vec3 centre = to_view_space(particle_position());
    vec3 right = vec3(1.0, 0.0, 0.0), up = vec3(0.0, 1.0, 0.0);
    vec2 size = particle_size();
#if FACING_VELOCITY
    // In perspective, motion toward the camera also moves a particle away from the centre of the screen.
    vec3 velocity = mat3(view) * particle_up();
    vec2 on_screen = velocity.xy - eye.w * centre.xy * (velocity.z / min(centre.z, -1e-9));
    up = normalize_or(vec3(on_screen, 0.0), up);
    right = vec3(up.y, -up.x, 0.0);
    size.y += length(on_screen) * particle_stretch();
#elif FACING_AXIS
    up = mat3(view) * particle_up();
    right = normalize_or(cross(ray_to(centre), up), right);
#elif FACING_WORLD
    up = mat3(view) * particle_up();
    right = mat3(view) * particle_right();
#endif
    float c = cos(particle_rotation()), s = sin(particle_rotation());
    mat2x3 plane = mat2x3(c * right + s * up, c * up - s * right);

    float pixel = metres_per_pixel(centre);
    vec2 drawn_size = max(size, max(min_pixels * pixel, 1e-20));
    vec2 texels = vec2(textureSize(image, 0).xy), texels_per_pixel = texels * pixel / drawn_size;
    float level = log2(max(texels_per_pixel.x, texels_per_pixel.y)) - 1.0;
    // Two mipmap levels are blended only near the transition, which usually halves the number of texels read.
    mipmap = floor(level) + clamp(4.0 * fract(level) - 1.5, 0.0, 1.0);

    margin = pixel_margin;
#if BLEND_OPAQUE
    margin = 0.0;
#elif HARD_EDGES
    margin = min(size.x, size.y) < min_hard_edge_pixels * pixel ? margin : 0.0;
#elif !FACING_AXIS && !FACING_WORLD && !HAS_ALPHA_POWER
    // The margin costs a third of a small billboard's pixels. A transparent border makes it unnecessary, down to
    // a mipmap level of eight texels.
    margin = has_transparent_border && min(texels.x, texels.y) >= 8.0 * exp2(ceil(mipmap)) ? 0.0 : margin;
#endif
    vec2 corner = quad_corner() * (1.0 + 2.0 * margin * pixel / drawn_size);
    vec3 view_position = centre + plane * (0.5 * corner * drawn_size - particle_pivot() * size);
    gl_Position = exists && min(size.x, size.y) > 0.0 ? projection * vec4(view_position, 1.0) : clipped_vertex;

    uv = 0.5 + vec2(0.5, -0.5) * corner;
    tint = clamp_color(particle_color());
    fade = (size.x / drawn_size.x) * (size.y / drawn_size.y);

    // From two to four pixels wide, no mipmap level matches the pixels, and a single sample would vary by 25%.
    float pixels = min(drawn_size.x, drawn_size.y) / pixel;
    tap_spread = 0.25 * clamp(min(4.0 * (pixels - 2.01), 2.0 * (3.8 - pixels)), 0.0, 1.0);
    tap_spread *= screen_signs().x * screen_signs().y; // The taps' diagonal is the same in every graphics API.
#if HAS_FRAMES
    cells = particle_frames();
#endif
#if IS_LIT || HAS_PIXEL_STAGE
    mat3 to_world = transpose(mat3(view));
    vec3 front = cross(plane[0], plane[1]);
    position = to_world_space(view_position);
    axes = to_world * mat3(plane[0], plane[1], faceforward(front, ray_to(centre), front));
#endif
#if HAS_DISTORTION
    displacement = (plane * corner).xy * screen_signs() * (particle_distortion() / pixel);
#endif
}
