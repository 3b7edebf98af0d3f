#include "solve/solve_system.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <limits>

#include "algebra/scaling.hpp"
#include "solve/irrational_roots.hpp"
#include "solve/listing.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {
namespace {

/// The multiplier is real, so that a real system stays real.
Rational random_multiplier(Random& random) { return (random.uniform() < 0.5 ? -1 : 1) * (0.5 + random.uniform()); }

Formula random_hyperplane(int variables, Random& random) {
    Polynomial plane = random_multiplier(random);
    for (int i = 0; i < variables; ++i) plane += random_multiplier(random) * Polynomial::variable(i);
    return plane;
}

/// Randomisation: adds random multiples of the spare equations to the others, which keeps every isolated root.
/// The equations are scaled and not zero, and there may be too few or too many.
/// Sommese and Wampler, "The numerical solution of systems of polynomials arising in engineering and science", 2005,
/// section 13.5.
RootSearch square_up(std::vector<Formula> equations, int variables, const JobContext& context) {
    if (std::ssize(equations) == variables) return {.equations = std::move(equations)};
    Random random = context.random();
    RootSearch search;
    for (Formula& equation : equations) {
        equation = normalized(equation);
        search.originals.push_back(equation.expanded);
    }
    if (search.originals.empty()) search.originals.emplace_back();
    // Too few equations have no isolated root, and hyperplanes show whether they have any root.
    while (std::ssize(equations) < variables) equations.push_back(random_hyperplane(variables, random));
    // The spare equations are those of least degree, so adding them raises no degree.
    std::stable_sort(equations.begin(), equations.end(),
                     [](const Formula& a, const Formula& b) { return a.expanded.degree() > b.expanded.degree(); });
    for (const Formula& kept : std::span(equations).first(variables)) {
        Polynomial sum = kept.expanded;
        for (const Formula& spare : std::span(equations).subspan(variables))
            sum += random_multiplier(random) * spare.expanded;
        search.equations.emplace_back(std::move(sum));
    }
    return search;
}

/// `rounded` has the system's equations, with rational coefficients.
Outcome<std::vector<Root>> find_scaled_roots(const PolynomialSystem& system, const std::vector<Formula>& rounded,
                                             const std::vector<int>& exponents, CoefficientRounder& round,
                                             Allowance* allowance, const JobContext& context) {
    std::vector<Formula> equations;
    PolynomialSystem exact{.variables = system.variables,
                           .parameters = {},
                           .equations = {},
                           .groups = {},
                           .warnings = {},
                           .constants = system.constants};
    for (std::size_t k = 0; k < rounded.size(); ++k) {
        if (rounded[k].expanded.is_zero()) continue;
        if (rounded[k].expanded.is_constant()) return {{}, {.completeness = Completeness::proved, .dimension = -1}};
        equations.push_back(rescale(rounded[k], exponents));
        if (!exact.constants.empty()) exact.equations.push_back(system.equations[k]);
    }
    RootSearch search = square_up(std::move(equations), system.size(), context.stage("randomisation"));
    search.groups = system.groups;
    search.allowance = allowance;
    search.has_reciprocals = system.reciprocals > 0;
    if (exact.equations.empty()) return find_roots(search, context);
    return find_irrational_roots(exact, exponents, std::move(search), round, context);
}

/// A part that has underflowed in scaled units may be within the range of doubles in the author's.
std::complex<double> unscaled_coordinate(std::complex<double> x, const Root& root, std::size_t index, int exponent) {
    const bool has_exact = root.is_certified && !root.end.exact.empty() && exponent > 0;
    const auto unscaled = [&](double part, const Rational Gaussian::*exact_part) {
        if (has_exact && !std::isnormal(part)) {
            const Rational& exact = root.end.exact[index].*exact_part;
            if (nearest_double(exact) == part) return nearest_double(exact * power(Rational(2), exponent));
        }
        return std::ldexp(part, exponent);
    };
    return {unscaled(x.real(), &Gaussian::re), unscaled(x.imag(), &Gaussian::im)};
}

}  // namespace

Solution describe_root(const Root& root) {
    constexpr double kSingular = std::numeric_limits<double>::max();
    const bool is_regular = root.multiplicity == 1 && root.end.proof.holds;
    return {.point = {},
            .multiplicity = root.multiplicity,
            .winding_number = root.multiplicity == 1 ? 1 : root.winding,
            .real = root.is_real,
            .certified = root.is_certified,
            .residual = root.end.proof.residual,
            .condition = is_regular ? std::min(root.end.proof.condition, kSingular) : kSingular};
}

Outcome<std::vector<Solution>> unscale(std::vector<Root> roots, const std::vector<int>& exponents, std::size_t wanted) {
    Outcome<std::vector<Solution>> outcome;
    outcome.value.reserve(roots.size());
    bool fits = true;
    for (Root& root : roots) {
        Point& point = outcome.value.emplace_back(describe_root(root)).point = std::move(root.end.point);
        for (std::size_t i = 0; i < point.size(); ++i) {
            const bool is_zero = point[i] == 0.0;
            if (exponents[i] != 0) point[i] = unscaled_coordinate(point[i], root, i, exponents[i]);
            if (i >= wanted || (is_zero && point[i] == 0.0)) continue;
            fits = fits && std::isnormal(std::abs(point[i].real()) + std::abs(point[i].imag()));
        }
    }
    if (!fits) outcome.summary.doubts.push_back({Doubt::RootOutOfRange{}});
    return outcome;
}

bool is_listed_before(const Solution& first, const Solution& second) {
    if (first.real != second.real) return first.real;
    return std::lexicographical_compare(first.point.begin(), first.point.end(), second.point.begin(),
                                        second.point.end(), [](std::complex<double> a, std::complex<double> b) {
                                            return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
                                        });
}

Outcome<std::vector<Solution>> solve_system(const PolynomialSystem& system, const JobContext& context,
                                            Allowance* allowance) {
    CoefficientRounder round(system);
    const std::vector<Formula> rounded = round.equations();
    const std::vector<int> exponents = balancing_exponents(rounded, system.size());
    Summary summary;
    std::vector<Root> roots = summary.merge(find_scaled_roots(system, rounded, exponents, round, allowance, context));
    allow_for_dropped(round.dropped(), system.constants, summary, context);
    std::vector<Solution> solutions = summary.merge(refine_and_unscale(std::move(roots), system, exponents, context));
    tbb::parallel_sort(solutions, is_listed_before);
    return {std::move(solutions), std::move(summary)};
}

}  // namespace pathwarp
