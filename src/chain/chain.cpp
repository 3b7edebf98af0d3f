// Move each vehicle of the true optimum to its nearest node, and keep the old cells. The gradient is zero, so the cost
// rises by at most a slack that is quadratic in the spacing. Hence
//     optimum >= best cost on the lattice - slack,
// and a node through which no placement costs less than a known cost plus the slack is not nearest to the optimum.
#include "chain/chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "chain/lattice_search.hpp"
#include "chain/polish.hpp"

namespace pathwarp {
namespace {

using Placement = std::vector<double>;

/// Each takes 12 bytes.
constexpr Node kMostNodes = 60'000'000;
constexpr Node kMostIntervals = Node{1} << 44U;
constexpr Node kSmallestGap = 32;
constexpr double kTie = 1e-13;
/// Near-optimal placements in separate regions that are each polished.
constexpr int kMostRegions = 32;

/// Half of reach^2 times the integral of the loss's curvature. That curvature is at most a + b loss(y) for many pairs
/// (a, b), so the integral is at most a mass + b cost.
double lattice_slack(const std::vector<double>& loss, double reach, double mass, double cost) {
    std::vector<std::pair<double, double>> steps;  // the least loss and the greatest curvature on a stretch of y
    for (double near = 0, far = reach; near < 2; near = std::exchange(far, far * 1.125)) {
        double value = 0;
        double curvature = 0;
        for (int n = 2; n < std::ssize(loss); n += 2) {
            value += (loss[n] - 1e-14 * std::abs(loss[n])) * std::pow(near, n);
            curvature += n * (n - 1) * std::max(0.0, loss[n]) * std::pow(std::min(far, 2.0) + reach, n - 2);
        }
        steps.emplace_back(std::max(0.0, value), curvature);
    }
    double least = steps.back().second * mass;
    for (double b = least / cost; b * cost > 1e-3 * least && loss.size() > 3; b /= 1.25) {
        double a = 0;
        for (const auto& [value, curvature] : steps) a = std::max(a, curvature - b * value);
        least = std::min(least, a * mass + b * cost);
    }
    return (1 + 1e-9) * reach * reach / 2 * least;
}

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

class Chain {
public:
    Chain(const CoverageModel& model, Run& run)
        : model_(model),
          run_(run),
          density_(model.rounded_density()),

          problem_{density_.get(), rounded_coefficients<double>(model.loss), 0, {}, 0} {
        density_->moments(0, -1, 1, {&mass_, 1});
        Placement even;
        for (int i = 0; i < model.vehicles; ++i) even.push_back((2.0 * i + 1) / model.vehicles - 1);
        consider(even);
        problem_.intervals = static_cast<Node>(std::bit_ceil(std::max(64U, 2U * model.vehicles)));
        problem_.layers.assign(model.vehicles, {{0, problem_.intervals}});
    }

    /// Returns why it stopped short of the gap, if it did.
    const char* prove(double gap) {
        for (;;) {
            vacate_gaps();
            const double slack = current_slack();
            problem_.ceiling = upper_ + slack;
            double error = 0;
            const auto judge = [&](const LatticeOptimum& best) {
                consider(best.positions);
                error = best.error;
                const double bound = (best.cost - current_slack() - error) * (1 - model_error());
                if (std::isfinite(bound)) lower_ = std::max(lower_, bound);
                return std::optional(upper_ * (1 + model_error()) + current_slack());
            };
            std::optional<std::vector<Layer>> survivors = search_lattice(problem_, judge, run_.options.cancel);
            if (!survivors) return "the job was interrupted";
            problem_.layers = std::move(*survivors);
            if (proved_gap() <= gap) return nullptr;
            const bool is_rounding_larger = error + model_error() * upper_ > 8 * slack && slack < upper_ / 64;
            if (error > slack && model_.is_polynomial() && !is_precise_) {
                is_precise_ = true;
                density_ = make_density(model_.density, true);
                problem_.density = density_.get();
                continue;
            }
            if (is_rounding_larger || problem_.intervals >= kMostIntervals) return "rounding errors allow no more";
            if (2 * total_nodes(problem_.layers) > kMostNodes) return "a finer lattice would take too much memory";
            halve_spacing();
        }
    }

    void explore() { explore(problem_.layers); }

    double proved_gap() const { return 1 - lower_ / upper_; }

