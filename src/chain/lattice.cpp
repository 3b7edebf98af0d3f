#include "chain/lattice.hpp"

#include <algorithm>
#include <numeric>

namespace pathwarp {

namespace {

/// Short blocks keep the distances, and so the rounding errors, small. Long ones repeat less work.
struct BlockTuning {
    static constexpr Node kLeastLength = 16;
    /// A block ends once neighbours at its two ends cost this many ceilings. It must be more than 1.
    static constexpr double kCeilings = 2;
};

}  // namespace

Node node_count(const Layer& layer) {
    return std::accumulate(layer.begin(), layer.end(), Node{0},
                           [](Node sum, NodeRange range) { return sum + range.size(); });
}

Lattice::Lattice(const Density& density, const Loss& loss, Node intervals, bool is_mirrored, double ceiling,
                 bool caches)
    : density_(density),
      loss_(loss),
      moment_count_(loss.degree() + 1),
      tick_width_(1 / static_cast<double>(intervals)),
      is_mirrored_(is_mirrored) {
    for (Node first = 0; first <= intervals;) {
        blocks_.push_back(first);
        Node length = BlockTuning::kLeastLength;
        while (first + length <= intervals &&
               least_pair_cost(first, first + length) <= BlockTuning::kCeilings * ceiling)
            length += length / 2;
        first += length;
    }
    blocks_.push_back(intervals + 1);
    if (!caches) return;
    cache_.reserve(2 * intervals * moment_count_);
    for (Node tick = 0; tick < 2 * intervals; ++tick) {
        Moments moments;
        integrate(tick, tick + 1, moments);
        cache_.insert(cache_.end(), moments.begin(), moments.begin() + moment_count_);
    }
}

/// The result is exact, and is on the density's own axis.
double Lattice::position(Node tick) const {
    return (is_mirrored_ ? -1 : 1) * (static_cast<double>(tick) * tick_width_ - 1);
}

void Lattice::integrate(Node from, Node to, Moments& moments) const {
    const double start = position(from);
    const double end = position(to);
    const std::span<double> wanted = std::span(moments).first(moment_count_);
    density_.moments(end, std::min(start, end), std::max(start, end), wanted);
    for (std::size_t k = 1; k < wanted.size() && start < end; k += 2) wanted[k] = -wanted[k];
}

void Lattice::moments_behind(Node from, Node to, Moments& moments) const {
    if (cache_.empty() || to != from + 1) return integrate(from, to, moments);
    const double* known = &cache_[from * moment_count_];
    for (std::size_t k = 0; k < moment_count_; ++k) moments[k] = known[k];
}

double Lattice::least_pair_cost(Node a, Node b) const {
    double cost = 0;
    for (const double vehicle : {position(2 * a), position(2 * b)})
        cost += loss_.integrate(density_, vehicle, vehicle, position(a + b)).least();
    return cost;
}

}  // namespace pathwarp
