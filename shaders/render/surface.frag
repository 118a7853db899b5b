#include "render/mesh.frag"
