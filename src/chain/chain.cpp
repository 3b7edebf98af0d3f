// Why the lower bound holds. Let OPT be the least cost on the density's model, and p an optimal placement.
//
// 1. `upper_` is the cost of a known placement plus a bound on its error, so OPT <= upper_.
// 2. Move each vehicle of p to its nearest node. That placement q costs at most OPT + slack (Loss::slack), and so at
//    most the ceiling upper_ + slack.
// 3. The layers hold q. At first they hold every node. A node is only removed if every placement through it costs
//    more than the ceiling (search_lattice), or if no optimal vehicle is near it (vacate_gaps). When the spacing is
//    halved, the nearest node is the old one or next to it.
// 4. search_lattice returns a cost that is at most that of q plus `error` (transition.cpp).
// 5. Hence OPT >= cost - error - slack, and the user's density costs at least 1 - model_error times that.
#include "chain/chain.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "chain/lattice_search.hpp"
#include "chain/polish.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

using Placement = std::vector<double>;

/// These decide how far the search goes. None of them can make its bound false.
struct ChainTuning {
    /// The first lattice has at least this many intervals, and two for each vehicle.
    static constexpr unsigned kLeastIntervals = 64;
    /// Each node of a layer takes 12 bytes. More of them prove a smaller gap for many vehicles.
    static constexpr Node kMostNodes = 60'000'000;
    /// A stretch of zero density is examined once it has this many nodes. Shorter ones cost little to search.
    static constexpr Node kSmallestGap = 32;
    /// Near-optimal placements are polished in this many separate regions. More find more ties, and take longer.
    static constexpr int kMostRegions = 32;
    /// Two minima are one if no vehicle differs by more than this share of the least distance between vehicles.
    static constexpr double kSameMinimum = 1e-3;
    /// Refinement stops once rounding takes this many times as much from the bound as the slack does, provided that
    /// the slack is less than this share of the cost. On a coarser lattice the errors may still fall.
    static constexpr double kHopelessRounding = 8;
    static constexpr double kResolvedShare = 1.0 / 64;
};

/// Up to this many intervals, every tick and every distance between ticks is exact in a double, with bits to spare.
constexpr Node kMostIntervals = Node{1} << 44U;
/// A cost must be far above kUnderflowError to mean anything.
constexpr double kLeastCost = 0x1p-850;

Node total_nodes(const std::vector<Layer>& layers) {
    Node total = 0;
    for (const Layer& layer : layers) total += node_count(layer);
    return total;
}

/// Takes the nodes of `cut` out of the layer.
void remove_nodes(Layer& layer, NodeRange cut) {
    Layer kept;
    for (const NodeRange range : layer) {
        if (range.first < cut.first) kept.push_back({range.first, std::min(range.last, cut.first - 1)});
        if (range.last > cut.last) kept.push_back({std::max(range.first, cut.last + 1), range.last});
    }
    layer = std::move(kept);
}

/// Bounds the mass from above.
double most_mass(const Density& density) {
    double left = 0;
    double right = 0;
    density.moments(0, -1, 0, {&left, 1});
    density.moments(0, 0, 1, {&right, 1});
    const Density::Accuracy accuracy = density.accuracy(1, 0);
    return (left + right) * (1 + kErrorMargin * (accuracy.relative + 4 * kRoundoff)) +
           2 * kErrorMargin * accuracy.absolute + kUnderflowError;
}

/// Bounds a placement's cost from above. Cells whose ends are rounded cost no less than the true ones.
double most_cost(const Density& density, const Loss& loss, const Placement& p) {
    long double sum = 0;
    for (std::size_t i = 0; i < p.size(); ++i) {
        for (const std::size_t end : {i, i + 1})
            sum += loss.integrate(density, p[i], p[i], Objective<double, Density>::cell_end(p, end)).most();
    }
    const long double additions = 2.0L * static_cast<long double>(p.size());
    return static_cast<double>(sum * (1 + additions * std::numeric_limits<long double>::epsilon() + 4 * kRoundoff));
}

