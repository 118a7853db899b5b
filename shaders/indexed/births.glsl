// Batches of births, in order. Each starts with its first id, and may end with its step's hoisted values.
uniform usamplerBuffer batches, table;
uniform int first_batch, batch_count;

int batch_start;
uint born_id;

uint batch_word(uint index) { return texelFetch(batches, batch_start + int(index)).x; }
uint read_hoisted(uint index) { return batch_word(batch_words + index); }
float read_table(uint place) { return uintBitsToFloat(texelFetch(table, int(place)).x); }
uint read_birth(uint index) {
    if (index == birth_id)
        return born_id;
    return index == birth_number ? born_id - batch_word(0u) : batch_word(index);
}

// Inverts the schedule: finds the batch that a particle was born in.
void find_birth(int place) {
    born_id = first_id + uint(place);
    int low = first_batch, high = first_batch + batch_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (int(born_id - texelFetch(batches, middle * int(batch_stride)).x) >= 0)
            low = middle;
        else
            high = middle;
    }
    batch_start = low * int(batch_stride);
    attributes[copy_attribute] = batch_word(birth_copy);
}
