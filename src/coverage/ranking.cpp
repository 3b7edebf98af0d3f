#include "coverage/ranking.hpp"

#include <algorithm>

#include "chain/objective.hpp"
#include "coverage/polynomial_density.hpp"
#include "kernels/sifting.hpp"

namespace pathwarp {
namespace {

/// The bits beyond a double-double's absorb the cancellation in a density of high degree.
using Real = BigFloat<256>;

struct RankingTuning {
    /// The costs of two roots tie within this share. The gradient is zero there, so a root that is only as accurate as
    /// a double still has a cost of about twice that accuracy.
    static constexpr double kTie = 0x1p-100;
    /// An eigenvalue of the Hessian below this share of its rows counts as zero.
    static constexpr double kDegenerate = 0x1p-90;
};

/// Gives nothing unless the root is real and ascending inside the interval, by more than its error.
std::optional<std::vector<Rational>> positions_of(const Root& root) {
    if (!root.is_real || !may_be_placement(root.end)) return std::nullopt;
    const Rational margin(4 * root.end.proof.radius);
    std::vector<Rational> positions;
    for (const Gaussian& x : root.end.exact.empty() ? exact_point(root.end.point) : root.end.exact) {
        if (x.re - (positions.empty() ? Rational(-1) : positions.back()) <= margin) return std::nullopt;
        positions.push_back(x.re);
    }
    if (1 - positions.back() <= margin) return std::nullopt;
    return positions;
}

}  // namespace

Coverage rank_placements(const Scaling& scaling, std::vector<ScaledPlacement> placements, double tie) {
    std::sort(placements.begin(), placements.end(), [](const auto& a, const auto& b) { return a.cost < b.cost; });
    Coverage coverage;
    for (auto first = placements.begin(); first != placements.end();) {
        const Rational bound = first->cost + first->cost * tie;
        const auto last =
            std::find_if(first + 1, placements.end(), [&](const auto& other) { return other.cost > bound; });
        std::vector<CriticalPoint> tied;
        for (const ScaledPlacement& placement : std::span(first, last)) {
            CriticalPoint& point = tied.emplace_back(CriticalPoint{{}, scaling.cost(placement.cost), placement.kind});
            for (const Rational& u : placement.positions) point.positions.push_back(scaling.position(u));
        }
        // Rounding decides the order of tied costs, so their positions do instead.
        std::sort(tied.begin(), tied.end(), [](const auto& a, const auto& b) { return a.positions > b.positions; });
        for (CriticalPoint& point : tied) {
            if (first == placements.begin()) coverage.minimizers.push_back(point.positions);
            coverage.critical_points.push_back(std::move(point));
        }
        first = last;
    }
    if (!placements.empty()) {
        coverage.positions = coverage.critical_points.front().positions;
        coverage.cost = coverage.critical_points.front().cost;
    }
    return coverage;
}

bool may_be_placement(const Endpoint& end) {
    return may_be_ascending(cells_of(end.point), static_cast<int>(end.point.size()));
}

double precise_cost(const CoverageModel& model, const std::vector<double>& positions) {
    const PolynomialDensity<Real> density(model.density);
    std::vector<Real> scaled;
    scaled.reserve(positions.size());
    for (const double position : positions)
        scaled.emplace_back(std::clamp<Rational>(model.scaling.scaled_position(position), -1, 1));
    return model.scaling.cost(to_rational(Objective<Real, PolynomialDensity<Real>>(density, model.loss).cost(scaled)));
}

Outcome<Coverage> rank_roots(const CoverageModel& model, const std::vector<Root>& roots, bool are_all_found) {
    const PolynomialDensity<Real> density(model.density);
    const Objective<Real, PolynomialDensity<Real>> objective(density, model.loss);
    std::vector<ScaledPlacement> placements;
    for (const Root& root : roots) {
        std::optional<std::vector<Rational>> positions = positions_of(root);
        if (!positions) continue;
        const std::vector<Real> p(positions->begin(), positions->end());
        const CriticalKind kind =
            root.multiplicity > 1 ? CriticalKind::degenerate : objective.classify(p, RankingTuning::kDegenerate);
        placements.push_back({std::move(*positions), to_rational(objective.cost(p)), kind});
    }
    Outcome<Coverage> outcome{rank_placements(model.scaling, std::move(placements), RankingTuning::kTie)};

    // The optimum is a critical point whose Hessian has no negative eigenvalue.
    const std::vector<CriticalPoint>& ranked = outcome.value.critical_points;
    if (ranked.empty()) {
        if (are_all_found) outcome.summary.doubts.push_back({Doubt::NoCriticalPoint{}});
    } else if (ranked.front().kind == CriticalKind::saddle || ranked.front().kind == CriticalKind::maximum) {
        outcome.summary.doubts.push_back({Doubt::BestIsNoMinimum{}});
    }
    return outcome;
}

}  // namespace pathwarp
