#version 330 core
// Each particle draws the segment from itself to the next older particle of its strip.
#include "draw"
#define POINT
#include "render/strip.glsl"

// Loads a particle, and returns its younger neighbour (0) or its older one (1). An end is its own neighbour.
int load_and_follow(int index, int side) {
    load(index);
    return index + int(particle_neighbours()[side]);
}

void main() {
    bool exists = begin_particle();
    int older = load_and_follow(particle, 1), control = joint_control() == 0 ? particle : older;
    vec3 controls[5];
    for (int side = 0; side < 2; ++side) {
        for (int i = 0, index = control; i < 3; ++i) {
            index = load_and_follow(index, side);
            controls[side == 0 ? 2 - i : 2 + i] = particle_position();
        }
    }

    float weight = float(joint_control()) + float(joint_offset()) / float(pieces);
    load(particle);
    StripPoint point = read_point(0);
    load(older);
    pass_particle_values(weight);
    write_strip_vertex(exists && older != particle, controls, mix_points(point, read_point(0), weight));
}
