// This matches ObjectUniforms in scene/scene_pass.cpp.
layout(std140, binding = 0) uniform Object {
    mat4 model;
    mat3 normal_matrix;
    bool is_plane; // A plane's texture coordinates are in metres.
    bool is_sphere;
};