class ChainSearch {
public:
    ChainSearch(const ChainProblem& problem, const Context& context)
        : problem_(problem),
          context_(context),
          density_(problem.density),
          lattice_{density_.get(), Loss(problem.loss), 0, {}, 0},
          mass_(most_mass(*density_)) {
        Placement even;
        for (int i = 0; i < problem.vehicles; ++i) even.push_back((2.0 * i + 1) / problem.vehicles - 1);
        consider(even);
        lattice_.intervals =
            static_cast<Node>(std::bit_ceil(std::max(ChainTuning::kLeastIntervals, 2U * problem.vehicles)));
        lattice_.layers.assign(problem.vehicles, {{0, lattice_.intervals}});
    }

    ChainResult run() && {
        const ChainEnd end = prove();
        if (end == ChainEnd::proved) explore(lattice_.layers);
        return {std::move(minima_), lower_, end};
    }

private:
    ChainEnd prove() {
        for (bool may_gain_precision = static_cast<bool>(problem_.make_precise_density);;) {
            vacate_gaps();
            const double slack = current_slack();
            lattice_.ceiling = current_ceiling();
            double error = 0;
            const auto judge = [&](const LatticeOptimum& best) {
                consider(best.positions);
                error = best.error;
                raise_bound(best);
                return std::optional(current_ceiling());
            };
            std::optional<std::vector<Layer>> survivors = search_lattice(lattice_, judge, context_.cancel_flag());
            if (!survivors) return ChainEnd::cancelled;
            lattice_.layers = std::move(*survivors);
            if (lower_ >= (1 - problem_.gap) * least_cost()) return ChainEnd::proved;
            if (error > slack && std::exchange(may_gain_precision, false)) {
                use_precise_density();
                continue;
            }
            const bool is_hopeless =
                error + density_->model_error() * upper_ > ChainTuning::kHopelessRounding * slack &&
                slack < ChainTuning::kResolvedShare * upper_;
            // If even the finest lattice has a slack above the cost, no bound can come of refining.
            const bool is_too_narrow =
                lattice_.loss.slack(1 / static_cast<double>(kMostIntervals), mass_, upper_) > upper_;
            if (is_hopeless || is_too_narrow || lattice_.intervals >= kMostIntervals) return ChainEnd::lacks_precision;
            if (2 * total_nodes(lattice_.layers) > ChainTuning::kMostNodes) return ChainEnd::lacks_memory;
            halve_spacing();
        }
    }

    /// This is step 5. The first factor covers the roundings of the two subtractions, and the last those of the rest.
    void raise_bound(const LatticeOptimum& best) {
        if (!std::isfinite(best.cost)) throw Error("internal error: the chain has ruled out its own best placement");
        const double on_model = best.cost * (1 - 4 * kRoundoff) - best.error - current_slack();
        if (on_model > 0) lower_ = std::max(lower_, on_model * (1 - density_->model_error() - 4 * kRoundoff));
    }

    void use_precise_density() {
        density_ = problem_.make_precise_density();
        lattice_.density = density_.get();
        for (const LocalMinimum& known : std::exchange(minima_, {})) consider(known.positions);
    }

    /// Where a vehicle's surviving nodes lie apart, each part may hold a minimum of its own that ties or wins.
    void explore(const std::vector<Layer>& layers) {
        std::size_t vehicle = 0;
        std::size_t cut = 0;
        Node widest = 0;
        for (std::size_t i = 0; i < layers.size(); ++i) {
            for (std::size_t k = 1; k < layers[i].size(); ++k) {
                const Node gap = layers[i][k].first - layers[i][k - 1].last;
                if (gap > widest) std::tie(widest, vehicle, cut) = std::tuple(gap, i, k);
            }
        }
        for (const bool is_left : {true, false}) {
            if (widest == 0 || ++regions_ > ChainTuning::kMostRegions) return;
            LatticeProblem part{density_.get(), lattice_.loss, lattice_.intervals, layers, current_ceiling()};
            Layer& layer = part.layers[vehicle];
            layer.erase(is_left ? layer.begin() + cut : layer.begin(), is_left ? layer.end() : layer.begin() + cut);
            const auto judge = [&](const LatticeOptimum& best) {
                consider(best.positions);
                return best.cost <= part.ceiling + best.error ? std::optional(part.ceiling) : std::nullopt;
            };
            if (const auto survivors = search_lattice(part, judge, context_.cancel_flag())) explore(*survivors);
        }
    }

