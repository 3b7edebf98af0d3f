#include "start/polyhedral.hpp"

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "algebra/flint_caches.hpp"
#include "start/tuning.hpp"

namespace pathwarp {
namespace {

/// This stands for the equation x^exponents = exp(2 pi i turns).
struct Binomial {
    std::vector<std::int64_t> exponents;
    long double turns;
};

/// Sets target -= factor * source, and tells whether the result and its negative fit.
bool subtract_multiple(std::int64_t& target, std::int64_t factor, std::int64_t source) {
    std::int64_t product = 0;
    return !__builtin_mul_overflow(factor, source, &product) && !__builtin_sub_overflow(target, product, &target) &&
           target != std::numeric_limits<std::int64_t>::min();
}

/// Runs Euclid's algorithm on the rows, which keeps the roots. The exponents can grow with every column, however
/// small the determinant is, so this returns false if one of them overflows.
bool triangulate(std::vector<Binomial>& rows) {
    for (std::size_t column = 0; column < rows.size(); ++column) {
        for (std::size_t below = column + 1; below < rows.size(); ++below) {
            for (Binomial &pivot = rows[column], &row = rows[below]; row.exponents[column] != 0;
                 std::swap(pivot, row)) {
                const std::int64_t quotient = pivot.exponents[column] / row.exponents[column];
                for (std::size_t j = column; j < rows.size(); ++j) {
                    if (!subtract_multiple(pivot.exponents[j], quotient, row.exponents[j])) return false;
                }
                pivot.turns -= static_cast<long double>(quotient) * row.turns;
                pivot.turns -= static_cast<long double>(static_cast<std::int64_t>(pivot.turns));
            }
        }
    }
    return true;
}

/// Brings the rows to Hermite normal form in exact arithmetic, where no exponent is above the determinant.
/// The turns go along as one more column, in fixed point.
std::vector<Binomial> hermite_form(std::vector<Binomial> rows) {
    constexpr int kFractionBits = 62;
    free_flint_caches_at_thread_exit();
    const slong size = std::ssize(rows);
    fmpz_mat_t given;
    fmpz_mat_t reduced;
    fmpz_mat_init(given, size, size + 1);
    fmpz_mat_init(reduced, size, size + 1);
    for (slong i = 0; i < size; ++i) {
        for (slong j = 0; j < size; ++j) fmpz_set_si(fmpz_mat_entry(given, i, j), rows[i].exponents[j]);
        fmpz_set_si(fmpz_mat_entry(given, i, size), std::llround(std::ldexp(rows[i].turns, kFractionBits)));
    }
    fmpz_mat_hnf(reduced, given);
    for (slong i = 0; i < size; ++i) {
        for (slong j = 0; j < size; ++j) rows[i].exponents[j] = fmpz_get_si(fmpz_mat_entry(reduced, i, j));
        const ulong fraction = fmpz_fdiv_ui(fmpz_mat_entry(reduced, i, size), ulong{1} << kFractionBits);
        rows[i].turns = std::ldexp(static_cast<long double>(fraction), -kFractionBits);
    }
    fmpz_mat_clear(reduced);
    fmpz_mat_clear(given);
    return rows;
}

/// Gives the arguments, in turns, of one root of triangular rows. The digits of `number` pick a branch in each row.
std::vector<long double> binomial_root(const std::vector<Binomial>& rows, std::uint64_t number) {
    std::vector<long double> turns(rows.size());
    for (std::size_t i = rows.size(); i-- > 0;) {
        const std::uint64_t radix = std::abs(rows[i].exponents[i]);
        long double sum = rows[i].turns + static_cast<long double>(number % radix);
        for (std::size_t j = i + 1; j < rows.size(); ++j)
            sum -= static_cast<long double>(rows[i].exponents[j]) * turns[j];
        number /= radix;
        turns[i] = sum / static_cast<long double>(rows[i].exponents[i]);
        turns[i] -= std::trunc(turns[i]);
    }
    return turns;
}

bool solves_binomials(const std::vector<Binomial>& rows, const std::vector<long double>& turns) {
    return std::all_of(rows.begin(), rows.end(), [&](const Binomial& row) {
        const long double miss = std::inner_product(turns.begin(), turns.end(), row.exponents.begin(), -row.turns);
        return std::abs(miss - std::rint(miss)) < StartPointTuning::kMostMissedTurns;
    });
}

/// Large exponents also magnify the rounding of the turns, so the quick form is tried on the first and the last root.
/// The two forms number the roots differently, so the choice depends on the cell alone, and not on the path.
std::vector<Binomial> triangular_form(const std::vector<Binomial>& rows, std::uint64_t volume) {
    std::vector<Binomial> quick = rows;
    if (triangulate(quick) && solves_binomials(rows, binomial_root(quick, 0)) &&
        (volume == 1 || solves_binomials(rows, binomial_root(quick, volume - 1)))) {
        return quick;
    }
    return hermite_form(rows);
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
    const std::vector<long double> turns =
        binomial_root(triangular_form(rows, subdivision_.cells[index].volume), path - first_paths_[index]);
    for (std::size_t i = 0; i < size; ++i)
        point[i] = std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(turns[i]));
    return {.instance = index};
}

/// A term has the factor t^height, its height above the cell's edge. Here log t falls in proportion to s.
void PolyhedralHomotopy::parameters(std::uint64_t instance, Numbers values) const {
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
            *value = std::max(level(k) - base, StartPointTuning::kLeastHeight);
            lowest = std::min(lowest, value->real());
        }
    }
    for (std::complex<double>& height : values) height *= StartPointTuning::kSlowestRate / lowest;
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
