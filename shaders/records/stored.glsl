// Records that lie ready in a buffer. See DeviceRecords for what this defines.
uniform usamplerBuffer planes;
uniform int plane_stride;

#if COUNTED_ON_DEVICE
uniform usamplerBuffer counters;
int particle_count() { return int(texelFetch(counters, 0).x); }
#else
uniform int place_count;
int particle_count() { return place_count; }
#endif

#if SORTED
uniform usamplerBuffer order; // On the device, each place follows its key.
int in_order(int turn) { return int(texelFetch(order, turn * (1 + COUNTED_ON_DEVICE) + COUNTED_ON_DEVICE).x); }
#else
int in_order(int turn) { return turn; }
#endif

int loaded_place;
bool load(int place) {
    loaded_place = place;
    return true;
}
uint plane(int index) { return texelFetch(planes, index * plane_stride + loaded_place).x; }
