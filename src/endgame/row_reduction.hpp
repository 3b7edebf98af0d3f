// Gauss-Jordan elimination with complete pivoting, in any of the host's precisions.
#pragma once

#include <numeric>
#include <optional>
#include <vector>

#include "kernels/arithmetic.hpp"

namespace pathwarp {

template <class Real>
using Row = std::vector<Complex<Real>>;

/// Each leading row of the result has a 1 in its pivot's column, where all other rows have 0.
template <class Real>
struct Pivots {
    /// These are the leading rows' places before the elimination, and their columns.
    std::vector<std::size_t> rows;
    std::vector<std::size_t> columns;
    /// This is the least squared modulus of a pivot, if there was one.
    std::optional<Real> least_norm;
};

/// Takes pivots from the first `width` columns, for as long as one has a modulus above `zero`.
template <class Real>
Pivots<Real> reduce_rows(std::vector<Row<Real>>& rows, std::size_t width, const Real& zero) {
    Pivots<Real> pivots{std::vector<std::size_t>(rows.size()), {}, {}};
    std::iota(pivots.rows.begin(), pivots.rows.end(), 0);
    for (std::size_t rank = 0; rank < rows.size(); ++rank) {
        Real best = zero * zero;
        std::optional<std::pair<std::size_t, std::size_t>> place;
        for (std::size_t r = rank; r < rows.size(); ++r) {
            for (std::size_t c = 0; c < width; ++c) {
                if (const Real size = norm(rows[r][c]); size > best)
                    std::tie(best, place) = std::pair(size, std::pair(r, c));
            }
        }
        if (!place) break;
        pivots.least_norm = smaller(best, pivots.least_norm.value_or(best));
        std::swap(rows[rank], rows[place->first]);
        std::swap(pivots.rows[rank], pivots.rows[place->first]);
        const std::size_t column = pivots.columns.emplace_back(place->second);
        const Complex<Real> inverse = reciprocal(rows[rank][column]);
        for (Complex<Real>& entry : rows[rank]) entry = entry * inverse;
        for (std::size_t r = 0; r < rows.size(); ++r) {
            const Complex<Real> factor = rows[r][column];
            if (r == rank || !(norm(factor) > Real(0.0))) continue;
            for (std::size_t c = 0; c < rows[r].size(); ++c)
                rows[r][c] = minus_product(rows[r][c], factor, rows[rank][c]);
        }
    }
    pivots.rows.resize(pivots.columns.size());
    return pivots;
}

}  // namespace pathwarp
