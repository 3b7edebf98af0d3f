#include "chain/lattice.hpp"

#include <algorithm>
#include <numeric>

namespace pathwarp {

Node node_count(const Layer& layer) {
    return std::accumulate(layer.begin(), layer.end(), Node{0},
                           [](Node sum, NodeRange range) { return sum + range.size(); });
}

Lattice::Lattice(const Density& density, std::vector<double> loss, Node intervals, bool is_mirrored, double ceiling,
                 bool caches)
    : density_(density),
      loss_(std::move(loss)),
      tick_width_(1 / static_cast<double>(intervals)),
      is_mirrored_(is_mirrored) {
    for (Node first = 0; first <= intervals;) {
        blocks_.push_back(first);
        Node length = 16;
        while (first + length <= intervals && pair_cost(first, first + length) <= 2 * ceiling) length += length / 2;
        first += length;
    }
    blocks_.push_back(intervals + 1);
    if (!caches) return;
    cache_.reserve(2 * intervals * loss_.size());
    for (Node tick = 0; tick < 2 * intervals; ++tick) {
        Moments moments;
        integrate(tick, tick + 1, moments);
        cache_.insert(cache_.end(), moments.begin(), moments.begin() + std::ssize(loss_));
    }
}

void Lattice::integrate(Node from, Node to, Moments& moments) const {
    const double side = is_mirrored_ ? -1 : 1;
    const double start = side * (static_cast<double>(from) * tick_width_ - 1);
    const double end = side * (static_cast<double>(to) * tick_width_ - 1);
    const std::span<double> wanted = std::span(moments).first(loss_.size());
    density_.moments(end, std::min(start, end), std::max(start, end), wanted);
    for (std::size_t k = 1; k < wanted.size() && start < end; k += 2) wanted[k] = -wanted[k];
}

void Lattice::moments_behind(Node from, Node to, Moments& moments) const {
    if (cache_.empty() || to != from + 1) return integrate(from, to, moments);
    const double* known = &cache_[from * loss_.size()];
    for (std::size_t k = 0; k < loss_.size(); ++k) moments[k] = known[k];
}

double Lattice::pair_cost(Node a, Node b) const {
    double cost = 0;
    for (const Node vehicle : {2 * a, 2 * b}) {
        Moments moments;
        integrate(a + b, vehicle, moments);
        cost += std::inner_product(loss_.begin(), loss_.end(), moments.begin(), 0.0);
    }
    return cost;
}

}  // namespace pathwarp
