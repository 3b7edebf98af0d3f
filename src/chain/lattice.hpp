// The uniform lattice on [-1, 1] that the vehicles are confined to, as a pass of the dynamic program sees it.
#pragma once

#include <array>
#include <cstdint>

#include "algebra/limits.hpp"
#include "coverage/density.hpp"

namespace pathwarp {

/// Node j is at -1 + j spacing. Tick t is at -1 + t spacing / 2, so the midpoint of nodes a and b is tick a + b.
using Node = std::int64_t;

struct NodeRange {
    Node size() const { return last - first + 1; }

    Node first;
    Node last;
};

/// The nodes at which one vehicle may stand: ascending ranges that are apart.
using Layer = std::vector<NodeRange>;

Node node_count(const Layer& layer);

using Moments = std::array<double, 2 * limits::kCostDegree + 1>;

/// A mirrored lattice runs from right to left, so that one routine serves the forward and the backward pass.
class Lattice {
public:
    /// The density must outlive it. `intervals` is a power of two. No two neighbours may cost more than `ceiling`.
    Lattice(const Density& density, std::vector<double> loss, Node intervals, bool is_mirrored, double ceiling,
            bool caches);

    const Density& density() const { return density_; }
    /// The coefficients of the loss, which is even.
    const std::vector<double>& loss() const { return loss_; }
    double tick_width() const { return tick_width_; }

    /// The integrals of |x - t|^k density(x) between two ticks, in either order, of which t is the second.
    void moments_behind(Node from, Node to, Moments& moments) const;

    /// Nodes that are more than a block apart cost more than the ceiling. These are the blocks' first nodes and the
    /// end.
    const std::vector<Node>& blocks() const { return blocks_; }

private:
    void integrate(Node from, Node to, Moments& moments) const;
    double pair_cost(Node a, Node b) const;

    const Density& density_;
    std::vector<double> loss_;
    double tick_width_;
    bool is_mirrored_;
    std::vector<double> cache_;  // of each single step
    std::vector<Node> blocks_;
};

}  // namespace pathwarp