    double least_cost() const {
        return std::min_element(minima_.begin(), minima_.end(),
                                [](const LocalMinimum& a, const LocalMinimum& b) { return a.cost < b.cost; })
            ->cost;
    }

    /// A vehicle is at most half a spacing from its nearest node.
    double current_slack() const {
        return lattice_.loss.slack(1 / static_cast<double>(lattice_.intervals), mass_, upper_);
    }

    /// It is a little higher than step 2 needs, so that the placements which tie with the optimum survive too.
    double current_ceiling() const { return (upper_ + current_slack()) * (1 + problem_.tie + 4 * kRoundoff); }

    /// Polishes a placement, and keeps the minimum that it leads to.
    void consider(const Placement& start) {
        if (start.empty()) return;
        const Objective<double, Density> objective(*density_, problem_.loss);
        Placement p = polish(objective, start);
        const double cost = objective.cost(p);
        upper_ = std::min(upper_, most_cost(*density_, lattice_.loss, p));
        if (upper_ < kLeastCost)
            throw InputError("the density is too narrow against its whole extent for a double to hold its cost");
        double narrowest = 1;
        for (std::size_t i = 1; i < p.size(); ++i) narrowest = std::min(narrowest, p[i] - p[i - 1]);
        const auto is_near = [&](double a, double b) {
            return std::abs(a - b) <= ChainTuning::kSameMinimum * narrowest;
        };
        const auto twin = std::find_if(minima_.begin(), minima_.end(), [&](const LocalMinimum& known) {
            return std::equal(p.begin(), p.end(), known.positions.begin(), is_near);
        });
        if (twin == minima_.end()) {
            minima_.push_back({std::move(p), cost});
        } else if (cost < twin->cost) {
            *twin = {std::move(p), cost};
        }
    }

    /// An optimal vehicle in a gap has mass on both sides in its cell, or it would move. So each of its neighbours is
    /// further beyond the gap's end than it is itself, and on one side that is at least half the gap's width. The mass
    /// on that half width is then no nearer to any vehicle than to the half's far end. If this alone costs more than
    /// upper_ on either side, the gap holds no vehicle.
    void vacate_gaps() {
        const auto is_too_costly = [&](double neighbour, double end) {
            return lattice_.loss.integrate(*density_, neighbour, std::clamp(neighbour, -1.0, 1.0), end).least() >
                   upper_ * (1 + problem_.tie);
        };
        const auto node = [&](double u) {
            return static_cast<Node>((u + 1) / 2 * static_cast<double>(lattice_.intervals));
        };
        for (const auto& [low, high] : density_->gaps()) {
            // A vehicle that is nearest to one of these nodes is in the gap.
            const NodeRange inside{node(low) + 2, node(high) - 1};
            // A gap of kSmallestGap nodes is so wide that this margin outweighs the rounding of the neighbours.
            const double half = (high - low) / 2 / kErrorMargin;
            if (inside.size() < ChainTuning::kSmallestGap || !is_too_costly(low - half, low) ||
                !is_too_costly(high + half, high)) {
                continue;
            }
            for (Layer& layer : lattice_.layers) remove_nodes(layer, inside);
        }
    }

    void halve_spacing() {
        lattice_.intervals *= 2;
        for (Layer& layer : lattice_.layers) {
            for (NodeRange& range : layer)
                range = {std::max<Node>(0, 2 * range.first - 1), std::min(lattice_.intervals, 2 * range.last + 1)};
        }
    }

    const ChainProblem& problem_;
    const Context& context_;
    std::shared_ptr<const Density> density_;
    LatticeProblem lattice_;
    double mass_;
    double lower_ = 0;
    double upper_ = HUGE_VAL;
    std::vector<LocalMinimum> minima_;
    int regions_ = 0;
};

}  // namespace

ChainResult search_chain(const ChainProblem& problem, const Context& context) {
    return ChainSearch(problem, context).run();
}

}  // namespace pathwarp
