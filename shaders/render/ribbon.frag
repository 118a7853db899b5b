#include "render/trail.frag"
