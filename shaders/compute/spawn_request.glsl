// The spawns that the schedule or an event requests. The first word of a batch counts the spawns before it.
layout(std430, binding = 5) buffer SpawnRequest {
    uint batch_count;
    uint requested_low, requested_high;
    uint batches[];
};
