// The settings that all renderers share. This matches DrawUniforms in draw/particle_pass.cpp.
layout(std140, binding = 4) uniform DrawState {
    ivec4 corner_offsets;
    float solid_from; // Fragments at least this opaque belong to the solid pass.
    float soft_distance, feather, alpha_power;
    float pixel_margin; // How many pixels a shape must extend past its outline for the edge to be smoothed.
    int particles_per_instance;
    bool multisampled;
    bool has_transparent_border; // Whether every cell of the texture fades out well within its edges.
    bool writes_black;           // Set while a subtraction is clamped.
};

// Limits a colour to what a 16-bit float can hold.
vec4 clamp_color(vec4 color) { return clamp(color, vec4(0.0), vec4(vec3(60000.0), 1.0)); }
