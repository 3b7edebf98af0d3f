// The uniform lattice on [-1, 1] that the vehicles are confined to, as a pass of the dynamic program sees it.
#pragma once

#include <cstdint>

#include "chain/loss.hpp"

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

/// A mirrored lattice runs from right to left, so that one routine serves the forward and the backward pass.
class Lattice {
public:
    /// The density and the loss must outlive it. `intervals` is a power of two. Neighbours that cost more than
    /// `ceiling` between them are of no interest.
    Lattice(const Density& density, const Loss& loss, Node intervals, bool is_mirrored, double ceiling, bool caches);

    const Density& density() const { return density_; }
    const Loss& loss() const { return loss_; }
    double tick_width() const { return tick_width_; }

    /// The integrals of |x - t|^k density(x) between two ticks, in either order, of which t is the second.
    void moments_behind(Node from, Node to, Moments& moments) const;

    /// Two neighbours with a whole block between them are proved to cost more than the ceiling. These are the blocks'
    /// first nodes, and then the end.
    const std::vector<Node>& blocks() const { return blocks_; }

private:
    void integrate(Node from, Node to, Moments& moments) const;
    double position(Node tick) const;
    double least_pair_cost(Node a, Node b) const;

    const Density& density_;
    const Loss& loss_;
    std::size_t moment_count_;
    double tick_width_;
    bool is_mirrored_;
    std::vector<double> cache_;  // It holds the moments of each single step.
    std::vector<Node> blocks_;
};

}  // namespace pathwarp
