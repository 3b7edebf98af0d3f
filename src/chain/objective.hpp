// The scaled cost of a placement and its derivatives, in any precision and for any density that gives its moments.
#pragma once

#include <algorithm>
#include <array>

#include "algebra/limits.hpp"
#include "algebra/rounded_polynomial.hpp"
#include "pathwarp/coverage.hpp"

namespace pathwarp {

/// The Hessian, with the gradient that comes from the same moments.
template <class Real>
struct Tridiagonal {
    std::vector<Real> diagonal;
    std::vector<Real> beside;
    /// The diagonal as it would be if the cells stood still; it is positive, and sets the scale of each row.
    std::vector<Real> stiffness;
    std::vector<Real> gradient;
};

template <class Real, class Density>
class Objective {
public:
    using Placement = std::vector<Real>;
    /// The cost of a fixed cell as a polynomial in its vehicle's displacement.
    using CellCost = std::array<Real, 2 * limits::kCostDegree + 1>;

    /// The density must outlive the objective.
    Objective(const Density& density, const Polynomial& loss)
        : density_(density),
          loss_(rounded_coefficients<Real>(loss)),
          slope_(rounded_coefficients<Real>(derivative(loss, 0))) {}

    std::size_t loss_degree() const { return loss_.size() - 1; }

    /// End k lies between vehicles k - 1 and k.
    static Real cell_end(const Placement& p, std::size_t k) {
        return k == 0 ? Real(-1.0) : k == p.size() ? Real(1.0) : std::clamp<Real>((p[k - 1] + p[k]) * 0.5, -1.0, 1.0);
    }

    CellCost cell_cost(const Placement& p, std::size_t i) const {
        CellCost moments;
        density_.moments(p[i], cell_end(p, i), cell_end(p, i + 1), std::span(moments).first(loss_.size()));
        CellCost cost{};
        for (std::size_t n = 2; n < loss_.size(); n += 2) {
            double binomial = 1;  // This is a coefficient of (y - d)^n, with its sign.
            for (std::size_t j = 0; j <= n; ++j) {
                cost[j] = cost[j] + loss_[n] * moments[n - j] * binomial;
                binomial = -binomial * static_cast<double>(n - j) / static_cast<double>(j + 1);
            }
        }
        return cost;
    }

    Real cost(const Placement& p) const {
        Real total = 0.0;
        for (std::size_t i = 0; i < p.size(); ++i) total = total + cell_cost(p, i)[0];
        return total;
    }

    Tridiagonal<Real> hessian(const Placement& p) const {
        Tridiagonal<Real> hessian;
        for (std::size_t i = 0; i < p.size(); ++i) {
            const CellCost cost = cell_cost(p, i);
            hessian.gradient.push_back(cost[1]);
            hessian.stiffness.push_back(cost[2] * 2.0);
        }
        hessian.diagonal = hessian.stiffness;
        for (std::size_t i = 0; i + 1 < p.size(); ++i) {
            const Real pull = horner<Real>(slope_, (p[i + 1] - p[i]) * 0.5) * density_.value(cell_end(p, i + 1)) * -0.5;
            hessian.beside.push_back(pull);
            hessian.diagonal[i] = hessian.diagonal[i] + pull;
            hessian.diagonal[i + 1] = hessian.diagonal[i + 1] + pull;
        }
        return hessian;
    }

    /// An eigenvalue within `tolerance` of zero, against the scale of the rows, makes the point degenerate.
    /// So does a cell without mass, whose row is zero.
    CriticalKind classify(const Placement& p, double tolerance) const {
        const Tridiagonal<Real> matrix = hessian(p);
        const auto is_zero = [](const Real& value) { return value <= Real(0.0) && value >= Real(0.0); };
        if (std::any_of(matrix.stiffness.begin(), matrix.stiffness.end(), is_zero)) return CriticalKind::degenerate;
        const std::size_t negative = count_eigenvalues_below(matrix, -tolerance);
        if (count_eigenvalues_below(matrix, tolerance) != negative) return CriticalKind::degenerate;
        return negative == 0          ? CriticalKind::minimum
               : negative == p.size() ? CriticalKind::maximum
                                      : CriticalKind::saddle;
    }

private:
    /// Sylvester's law of inertia, on the pivots of the shifted matrix.
    static std::size_t count_eigenvalues_below(const Tridiagonal<Real>& matrix, double bound) {
        std::size_t count = 0;
        Real pivot = 1.0;
        for (std::size_t i = 0; i < matrix.diagonal.size(); ++i) {
            const Real scale = std::max<Real>({matrix.stiffness[i], -matrix.diagonal[i], 1e-200});
            const Real coupling = i == 0 ? Real(0.0) : matrix.beside[i - 1] * matrix.beside[i - 1] / pivot;
            pivot = matrix.diagonal[i] - scale * bound - coupling;
            count += pivot < Real(0.0) ? 1 : 0;
        }
        return count;
    }

    const Density& density_;
    std::vector<Real> loss_;
    std::vector<Real> slope_;
};

}  // namespace pathwarp
