// After `spawn` or `step`.
void store(bool is_there) {
    words[0] = stamp_of(!is_there ? gone : results[attribute_count] != 0u ? living : dying, results[1]);
    for (uint i = 2u; i < attribute_count; ++i)
        words[i - 1u] = is_there ? results[i] : 0u;
}
