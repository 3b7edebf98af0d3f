// Lazy sums of products of residues in AVX2 registers, four at a time.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>

#include "count/row_block.hpp"

namespace pathwarp {

/// Both give four numbers, each in the low half of 64 bits.
[[gnu::target("avx2")]] inline __m256i four_of(Residue shared, std::size_t /*first*/) {
    return _mm256_set1_epi32(static_cast<int>(shared));
}
[[gnu::target("avx2")]] inline __m256i four_of(const RowBlock::Column& own, std::size_t first) {
    return _mm256_cvtepu32_epi64(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&own[first])));
}

/// The limits are p 2^32. The low halves of the two candidates are equal, so a minimum of 32-bit numbers chooses.
[[gnu::target("avx2")]] inline __m256i add_lazily(__m256i sums, __m256i products, __m256i limits) {
    const __m256i total = _mm256_add_epi64(sums, products);
    return _mm256_min_epu32(total, _mm256_sub_epi32(total, limits));
}

}  // namespace pathwarp
#endif
