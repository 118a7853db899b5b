#version 330 core
// One quad for each particle, laid out as seen from the camera and sized in metres.
#include "defines"
#include "render/particle.glsl"

// The record has position_and_rotation, color and size_and_pivot, and may have:
//   heading     Where the top points; for a velocity, then the seconds of stretch.
//   side        Where the right side points.
//   frames      A cell, the next, and the share of the next.
//   distortion  Metres.

uniform sampler2DArray image;
uniform bool has_clear_rims;

out vec2 uv; // Past 0 and 1 in the margin.
flat out vec4 tint;
flat out float fade, margin, tap_spread; // The last two in pixels.
flat out float mipmap;                   // For one that lies in the plane of the screen.
#ifdef FLIPBOOK
flat out vec3 cells;
#endif
#ifdef LIT
out vec3 position;
flat out mat3 axes; // Right, up and toward the eye, in the world.
#endif
#ifdef DISTORTS
out vec2 push; // Pixels.
#endif

// A smaller billboard is drawn this many pixels wide, and fainter to match, so that it does not twinkle as it
// crosses the pixels' centres. A texture needs two to keep its sum; a plain rectangle needs one.
#if defined(BLEND_opaque)
const float fewest_pixels = 0.0;
#elif defined(CRISP)
const float fewest_pixels = 1.0;
#else
const float fewest_pixels = 2.0;
#endif
const float smallest_crisp_pixels = 3.0;

void main() {
    bool is_there = begin_particle();
    vec3 centre = seen_from_camera(position_and_rotation.xyz);
    vec3 right = vec3(1.0, 0.0, 0.0), up = vec3(0.0, 1.0, 0.0);
    vec2 size = size_and_pivot.xy;
#if defined(FACING_VELOCITY)
    // In perspective, what comes straight at the screen also moves out from its middle.
    vec3 velocity = mat3(view) * heading.xyz;
    vec2 on_screen = velocity.xy - eye.w * centre.xy * (velocity.z / min(centre.z, -1e-9));
    up = unit_or(vec3(on_screen, 0.0), up);
    right = vec3(up.y, -up.x, 0.0);
    size.y += length(on_screen) * heading.w;
#elif defined(FACING_AXIS)
    up = mat3(view) * heading.xyz;
    right = unit_or(cross(ray_to(centre), up), right);
#elif defined(FACING_WORLD)
    up = mat3(view) * heading.xyz;
    right = mat3(view) * side.xyz;
#endif
    float c = cos(position_and_rotation.w), s = sin(position_and_rotation.w);
    mat2x3 plane = mat2x3(c * right + s * up, c * up - s * right);

    float pixel = metres_per_pixel(centre);
    vec2 drawn = max(size, max(fewest_pixels * pixel, 1e-20));
    vec2 texels = vec2(textureSize(image, 0).xy), texels_per_pixel = texels * pixel / drawn;
    float level = log2(max(texels_per_pixel.x, texels_per_pixel.y)) - 1.0;
    // Two mipmaps are mixed only near the change from one to the next, which mostly halves the texels to read.
    mipmap = floor(level) + clamp(4.0 * fract(level) - 1.5, 0.0, 1.0);

    margin = pixel_margin;
#if defined(BLEND_opaque)
    margin = 0.0;
#elif defined(CRISP)
    margin = min(size.x, size.y) < smallest_crisp_pixels * pixel ? margin : 0.0;
#elif !defined(FACING_AXIS) && !defined(FACING_WORLD) && !defined(ALPHA_POWER)
    // The margin is a third of a small billboard's pixels. A rim is still clear in a mipmap of eight texels.
    margin = has_clear_rims && min(texels.x, texels.y) >= 8.0 * exp2(ceil(mipmap)) ? 0.0 : margin;
#endif
    vec2 corner = quad_corner() * (1.0 + 2.0 * margin * pixel / drawn);
    vec3 seen = centre + plane * (0.5 * corner * drawn - size_and_pivot.zw * size);
    gl_Position = is_there && min(size.x, size.y) > 0.0 ? projection * vec4(seen, 1.0) : nowhere;

    uv = 0.5 + vec2(0.5, -0.5) * corner;
    tint = clamped(color);
    fade = (size.x / drawn.x) * (size.y / drawn.y);

    // Between two and four pixels no mipmap lines up with the pixels, and one sample would vary by a quarter.
    float pixels = min(drawn.x, drawn.y) / pixel;
    tap_spread = 0.25 * clamp(min(4.0 * (pixels - 2.01), 2.0 * (3.8 - pixels)), 0.0, 1.0);
#ifdef FLIPBOOK
    cells = frames.xyz;
#endif
#ifdef LIT
    mat3 to_world = transpose(mat3(view));
    vec3 front = cross(plane[0], plane[1]);
    position = to_world * (seen - view[3].xyz);
    axes = to_world * mat3(plane[0], plane[1], faceforward(front, ray_to(centre), front));
#endif
#ifdef DISTORTS
    push = (plane * corner).xy * sign(vec2(projection[0][0], projection[1][1])) * (distortion.x / pixel);
#endif
}
