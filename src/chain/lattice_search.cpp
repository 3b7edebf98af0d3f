// A forward and a backward pass run at once. They store their layers until they meet at the middle vehicle, which
// gives the optimum. Then each goes on through the other's layers, where the two costs of a node add up to that of
// the best placement through it.
#include "chain/lattice_search.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <cmath>

#include "chain/transition.hpp"
#include "runtime/cancellation.hpp"

namespace pathwarp {
namespace {

struct SearchTuning {
    /// Each pass caches the moments of single steps if they take at most this many doubles, which saves time where
    /// the layers overlap.
    static constexpr Node kLargestCache = Node{1} << 23U;
    /// A hole among the survivors is filled if it has at most this many nodes, plus the range before it divided by
    /// this. A range costs more than a few nodes.
    static constexpr Node kFilledHole = 8;
};

Layer mirrored(const Layer& layer, Node intervals) {
    Layer result;
    for (auto range = layer.rbegin(); range != layer.rend(); ++range)
        result.push_back({intervals - range->last, intervals - range->first});
    return result;
}

Node node_at(const Layer& layer, Node place) {
    auto range = layer.begin();
    for (; place >= range->size(); ++range) place -= range->size();
    return range->first + place;
}

class Pass {
public:
    Pass(const LatticeProblem& problem, bool is_backward, const std::atomic<bool>* cancel)
        : problem_(problem),
          layers_(problem.layers),
          cancel_(cancel),
          lattice_(*problem.density, problem.loss, problem.intervals, is_backward, problem.ceiling,
                   is_worth_caching(problem)) {
        if (is_backward) {
            std::reverse(layers_.begin(), layers_.end());
            for (Layer& layer : layers_) layer = mirrored(layer, problem.intervals);
        }
    }

    void store_layers(std::size_t count) {
        stored_.push_back(first_costs(lattice_, layers_[0], problem_.ceiling));
        while (stored_.size() < count && !is_set(cancel_)) stored_.push_back(step(stored_.back(), stored_.size()));
    }

    const LayerCosts& middle() const { return stored_.back(); }

    /// The nodes of the best placement that ends at this place of the middle layer, from there back to the first.
    std::vector<Node> trace_back(Node place) const {
        std::vector<Node> nodes;
        for (std::size_t i = stored_.size(); i-- > 0;) {
            nodes.push_back(node_at(layers_[i], place));
            if (i > 0) place = stored_[i].parents[place];
        }
        return nodes;
    }

    /// The survivors of the middle layer and of those after it.
    std::vector<Layer> sift(const Pass& other, double ceiling) const {
        std::vector<Layer> survivors;
        LayerCosts own = stored_.back();
        for (std::size_t i = stored_.size() - 1; i < layers_.size() && !is_set(cancel_); ++i) {
            if (i >= stored_.size()) own = step(own, i);
            const LayerCosts& ahead = other.stored_[layers_.size() - 1 - i];
            survivors.push_back(sift_layer(layers_[i], own, ahead, ceiling + own.error + ahead.error));
        }
        return survivors;
    }

private:
    static bool is_worth_caching(const LatticeProblem& problem) {
        Node nodes = 0;
        for (const Layer& layer : problem.layers) nodes += node_count(layer);
        return 2 * nodes > problem.intervals &&
               2 * problem.intervals * (problem.loss.degree() + 1) <= SearchTuning::kLargestCache;
    }

    LayerCosts step(const LayerCosts& known, std::size_t to) const {
        return next_costs(lattice_, layers_[to - 1], known, layers_[to], problem_.ceiling);
    }

    /// The sum of a node's two costs is rounded once more, which the errors of the layers allow for.
    static Layer sift_layer(const Layer& layer, const LayerCosts& behind, const LayerCosts& ahead, double ceiling) {
        Layer kept;
        std::size_t place = 0;
        for (const NodeRange range : layer) {
            for (Node node = range.first; node <= range.last; ++node, ++place) {
                if (behind.costs[place] + ahead.costs[ahead.costs.size() - 1 - place] > ceiling) continue;
                constexpr Node kHole = SearchTuning::kFilledHole;
                if (kept.empty() || node - kept.back().last > kHole + kept.back().size() / kHole)
                    kept.push_back({node, node});
                kept.back().last = node;
            }
        }
        return kept;
    }

    const LatticeProblem& problem_;
    std::vector<Layer> layers_;
    const std::atomic<bool>* cancel_;
    Lattice lattice_;
    std::vector<LayerCosts> stored_;
};

LatticeOptimum join(const Pass& forward, const Pass& backward, Node intervals) {
    const std::vector<double>& behind = forward.middle().costs;
    const std::vector<double>& ahead = backward.middle().costs;
    LatticeOptimum best{{}, HUGE_VAL, forward.middle().error + backward.middle().error};
    Node best_place = 0;
    const Node last = std::ssize(behind) - 1;
    for (Node place = 0; place <= last; ++place) {
        if (behind[place] + ahead[last - place] < best.cost)
            std::tie(best.cost, best_place) = std::pair(behind[place] + ahead[last - place], place);
    }
    if (!std::isfinite(best.cost)) return best;
    const auto position = [&](Node node) { return 2 * static_cast<double>(node) / static_cast<double>(intervals) - 1; };
    for (const Node node : forward.trace_back(best_place)) best.positions.push_back(position(node));
    std::reverse(best.positions.begin(), best.positions.end());
    best.positions.pop_back();
    for (const Node node : backward.trace_back(last - best_place)) best.positions.push_back(-position(node));
    return best;
}

}  // namespace

std::optional<std::vector<Layer>> search_lattice(
    const LatticeProblem& problem, const std::function<std::optional<double>(const LatticeOptimum&)>& judge,
    const std::atomic<bool>* cancel) {
    const std::size_t middle = problem.layers.size() / 2;
    std::optional<Pass> forward;
    std::optional<Pass> backward;
    tbb::parallel_invoke([&] { forward.emplace(problem, false, cancel).store_layers(middle + 1); },
                         [&] { backward.emplace(problem, true, cancel).store_layers(problem.layers.size() - middle); });
    if (is_set(cancel)) return std::nullopt;
    const std::optional<double> ceiling = judge(join(*forward, *backward, problem.intervals));
    if (!ceiling) return std::nullopt;

    std::vector<Layer> later;
    std::vector<Layer> earlier;
    tbb::parallel_invoke([&] { later = forward->sift(*backward, *ceiling); },
                         [&] { earlier = backward->sift(*forward, *ceiling); });
    if (is_set(cancel)) return std::nullopt;
    std::vector<Layer> survivors;
    for (std::size_t i = middle; i > 0; --i) survivors.push_back(mirrored(earlier[i], problem.intervals));
    survivors.insert(survivors.end(), later.begin(), later.end());
    return survivors;
}

}  // namespace pathwarp