    Coverage result() {
        std::erase_if(minima_, [&](const auto& minimum) { return minimum.second > upper_ * (1 + kTie); });
        std::sort(minima_.rbegin(), minima_.rend());
        Coverage coverage;
        coverage.method = Method::chain;
        for (const auto& minimum : minima_) {
            std::vector<double>& positions = coverage.minimizers.emplace_back();
            for (const double u : minimum.first) positions.push_back(model_.scaling.position(u));
        }
        coverage.positions = coverage.minimizers.front();
        coverage.cost = model_.scaling.cost(minima_.front().second);
        const Scaling& scaling = model_.scaling;
        const Rational bound = scaling.fixed_cost * Rational(1 - model_error()) + scaling.cost_unit * lower_;
        coverage.lower_bound = std::min(coverage.cost, std::nextafter(nearest_double(bound), 0.0));
        return coverage;
    }

private:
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
            if (widest == 0 || ++regions_ > kMostRegions) return;
            LatticeProblem part{density_.get(), problem_.loss, problem_.intervals, layers, upper_ + current_slack()};
            Layer& layer = part.layers[vehicle];
            layer.erase(is_left ? layer.begin() + cut : layer.begin(), is_left ? layer.end() : layer.begin() + cut);
            const auto judge = [&](const LatticeOptimum& best) {
                consider(best.positions);
                return best.cost <= part.ceiling ? std::optional(part.ceiling) : std::nullopt;
            };
            if (const auto survivors = search_lattice(part, judge, run_.options.cancel)) explore(*survivors);
        }
    }

    double model_error() const { return density_->accuracy(2).of_model + 1e-14; }

    double current_slack() const {
        return lattice_slack(problem_.loss, 1 / static_cast<double>(problem_.intervals), mass_ * (1 + model_error()),
                             upper_);
    }

    void consider(const Placement& start) {
        if (start.empty()) return;
        const Objective<double, Density> objective(*density_, model_.loss);
        Placement p = polish(objective, start);
        const double cost = objective.cost(p);
        upper_ = std::min(upper_, cost);
        double narrowest = 1;
        for (std::size_t i = 1; i < p.size(); ++i) narrowest = std::min(narrowest, p[i] - p[i - 1]);
        const auto twin = std::find_if(minima_.begin(), minima_.end(), [&](const auto& known) {
            return std::equal(p.begin(), p.end(), known.first.begin(),
                              [&](double a, double b) { return std::abs(a - b) <= 1e-3 * narrowest; });
        });
        if (twin == minima_.end()) {
            minima_.emplace_back(std::move(p), cost);
        } else if (cost < twin->second) {
            *twin = {std::move(p), cost};
        }
    }

    /// An optimal vehicle in a gap has mass on both sides in its cell, or it would move. So its neighbour is further
    /// beyond the gap's end than it is itself, and on one side that is half the gap's width. If that alone costs too
    /// much on either side, the gap holds no vehicle.
    void vacate_gaps() {
        const auto is_too_costly = [&](double neighbour, double end) {
            Moments moments;
            const double nearest = std::clamp(neighbour, -1.0, 1.0);
            density_->moments(neighbour, std::min(nearest, end), std::max(nearest, end),
                              std::span(moments).first(problem_.loss.size()));
            return std::inner_product(problem_.loss.begin(), problem_.loss.end(), moments.begin(), 0.0) > 2 * upper_;
        };
        const auto node = [&](double u) {
            return static_cast<Node>((u + 1) / 2 * static_cast<double>(problem_.intervals));
        };
        for (const auto& [low, high] : density_->gaps()) {
            const NodeRange inside{node(low) + 2, node(high) - 1};
            const double half = (high - low) / 2;
            if (inside.size() < kSmallestGap || !is_too_costly(low - half, low) || !is_too_costly(high + half, high))
                continue;
            for (Layer& layer : problem_.layers) remove_nodes(layer, inside);
        }
    }

    /// The optimum is within half a spacing of a survivor, so its nearest finer node is that or next to it.
    void halve_spacing() {
        problem_.intervals *= 2;
        for (Layer& layer : problem_.layers) {
            for (NodeRange& range : layer)
                range = {std::max<Node>(0, 2 * range.first - 1), std::min(problem_.intervals, 2 * range.last + 1)};
        }
    }

    const CoverageModel& model_;
    Run& run_;
    std::shared_ptr<const Density> density_;
    LatticeProblem problem_;
    double mass_ = 0;
    double lower_ = 0;
    double upper_ = HUGE_VAL;
    std::vector<std::pair<Placement, double>> minima_;
    int regions_ = 0;
    bool is_precise_ = false;
};

}  // namespace

Coverage cover_by_chain(const CoverageModel& model, double gap, Run& run) {
    if (model.vehicles > limits::kChainVehicles)
        throw InputError(fmt::format("there are more vehicles than the limit of {}", limits::kChainVehicles));
    return run.execute([&] {
        Chain chain(model, run);
        const char* obstacle = chain.prove(gap);
        if (obstacle == nullptr) chain.explore();
        Coverage coverage = chain.result();
        const double proved = 1 - coverage.lower_bound / coverage.cost;
        if (run.is_cancelled()) {
            run.note_cancellation();
        } else if (obstacle != nullptr) {
            run.doubt(fmt::format("the cost is proved to within {:.2g} and not {:.2g}, because {}",
                                  std::max(proved, chain.proved_gap()), gap, obstacle));
        }
        run.report.backend = Backend::cpu;
        coverage.report = run.report;
        return coverage;
    });
}

}  // namespace pathwarp
