#include "count/packed_matrix.hpp"

#include "count/vector_residues.hpp"

namespace pathwarp {
namespace {

constexpr std::size_t kStripWidth = RowBlock::kRows;

#ifdef __x86_64__
[[gnu::target("avx2")]] __m256i products_of(Residue weight, const RowBlock::Column& row, std::size_t first) {
    return _mm256_mul_epu32(four_of(weight, 0), four_of(row, first));
}

[[gnu::target("avx2")]] void combine_in_avx2(std::span<const Residue> weights, const RowBlock::Column* strip,
                                             Residue prime, RowBlock::Cell& sums) {
    const __m256i limits = _mm256_slli_epi64(four_of(prime, 0), 32);
    __m256i first = _mm256_setzero_si256();
    __m256i last = first;
    const std::size_t odd = weights.size() % 2;
    if (odd != 0) {
        first = products_of(weights[0], strip[0], 0);
        last = products_of(weights[0], strip[0], 4);
    }
    // As p is below 2^31, the sum of two products is still below the limit.
    for (std::size_t r = odd; r < weights.size(); r += 2) {
        first = add_lazily(first, products_of(weights[r], strip[r], 0) + products_of(weights[r + 1], strip[r + 1], 0),
                           limits);
        last = add_lazily(last, products_of(weights[r], strip[r], 4) + products_of(weights[r + 1], strip[r + 1], 4),
                          limits);
    }
    reinterpret_cast<__m256i*>(&sums)[0] = first;
    reinterpret_cast<__m256i*>(&sums)[1] = last;
}
#endif

RowBlock::Cell combine(std::span<const Residue> weights, const RowBlock::Column* strip, Residue prime,
                       [[maybe_unused]] bool uses_vectors) {
    RowBlock::Cell sums;
#ifdef __x86_64__
    if (uses_vectors && __builtin_cpu_supports("avx2")) {
        combine_in_avx2(weights, strip, prime, sums);
        return sums;
    }
#endif
    for (std::size_t r = 0; r < weights.size(); ++r) {
        for (std::size_t k = 0; k < kStripWidth; ++k)
            sums.entries[k] = add_lazily(sums.entries[k], std::uint64_t{weights[r]} * strip[r][k], prime);
    }
    return sums;
}

}  // namespace

PackedMatrix::PackedMatrix(const ResidueMatrix& matrix, std::size_t width, const PrimeField& field, bool uses_vectors)
    : field_(field),
      height_(matrix.size()),
      width_(width),
      uses_vectors_(uses_vectors),
      strips_((width + kStripWidth - 1) / kStripWidth * height_) {
    for (std::size_t r = 0; r < height_; ++r) {
        for (std::size_t c = 0; c < width; ++c) strips_[c / kStripWidth * height_ + r][c % kStripWidth] = matrix[r][c];
    }
}

Residues PackedMatrix::after(std::span<const Residue> row, Budget& budget) const {
    budget.spend(static_cast<double>(width_) * (static_cast<double>(height_) / 2 + PriceTuning::kScalar));
    Residues product(width_);
    for (std::size_t first = 0; first < width_; first += kStripWidth) {
        const RowBlock::Cell sums =
            combine(row.first(height_), strips_.data() + first / kStripWidth * height_, field_.prime(), uses_vectors_);
        for (std::size_t c = first; c < std::min(first + kStripWidth, width_); ++c)
            product[c] = field_.reduce(sums.entries[c - first]);
    }
    return product;
}

}  // namespace pathwarp
