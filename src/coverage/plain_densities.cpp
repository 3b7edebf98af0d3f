#include "coverage/plain_densities.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>

#include "algebra/decimal.hpp"
#include "chain/objective.hpp"
#include "coverage/polynomial_density.hpp"

namespace pathwarp {
namespace {

/// Each margin is far above the error that it guards against. Larger ones leave more densities to exact arithmetic.
struct PlainTuning {
    /// Scaling may cancel this factor, which leaves a coefficient over 80 correct bits.
    static constexpr double kMostCancellation = 0x1p16;
    /// The scaled density must exceed this everywhere, and the proof of that may halve the interval so many times.
    static constexpr double kLeastDensity = 1e-9;
    static constexpr int kMostHalvings = 6;
    /// Positions must be so far apart, and from the ends. So must the Hessian's eigenvalues be from zero, and any other
    /// cost from the least, relatively.
    static constexpr double kClearance = 1e-7;
    /// The units and costs must lie between this and its reciprocal, where double-doubles lose no bits.
    static constexpr double kWidestRange = 1e200;
};

bool is_in_range(double size) { return size < PlainTuning::kWidestRange && size > 1 / PlainTuning::kWidestRange; }

/// On an interval of this radius, the polynomial is at least its Taylor series' constant less all other terms.
bool is_clearly_positive(std::span<const dd_real> density, double centre = 0, double radius = 1, int halvings = 0) {
    std::array<double, limits::kDensityDegree + 1> series;
    for (std::size_t k = 0; k < density.size(); ++k) series[k] = to_double(density[k]);
    taylor_shift(series.data(), static_cast<int>(density.size()), centre);
    double fall = 0;
    for (std::size_t k = density.size() - 1; k > 0; --k) fall = (fall + std::abs(series[k])) * radius;
    if (series[0] - fall > PlainTuning::kLeastDensity) return true;
    return series[0] > PlainTuning::kLeastDensity && halvings < PlainTuning::kMostHalvings &&
           is_clearly_positive(density, centre - radius / 2, radius / 2, halvings + 1) &&
           is_clearly_positive(density, centre + radius / 2, radius / 2, halvings + 1);
}

}  // namespace

/// Serves one thread.
class PlainDensities::Ranker {
public:
    Ranker(const PlainDensities& owner, const SiftedPaths& paths)
        : owner_(owner),
          paths_(paths),
          size_(owner.units_.size()),
          cost_(owner.cost_),
          density_(owner.uniform_.density),
          objective_(density_, owner.uniform_.loss) {}

    /// Stores the placement of the chosen density with this number, if it is plain.
    bool place(std::size_t number) {
        if (!find_placements(number)) return false;
        const auto best = std::ranges::min_element(costs_);
        const dd_real near_best = *best * (1 + PlainTuning::kClearance) + 0x1p-70;
        if (std::ranges::count_if(costs_, [&](const dd_real& other) { return other <= near_best; }) != 1) return false;
        const std::span<const double> positions = placement(best - costs_.begin());
        if (!owner_.has_all_roots_ && !is_clear_minimum(positions, number)) return false;
        store(positions, *best, number);
        return true;
    }

private:
    std::span<const double> placement(std::size_t k) const { return std::span(positions_).subspan(k * size_, size_); }

    /// Otherwise a root is missing.
    bool is_clear_minimum(std::span<const double> positions, std::size_t number) {
        density_.assign(coefficients_of(number));
        return objective_.classify({positions.begin(), positions.end()}, PlainTuning::kClearance) ==
               CriticalKind::minimum;
    }

    std::span<const dd_real> coefficients_of(std::size_t number) const {
        return std::span(owner_.scaled_).subspan(number * owner_.width_, owner_.width_);
    }

    /// Fails unless every path has a proved root of its own, and each is clearly a placement or clearly none.
    bool find_placements(std::size_t number) {
        positions_.clear();
        costs_.clear();
        const std::vector<unsigned>& places = paths_.places;
        const std::size_t first = std::ranges::lower_bound(places, number * owner_.roots_) - places.begin();
        for (std::size_t k = first; k < places.size() && places[k] < (number + 1) * owner_.roots_; ++k) {
            const Proof& proof = paths_.proofs[k];
            if (!proof.holds || proof.reality != Reality::real || proof.radius >= FastProofTuning::kSharpRadius)
                return false;
            if (proof.has_blurred_coordinate && std::ranges::max(owner_.units_) > FastProofTuning::kLargestBlurredUnit)
                return false;
            for (std::size_t i = 0; i < size_; ++i)
                positions_.push_back(paths_.points[k * size_ + i].real() * owner_.units_[i]);
            const std::span<const double> positions = placement(costs_.size());
            if (!is_clearly_ascending(positions)) return false;
            for (std::size_t other = 0; other < costs_.size(); ++other) {
                if (is_near(placement(other), positions)) return false;
            }
            costs_.push_back(cost_(coefficients_of(number), positions));
        }
        return !costs_.empty();
    }

