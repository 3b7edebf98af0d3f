#include "count/row_block.hpp"

#include "count/budget.hpp"
#include "count/vector_residues.hpp"

namespace pathwarp {
namespace {

Residue value_for(Residue shared, std::size_t /*row*/) { return shared; }
Residue value_for(const RowBlock::Column& own, std::size_t row) { return own[row]; }

#ifdef __x86_64__
template <class Value>
[[gnu::target("avx2")]] void add_in_avx2(const RowBlock::Column& factors, std::span<const std::uint32_t> columns,
                                         const Value* values, const RowBlock::Column& primes, RowBlock::Cell* cells) {
    const __m256i first_factors = four_of(factors, 0);
    const __m256i last_factors = four_of(factors, 4);
    const __m256i first_limits = _mm256_slli_epi64(four_of(primes, 0), 32);
    const __m256i last_limits = _mm256_slli_epi64(four_of(primes, 4), 32);
    for (std::size_t k = 0; k < columns.size(); ++k) {
        auto* halves = reinterpret_cast<__m256i*>(cells + columns[k]);
        const __m256i first_products = _mm256_mul_epu32(first_factors, four_of(values[k], 0));
        const __m256i last_products = _mm256_mul_epu32(last_factors, four_of(values[k], 4));
        halves[0] = add_lazily(halves[0], first_products, first_limits);
        halves[1] = add_lazily(halves[1], last_products, last_limits);
    }
}

/// Montgomery's reduction gives v / 2^32 modulo p, below 2 p, for each v below p 2^32.
[[gnu::target("avx2")]] __m256i divided_by_radix(__m256i values, __m256i primes, __m256i negated_inverses) {
    const __m256i multiples = _mm256_mul_epu32(_mm256_mul_epu32(values, negated_inverses), primes);
    return _mm256_srli_epi64(_mm256_add_epi64(values, multiples), 32);
}

/// Gives each entry times its factor, divided by 2^64, and leaves zeros in the cell.
[[gnu::target("avx2")]] RowBlock::Column take_in_avx2(RowBlock::Cell& cell, const RowBlock::Column& factors,
                                                      const RowBlock::Column& primes,
                                                      const RowBlock::Column& negated_inverses) {
    RowBlock::Column reduced;
    for (const std::size_t first : {0, 4}) {
        const __m256i own_primes = four_of(primes, first);
        const __m256i own_inverses = four_of(negated_inverses, first);
        auto* entries = reinterpret_cast<__m256i*>(&cell.entries[first]);
        __m256i values = *entries;
        *entries = _mm256_setzero_si256();
        values = _mm256_mul_epu32(divided_by_radix(values, own_primes, own_inverses), four_of(factors, first));
        values = divided_by_radix(values, own_primes, own_inverses);
        values = _mm256_min_epu32(values, _mm256_sub_epi32(values, own_primes));
        values = _mm256_permutevar8x32_epi32(values, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(&reduced[first]), _mm256_castsi256_si128(values));
    }
    return reduced;
}
#endif

}  // namespace

RowBlock::RowBlock(std::span<const PrimeField> fields, std::size_t width, bool uses_vectors)
    : cells_(width), uses_vectors_(uses_vectors) {
    for (std::size_t r = 0; r < kRows; ++r) {
        const PrimeField& field = fields_.emplace_back(fields[r % fields.size()]);
        Residue inverse = primes_[r] = field.prime();
        // An odd number is its own inverse to 3 bits, and each of Newton's steps doubles those.
        for (int step = 0; step < 4; ++step) inverse *= 2 - field.prime() * inverse;
        negated_inverses_[r] = -inverse;
        corrections_[0][r] = field.add(field.reduce(~std::uint64_t{0}), 1);
        corrections_[1][r] = field.negate(corrections_[0][r]);
    }
}

RowBlock::Column RowBlock::take(std::size_t column, bool negates) {
    Cell& cell = cells_[column];
#ifdef __x86_64__
    if (uses_vectors_ && __builtin_cpu_supports("avx2"))
        return take_in_avx2(cell, corrections_[negates ? 1 : 0], primes_, negated_inverses_);
#endif
    Column taken;
    for (std::size_t r = 0; r < kRows; ++r) {
        const Residue entry = fields_[r].reduce(std::exchange(cell.entries[r], 0));
        taken[r] = negates ? fields_[r].negate(entry) : entry;
    }
    return taken;
}

template <class Value>
void RowBlock::add_values(const Column& factors, std::span<const std::uint32_t> columns, const Value* values) {
#ifdef __x86_64__
    if (uses_vectors_ && __builtin_cpu_supports("avx2"))
        return add_in_avx2(factors, columns, values, primes_, cells_.data());
#endif
    for (std::size_t k = 0; k < columns.size(); ++k) {
        std::array<std::uint64_t, kRows>& entries = cells_[columns[k]].entries;
        for (std::size_t r = 0; r < kRows; ++r)
            entries[r] = add_lazily(entries[r], std::uint64_t{factors[r]} * value_for(values[k], r), primes_[r]);
    }
}

void RowBlock::add(const Column& factors, SparseRow row) { add_values(factors, row.columns, row.values); }

void RowBlock::add_each(const Column& factors, std::span<const std::uint32_t> columns, const Column* values) {
    add_values(factors, columns, values);
}

std::size_t RowBlock::eliminate(std::size_t column, SparseRow tail) {
    std::uint64_t any = 0;
    for (const std::uint64_t entry : cells_[column].entries) any |= entry;
    if (any == 0) return kRows;
    add(take_negated(column), tail);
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
