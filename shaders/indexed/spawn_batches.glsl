// Spawn batches, in order. Each starts with its first id, and may end with the hoisted values of its step.
layout(binding = 14) uniform WordBuffer batches;

int batch_start;
uint spawned_id;

uint batch_word(uint word_index) { return fetch_word(batches, batch_start + int(word_index)); }
uint read_hoisted(uint word_index) { return batch_word(batch_words + word_index); }
uint read_spawn(uint word_index) {
    if (word_index == spawn_id)
        return spawned_id;
    return word_index == spawn_number ? spawned_id - batch_word(0u) : batch_word(word_index);
}

// Finds the batch that spawned a particle, by binary search.
void find_batch(int index) {
    spawned_id = first_id + uint(index);
    int low = first_batch, high = first_batch + batch_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (int(spawned_id - fetch_word(batches, middle * int(batch_stride))) >= 0)
            low = middle;
        else
            high = middle;
    }
    batch_start = low * int(batch_stride);
    attributes[copy_attribute] = batch_word(spawn_copy);
}