    static bool is_clearly_ascending(std::span<const double> positions) {
        double previous = -1;
        for (const double position : positions) {
            if (position - std::exchange(previous, position) <= PlainTuning::kClearance) return false;
        }
        return 1 - previous > PlainTuning::kClearance;
    }

    static bool is_near(std::span<const double> first, std::span<const double> second) {
        return std::ranges::equal(first, second,
                                  [](double a, double b) { return std::abs(a - b) <= PlainTuning::kClearance; });
    }

    void store(std::span<const double> positions, const dd_real& cost, std::size_t number) const {
        const std::size_t index = owner_.indices_[number];
        Placements& placements = owner_.placements_;
        for (std::size_t i = 0; i < size_; ++i)
            placements.positions[index * size_ + i] = to_double(owner_.centre_ + owner_.half_width_ * positions[i]);
        dd_real mean = 0.0;
        for (std::size_t k = 0; k < owner_.width_ && !owner_.fixed_cost_.is_zero(); k += 2)
            mean += coefficients_of(number)[k] / static_cast<double>(k + 1);
        placements.costs[index] =
            to_double(owner_.factors_[number] * (owner_.cost_unit_ * cost + owner_.fixed_cost_ * mean));
        placements.statuses[index] = PlacementStatus::optimal;
    }

    const PlainDensities& owner_;
    const SiftedPaths& paths_;
    std::size_t size_;
    PolynomialCost cost_;
    PolynomialDensity<double> density_;
    Objective<double, PolynomialDensity<double>> objective_;
    /// These have a row for each placement of the density at hand.
    std::vector<double> positions_;
    std::vector<dd_real> costs_;
};

PlainDensities::PlainDensities(const CoverageModel& uniform, const ParameterFamily& equations,
                               std::span<const double> coefficients, Placements& placements)
    : uniform_(uniform),
      coefficients_(coefficients),
      placements_(placements),
      width_(equations.parameter_count()),
      roots_(equations.roots().size()),
      has_all_roots_(equations.generic().completeness != Completeness::numerical),
      units_(equations.scaled().units()),
      cost_(uniform.loss, width_),
      centre_(from_rational<dd_real>(uniform.scaling.centre)),
      half_width_(from_rational<dd_real>(uniform.scaling.half_width)),
      cost_unit_(from_rational<dd_real>(uniform.scaling.cost_unit)),
      fixed_cost_(from_rational<dd_real>(uniform.scaling.fixed_cost)) {}

std::optional<dd_real> PlainDensities::scale(std::span<const double> given, std::span<dd_real> scaled) const {
    double terms = 0;
    for (std::size_t k = width_; k-- > 0;) {
        const std::optional<dd_real> decimal = near_shortest_decimal(given[k]);
        if (!decimal) return std::nullopt;
        scaled[k] = *decimal;
        terms = terms * (std::abs(to_double(centre_)) + to_double(half_width_)) + std::abs(given[k]);
    }
    taylor_shift(scaled.data(), static_cast<int>(width_), centre_);
    dd_real largest = 0.0;
    dd_real power = 1.0;
    for (dd_real& coefficient : scaled) {
        if (!is_in_range(to_double(power))) return std::nullopt;
        coefficient *= std::exchange(power, power * half_width_);
        largest = std::max(largest, abs(coefficient));
    }
    const double size = to_double(largest);
    if (!(terms <= PlainTuning::kMostCancellation * size) || !is_in_range(size) ||
        !is_in_range(to_double(cost_unit_)) || !is_in_range(size * to_double(cost_unit_)) ||
        !is_in_range(size * to_double(cost_unit_ + fixed_cost_)))
        return std::nullopt;
    const dd_real inverse = 1.0 / largest;
    for (dd_real& coefficient : scaled) coefficient *= inverse;
    return is_clearly_positive(scaled) ? std::optional(largest) : std::nullopt;
}

std::vector<dd_real> PlainDensities::choose(std::size_t first, std::size_t count) {
    std::vector<dd_real> all(count * width_);
    std::vector<std::optional<dd_real>> factors(count);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t k) {
        factors[k] =
            scale(coefficients_.subspan((first + k) * width_, width_), std::span(all).subspan(k * width_, width_));
    });
    indices_.clear();
    factors_.clear();
    scaled_.clear();
    for (std::size_t k = 0; k < count; ++k) {
        if (!factors[k]) continue;
        indices_.push_back(first + k);
        factors_.push_back(*factors[k]);
        std::copy_n(&all[k * width_], width_, std::back_inserter(scaled_));
    }
    return scaled_;
}

std::size_t PlainDensities::take(const SiftedPaths& paths) {
    std::atomic<std::size_t> settled = 0;
    const auto rank = [&](const tbb::blocked_range<std::size_t>& range) {
        Ranker ranker(*this, paths);
        std::size_t count = 0;
        for (std::size_t number = range.begin(); number < range.end(); ++number) count += ranker.place(number) ? 1 : 0;
        settled += count;
    };
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, indices_.size()), rank, tbb::static_partitioner());
    return settled;
}

}  // namespace pathwarp
