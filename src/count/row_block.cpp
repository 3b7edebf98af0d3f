#include "count/row_block.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "count/budget.hpp"

namespace pathwarp {
namespace {

/// Subtracting p 2^32 wraps around unless it is due, so the smaller number is the right one.
void add_portably(const RowBlock::Column& factors, SparseRow row, std::uint64_t prime, RowBlock::Cell* cells) {
    for (std::size_t k = 0; k < row.columns.size(); ++k) {
        auto& entries = cells[row.columns[k]].entries;
        for (std::size_t r = 0; r < RowBlock::kRows; ++r) {
            const std::uint64_t sum = entries[r] + std::uint64_t{factors[r]} * row.values[k];
            entries[r] = std::min(sum, sum - (prime << 32U));
        }
    }
}

#ifdef __x86_64__
/// The low halves of the two candidates are equal, so a minimum of 32-bit numbers chooses between them.
[[gnu::target("avx2")]] void add_in_avx2(const RowBlock::Column& factors, SparseRow row, std::uint64_t prime,
                                         RowBlock::Cell* cells) {
    const __m256i limit = _mm256_set1_epi64x(static_cast<long long>(prime << 32U));
    const __m256i first = _mm256_setr_epi64x(factors[0], factors[1], factors[2], factors[3]);
    const __m256i second = _mm256_setr_epi64x(factors[4], factors[5], factors[6], factors[7]);
    for (std::size_t k = 0; k < row.columns.size(); ++k) {
        auto* halves = reinterpret_cast<__m256i*>(cells + row.columns[k]);
        const __m256i value = _mm256_set1_epi32(static_cast<int>(row.values[k]));
        const __m256i low = halves[0] + _mm256_mul_epu32(first, value);
        const __m256i high = halves[1] + _mm256_mul_epu32(second, value);
        halves[0] = _mm256_min_epu32(low, _mm256_sub_epi32(low, limit));
        halves[1] = _mm256_min_epu32(high, _mm256_sub_epi32(high, limit));
    }
}
#endif

}  // namespace

RowBlock::RowBlock(const PrimeField& field, std::size_t width, [[maybe_unused]] bool uses_vectors)
    : field_(field), cells_(width), add_(add_portably) {
#ifdef __x86_64__
    if (uses_vectors && __builtin_cpu_supports("avx2")) add_ = add_in_avx2;
#endif
}

std::size_t RowBlock::eliminate(std::size_t column, SparseRow tail) {
    std::uint64_t any = 0;
    for (const std::uint64_t entry : cells_[column].entries) any |= entry;
    if (any == 0) return kRows;
    Column factors = take(column);
    for (Residue& factor : factors) factor = field_.negate(factor);
    add(factors, tail);
    return kRows * (tail.columns.size() + static_cast<std::size_t>(2 * PriceTuning::kScalar));
}

std::vector<Residues> RowBlock::take_rows(std::size_t first_column) {
    std::vector<Residues> rows(kRows, Residues(cells_.size() - first_column));
    for (std::size_t column = first_column; column < cells_.size(); ++column) {
        const Column taken = take(column);
        for (std::size_t r = 0; r < kRows; ++r) rows[r][column - first_column] = taken[r];
    }
    return rows;
}

}  // namespace pathwarp
