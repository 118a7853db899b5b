// Runs a material's kernel for one vertex or pixel.
float pixel_inputs[17]; // In the order of PixelInput.
uint read_pixel(uint index) { return floatBitsToUint(pixel_inputs[index]); }

#if HAS_MATERIAL_UNIFORMS
uint read_material(uint index) {
    uint constant = first_material_uniform + index;
    return floatBitsToUint(draw_constants[constant / 4u][constant % 4u]);
}
#endif

#include "kernel"

// `position` and `normal` are in world space.
void run_stage(vec2 uv, vec4 tint, vec3 position, vec3 normal, float along, float scene_gap) {
    vec3 to_eye = direction_to_eye(position);
    pixel_inputs = float[17](uv.x, uv.y, tint.r, tint.g, tint.b, tint.a, position.x, position.y, position.z, normal.x,
                             normal.y, normal.z, to_eye.x, to_eye.y, to_eye.z, along, scene_gap);
    run_stage_kernel();
}

float stage_output(int index) { return uintBitsToFloat(stage_results[index]); }
