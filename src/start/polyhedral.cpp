#include "start/polyhedral.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pathwarp {
namespace {

/// x^exponents = exp(2 pi i turns)
struct Binomial {
    std::vector<std::int64_t> exponents;
    long double turns;
};

/// Euclid's algorithm on the rows, which keeps the roots.
void triangulate(std::vector<Binomial>& rows) {
    for (std::size_t column = 0; column < rows.size(); ++column) {
        for (std::size_t below = column + 1; below < rows.size(); ++below) {
            for (Binomial &pivot = rows[column], &row = rows[below]; row.exponents[column] != 0;
                 std::swap(pivot, row)) {
                const std::int64_t quotient = pivot.exponents[column] / row.exponents[column];
                for (std::size_t j = column; j < rows.size(); ++j) pivot.exponents[j] -= quotient * row.exponents[j];
                pivot.turns -= static_cast<long double>(quotient) * row.turns;
                pivot.turns -= static_cast<long double>(static_cast<std::int64_t>(pivot.turns));
            }
        }
    }
}

}  // namespace

PolyhedralHomotopy::PolyhedralHomotopy(const Subdivision& subdivision, Random& random)
    : Continuation(static_cast<int>(subdivision.supports.size())),
      subdivision_(subdivision),
      coefficients_(homotopy.size()) {
    path_count = checked_path_count(subdivision.mixed_volume());
    std::uint64_t first = 0;
    for (const MixedCell& cell : subdivision.cells) first_paths_.push_back(std::exchange(first, first + cell.volume));
    for (int i = 0; i < homotopy.size(); ++i) {
        std::vector<Term> terms;
        for (const Monomial& monomial : subdivision.supports[i]) {
            const Expression coefficient = Expression::datum(Gaussian(coefficients_[i].emplace_back(random.unit())));
            terms.push_back({monomial, coefficient * homotopy.add_parameter(ParameterKind::decay)});
        }
        homotopy.equations[i] = horner_form(std::move(terms));
    }
}

PathLabel PolyhedralHomotopy::start(std::uint64_t path, Numbers point) const {
    const std::uint64_t index =
        std::upper_bound(first_paths_.begin(), first_paths_.end(), path) - first_paths_.begin() - 1;
    const std::size_t size = point.size();
    std::vector<Binomial> rows(size, {std::vector<std::int64_t>(size), 0});
    for (std::size_t i = 0; i < size; ++i) {
        const auto [a, b] = subdivision_.cells[index].edges[i];
        const Support& support = subdivision_.supports[i];
        for (std::size_t j = 0; j < size; ++j) rows[i].exponents[j] = support[b][j] - support[a][j];
        rows[i].turns = std::arg(-coefficients_[i][a] * std::conj(coefficients_[i][b])) / (2 * std::numbers::pi);
    }
    triangulate(rows);
    std::vector<long double> turns(size);
    std::uint64_t digits = path - first_paths_[index];
    for (std::size_t i = size; i-- > 0;) {
        const std::uint64_t radix = std::abs(rows[i].exponents[i]);
        long double sum = rows[i].turns + static_cast<long double>(digits % radix);
        for (std::size_t j = i + 1; j < size; ++j) sum -= static_cast<long double>(rows[i].exponents[j]) * turns[j];
        digits /= radix;
        turns[i] = sum / static_cast<long double>(rows[i].exponents[i]);
        turns[i] -= static_cast<long double>(static_cast<std::int64_t>(turns[i]));
        point[i] = std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(turns[i]));
    }
    return {.instance = index};
}

/// A term has the factor t^height, its height above the cell's edge. Here log t falls in proportion to s.
void PolyhedralHomotopy::parameters(std::uint64_t instance, Numbers values) const {
    constexpr double kSlowestRate = 12;  // at s = 1 every term outside the cell is below exp(-12)
    const MixedCell& cell = subdivision_.cells[instance];
    double lowest = HUGE_VAL;
    auto value = values.begin();
    for (std::size_t i = 0; i < cell.edges.size(); ++i) {
        const auto level = [&](int k) {
            const Monomial& monomial = subdivision_.supports[i][k];
            return std::inner_product(monomial.begin(), monomial.end(), cell.normal.begin(), subdivision_.lifts[i][k]);
        };
        const double base = level(cell.edges[i].first);
        for (int k = 0; k < std::ssize(subdivision_.supports[i]); ++k, ++value) {
            if (k == cell.edges[i].first || k == cell.edges[i].second) continue;
            *value = std::max(level(k) - base, 1e-12);
            lowest = std::min(lowest, value->real());
        }
    }
    for (std::complex<double>& height : values) height *= kSlowestRate / lowest;
}

CoefficientHomotopy::CoefficientHomotopy(const FactoredSystem& system, const Subdivision& subdivision,
                                         const PolyhedralHomotopy& first_leg, std::vector<Point> starts)
    : Continuation(system.size()), starts_(std::move(starts)), is_real_(system.is_real(0)) {
    path_count = starts_.size();
    for (int i = 0; i < system.size(); ++i) {
        const EquationFactor& target = system[i].front();
        const Support& support = subdivision.supports[i];
        const double weight = target.weight / std::sqrt(support.size());
        // Unless the target has a shorter form, one evaluation with moving coefficients does for both systems.
        const bool is_short = operation_count(target.formula.form) < support.size();
        std::vector<Term> terms;
        for (std::size_t k = 0; k < support.size(); ++k) {
            const Gaussian from(weight * first_leg.coefficients()[i][k]);
            const Gaussian to = target.formula.expanded.coefficient(trimmed(support[k]));
            terms.push_back({support[k], is_short ? Expression::datum(from)
                                                  : Expression(to) + homotopy.time() * Expression::datum(from + -to)});
        }
        const Expression sum = horner_form(std::move(terms));
        homotopy.equations[i] = is_short ? homotopy.blend(sum, target.formula.form) : sum;
    }
}

PathLabel CoefficientHomotopy::start(std::uint64_t path, Numbers point) const {
    std::copy(starts_[path].begin(), starts_[path].end(), point.begin());
    return {};
}

}  // namespace pathwarp
