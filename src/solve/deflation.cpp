#include "solve/deflation.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "runtime/random.hpp"

namespace pathwarp {
namespace {

struct DeflationTuning {
    /// A term of the Jacobian counts for at least this share of its coefficient, since a coordinate may be noise.
    static constexpr double kLeastTerm = 1e-9;
    /// Up to this rank and this many terms, determinants take the place of new unknowns. More make them too long.
    static constexpr int kMostExpandedRank = 2;
    static constexpr std::size_t kMostExpandedTerms = 2000;
    /// Each step doubles the equations. Past these sizes, Newton's method would take longer than other means.
    static constexpr std::size_t kMostAddedUnknowns = 60;
    static constexpr std::size_t kMostTerms = 50'000;
    static constexpr int kMostSteps = 12;
};

/// Each row is divided by the size of its terms.
Eigen::MatrixXcd relative_jacobian(const std::vector<Polynomial>& equations, const Point& point) {
    Eigen::MatrixXcd jacobian = Eigen::MatrixXcd::Zero(std::ssize(equations), std::ssize(point));
    for (Eigen::Index i = 0; i < jacobian.rows(); ++i) {
        double size = 0;
        for (const auto& [monomial, coefficient] : equations[i].terms()) {
            for (Eigen::Index j = 0; j < std::ssize(monomial); ++j) {
                if (monomial[j] == 0) continue;
                std::complex<double> term = nearest_complex(coefficient) * static_cast<double>(monomial[j]);
                for (Eigen::Index k = 0; k < std::ssize(monomial); ++k) {
                    for (int count = k == j ? 1 : 0; count < monomial[k]; ++count) term *= point[k];
                }
                jacobian(i, j) += term;
                size +=
                    std::abs(term) +
                    (degree(monomial) > 1 ? DeflationTuning::kLeastTerm * std::abs(nearest_complex(coefficient)) : 0);
            }
        }
        if (size > 0) jacobian.row(i) /= size;
    }
    return jacobian;
}

std::size_t term_count(const std::vector<Polynomial>& equations) {
    std::size_t terms = 0;
    for (const Polynomial& equation : equations) terms += equation.terms().size();
    return terms;
}

/// Expands by the last row, and takes the first columns.
Polynomial determinant(std::span<const std::vector<Polynomial>> rows) {
    if (rows.size() == 1) return rows.front().front();
    Polynomial sum;
    for (std::size_t j = 0; j < rows.size(); ++j) {
        std::vector<std::vector<Polynomial>> minor(rows.begin(), rows.end() - 1);
        for (std::vector<Polynomial>& row : minor) row.erase(row.begin() + static_cast<std::ptrdiff_t>(j));
        sum = rows.back()[j] * determinant(minor) - sum;
    }
    return sum;
}

/// Each row has the derivatives in the pivots' columns, and then that in a fixed direction of the others. The new
/// equations say that the last column depends on the first ones.
std::vector<Polynomial> by_minors(const std::vector<std::vector<Polynomial>>& rows, std::size_t rank) {
    std::vector<Polynomial> added;
    std::vector<std::vector<Polynomial>> square(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(rank));
    square.emplace_back();
    for (const std::vector<Polynomial>& row : std::span(rows).subspan(rank)) {
        square.back() = row;
        added.push_back(determinant(square));
    }
    return added;
}

/// Says the same with new unknowns, from `first` on, for the factors of the first columns.
std::vector<Polynomial> by_multipliers(const std::vector<std::vector<Polynomial>>& rows, int first) {
    std::vector<Polynomial> added;
    for (const std::vector<Polynomial>& row : rows) {
        Polynomial& sum = added.emplace_back(row.back());
        for (int j = 0; j + 1 < std::ssize(row); ++j) sum += Polynomial::variable(first + j) * row[j];
    }
    return added;
}

}  // namespace

Point with_multipliers(const DeflatedRoot& deflated, Point point) {
    for (const std::vector<Polynomial>& equations : deflated.multiplier_equations) {
        const Eigen::Index count = std::ssize(equations);
        // The last column has the terms without a multiplier of this step.
        Eigen::MatrixXcd matrix = Eigen::MatrixXcd::Zero(count, count + 1);
        for (Eigen::Index i = 0; i < count; ++i) {
            for (const auto& [monomial, coefficient] : equations[i].terms()) {
                std::complex<double> term = nearest_complex(coefficient);
                for (int k = 0; k < std::ssize(point); ++k) {
                    for (int left = exponent_of(monomial, k); left > 0; --left) term *= point[k];
                }
                matrix(i, monomial.size() > point.size() ? std::ssize(monomial) - 1 - std::ssize(point) : count) +=
                    term;
            }
        }
        const Eigen::VectorXcd multipliers =
            Eigen::FullPivLU<Eigen::MatrixXcd>(matrix.leftCols(count)).setThreshold(0).solve(-matrix.col(count));
        point.insert(point.end(), multipliers.begin(), multipliers.end());
    }
    return point;
}

std::optional<DeflatedRoot> deflate(std::vector<Polynomial> equations, Point point, double least_pivot) {
    const std::size_t most_unknowns = point.size() + DeflationTuning::kMostAddedUnknowns;
    Random random(1);
    std::vector<std::vector<Polynomial>> multiplier_equations;
    for (int step = 0; step <= DeflationTuning::kMostSteps && point.size() <= most_unknowns; ++step) {
        const Eigen::MatrixXcd jacobian = relative_jacobian(equations, point);
        if (equations.empty() || !jacobian.allFinite()) return std::nullopt;
        const Eigen::FullPivLU<Eigen::MatrixXcd> factors(jacobian);
        const Eigen::Index size = jacobian.cols();
        const Eigen::MatrixXcd& triangles = factors.matrixLU();
        Eigen::Index rank = 0;
        while (rank < triangles.diagonalSize() && std::abs(triangles(rank, rank)) > least_pivot) ++rank;
        if (rank == size) {
            std::vector<Polynomial> chosen;
            for (Eigen::Index i = 0; i < jacobian.rows(); ++i) {
                if (factors.permutationP().indices()(i) < rank) chosen.push_back(std::move(equations[i]));
            }
            return DeflatedRoot{std::move(chosen), std::move(point), std::move(multiplier_equations)};
        }

        Eigen::VectorXcd direction(size - rank);
        for (std::complex<double>& entry : direction) entry = std::round(512 + 512 * random.uniform()) / 1024;
        std::vector<std::vector<Polynomial>> rows(equations.size(), std::vector<Polynomial>(rank + 1));
        for (Eigen::Index i = 0; i < jacobian.rows(); ++i) {
            for (Eigen::Index j = 0; j < size; ++j) {
                const Polynomial factor = j < rank ? Gaussian(1) : Gaussian(direction(j - rank));
                rows[factors.permutationP().indices()(i)][std::min(j, rank)] +=
                    factor * derivative(equations[i], factors.permutationQ().indices()(j));
            }
        }
        if (rank <= DeflationTuning::kMostExpandedRank &&
            term_count(equations) <= DeflationTuning::kMostExpandedTerms) {
            std::ranges::move(by_minors(rows, rank), std::back_inserter(equations));
        } else {
            std::vector<Polynomial> added = by_multipliers(rows, static_cast<int>(size));
            if (rank > 0) multiplier_equations.emplace_back(added.begin(), added.begin() + rank);
            std::ranges::move(added, std::back_inserter(equations));
            const Eigen::VectorXcd multipliers = triangles.topLeftCorner(rank, rank)
                                                     .triangularView<Eigen::Upper>()
                                                     .solve(-triangles.topRightCorner(rank, size - rank) * direction);
            point.insert(point.end(), multipliers.begin(), multipliers.end());
        }
        std::erase_if(equations, [](const Polynomial& equation) { return equation.is_zero(); });
        if (term_count(equations) > DeflationTuning::kMostTerms) break;
    }
    return std::nullopt;
}

}  // namespace pathwarp
