// Selects the instruction sets that the SIMD loops are compiled for. Include it before any Highway header.
#pragma once

// The loops need vectors whose size is known at compile time.
#define HWY_DISABLED_TARGETS                                                                                 \
    (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
