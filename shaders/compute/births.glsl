// Births that are asked for, by the schedule or by an event. A batch's first word is how many come before it.
layout(std430, binding = 5) buffer Births {
    uint batch_count;
    uint asked_low, asked_high;
    uint batches[];
};
