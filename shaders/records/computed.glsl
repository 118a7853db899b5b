// Records that the vertex shader works out itself. See DeviceRecords for what this defines.
#define IDS_ARE_CONSECUTIVE
#include "fetch"
#include "kernel"

int particle_count() { return place_count; }

#if SORTED
uniform usampler2DArray order;
uniform ivec3 order_grid;
int in_order(int turn) { return int(texelFetch(order, ivec3(texel_of(order_grid, turn), 0), 0).y); }
#else
int in_order(int turn) { return turn; }
#endif

bool load(int place) {
    bool is_there = fetch(place);
    run_kernel();
    return is_there;
}
uint plane(int index) { return results[index]; }
