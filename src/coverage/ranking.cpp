#include "coverage/ranking.hpp"

#include <algorithm>

#include "chain/objective.hpp"

namespace pathwarp {
namespace {

// Costs are compared to double-double accuracy. The extra bits absorb the cancellation in a density of high degree.
using Real = BigFloat<256>;
constexpr double kTie = 0x1p-100;
constexpr double kDegenerate = 0x1p-90;

struct Ranked {
    Real cost;
    CriticalPoint point;
};

bool is_placement(const Root& root) {
    if (!root.is_real || !may_be_placement(root.end)) return false;
    const Rational margin(4 * root.end.proof.radius);
    Rational previous = -1;
    for (const Gaussian& x : root.end.exact) {
        if (x.re - previous <= margin) return false;
        previous = x.re;
    }
    return 1 - previous > margin;
}

}  // namespace

bool may_be_placement(const Endpoint& end) {
    constexpr double kSlack = 1e-9;
    double previous = -1;
    for (const std::complex<double> x : end.point) {
        if (std::abs(x.imag()) > kSlack || x.real() < previous - kSlack) return false;
        previous = x.real();
    }
    return previous <= 1 + kSlack;
}

Coverage rank_placements(const CoverageModel& model, const std::vector<Root>& roots) {
    const PolynomialDensity<Real> density(model.density);
    const Objective<Real, PolynomialDensity<Real>> objective(density, model.loss);
    std::vector<Ranked> ranked;
    for (const Root& root : roots) {
        if (!is_placement(root)) continue;
        Ranked& next = ranked.emplace_back();
        std::vector<Real> placement;
        for (const Gaussian& x : root.end.exact) {
            placement.emplace_back(x.re);
            next.point.positions.push_back(model.scaling.position(x.re));
        }
        next.cost = objective.cost(placement);
        next.point.cost = model.scaling.cost(to_rational(next.cost));
        next.point.kind = root.multiplicity > 1 ? CriticalKind::degenerate : objective.classify(placement, kDegenerate);
    }
    std::sort(ranked.begin(), ranked.end(), [](const Ranked& a, const Ranked& b) { return a.cost < b.cost; });

    Coverage coverage;
    for (auto first = ranked.begin(); first != ranked.end();) {
        const Real bound = first->cost + first->cost * kTie;
        const auto last =
            std::find_if(first + 1, ranked.end(), [&](const Ranked& other) { return other.cost > bound; });
        // Rounding decides the order of tied costs, so their positions do instead; the rightmost comes first.
        std::sort(first, last, [](const Ranked& a, const Ranked& b) { return a.point.positions > b.point.positions; });
        for (const bool is_best = first == ranked.begin(); first != last; ++first) {
            coverage.critical_points.push_back(first->point);
            if (is_best) coverage.minimizers.push_back(first->point.positions);
        }
    }
    if (!ranked.empty()) {
        coverage.positions = ranked.front().point.positions;
        coverage.cost = ranked.front().point.cost;
    }
    return coverage;
}

void check_optimum(Coverage& coverage, Run& run) {
    // The optimum is a critical point whose Hessian has no negative eigenvalue.
    if (coverage.critical_points.empty()) {
        if (!run.report.cancelled) run.doubt("no critical point was found, although the optimum is one");
    } else if (const CriticalKind kind = coverage.critical_points.front().kind;
               kind == CriticalKind::saddle || kind == CriticalKind::maximum) {
        run.doubt("the best critical point that was found is no minimum");
    }
    coverage.report = run.report;
}

}  // namespace pathwarp
