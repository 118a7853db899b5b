// Converts the results of the spawn or step kernel to the ring's words.
void store(bool exists) {
    words[0] = stamp_of(!exists ? gone : results[attribute_count] != 0u ? living : dying, results[1]);
    for (uint i = 2u; i < attribute_count; ++i)
        words[i - 1u] = exists ? results[i] : 0u;
}
