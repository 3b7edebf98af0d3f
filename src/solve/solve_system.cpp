#include "solve/solve_system.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <limits>

#include "algebra/scaling.hpp"
#include "jobs/records.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {
namespace {

/// Real, so that a real system stays real.
Rational random_multiplier(Random& random) { return (random.uniform() < 0.5 ? -1 : 1) * (0.5 + random.uniform()); }

Formula random_hyperplane(int variables, Random& random) {
    Polynomial plane = random_multiplier(random);
    for (int i = 0; i < variables; ++i) plane += random_multiplier(random) * Polynomial::variable(i);
    return plane;
}

}  // namespace

RootSearch square_up(std::vector<Formula> equations, int variables, Random& random) {
    if (std::ssize(equations) == variables) return {.equations = std::move(equations)};
    RootSearch search;
    for (Formula& equation : equations) {
        const EquationFactor normalized(equation, 1);
        equation = scaled(normalized.formula, 1 / normalized.weight);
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

Point unscale(Point point, const std::vector<int>& exponents, Run& run) {
    for (std::size_t i = 0; i < point.size(); ++i) {
        const bool is_zero = point[i] == 0.0;
        if (exponents[i] != 0)
            point[i] = {std::ldexp(point[i].real(), exponents[i]), std::ldexp(point[i].imag(), exponents[i])};
        if (!is_zero && !std::isnormal(std::abs(point[i].real()) + std::abs(point[i].imag()))) {
            run.doubt("a root has a coordinate that is too large or too small for a double");
        }
    }
    return point;
}

bool is_listed_before(const Solution& first, const Solution& second) {
    if (first.real != second.real) return first.real;
    return std::lexicographical_compare(first.point.begin(), first.point.end(), second.point.begin(),
                                        second.point.end(), [](std::complex<double> a, std::complex<double> b) {
                                            return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
                                        });
}

Solutions solve_system(const PolynomialSystem& system, Run& run) {
    Solutions result{.variables = system.variables, .solutions = {}, .warnings = system.warnings, .report = run.report};
    run.begin_job([&](ByteWriter& job) { write(job.put_text("solve"), system); });
    const std::vector<int> exponents = balancing_exponents(system.equations, system.size());
    std::vector<Formula> equations;
    for (const Formula& equation : system.equations) {
        if (equation.expanded.is_zero()) continue;
        if (equation.expanded.is_constant()) return result;
        equations.push_back(rescale(equation, exponents));
    }
    RootSearch search = square_up(std::move(equations), system.size(), run.random);
    search.groups = system.groups;
    std::vector<Root> roots = run.execute([&] { return find_roots(search, run); });
    result.solutions.reserve(roots.size());
    for (Root& root : roots) {
        result.solutions.emplace_back(describe_root(root)).point = unscale(std::move(root.end.point), exponents, run);
    }
    run.execute([&] { tbb::parallel_sort(result.solutions, is_listed_before); });
    result.report = run.report;
    return result;
}

}  // namespace pathwarp
