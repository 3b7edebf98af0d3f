// The chain method: the global optimum by shortest paths on ever finer lattices, with a proved lower bound.
// On the price of a vehicle, see Grønlund et al., "Fast exact k-means, k-medians and Bregman divergence clustering in
// 1D", 2017.
#pragma once

#include "algebra/polynomial.hpp"
#include "chain/lattice.hpp"
#include "chain/polish.hpp"
#include "runtime/context.hpp"

namespace pathwarp {

/// Minimise the integral over [-1, 1] of loss(distance to the nearest vehicle) density(x).
struct ChainProblem {
    const Density& density;
    /// The density is made of these.
    const PieceSource& pieces;
    /// It is zero at zero, and rises up to `extent`.
    Polynomial loss;
    /// No two places with mass or a fixed vehicle are further apart. It is 2 on a ring.
    double extent = 2;
    /// The fixed vehicles count among these.
    int vehicles = 1;
    /// They ascend, and on a ring they are on its grid and below 1.
    std::vector<FixedVehicle> fixed = {};
    bool is_ring = false;
    /// The relative distance between the best cost and the lower bound that is to be proved.
    double gap = 0;
    /// Placements whose costs differ by less than this share are all sought.
    double tie = 0;
    bool reports_progress = false;
};

enum class ChainEnd { proved, cancelled, lacks_precision, lacks_memory };

struct ChainResult {
    /// There is at least one, they are distinct, and the cheapest is first.
    std::vector<LocalMinimum> minima;
    /// No placement costs less, whatever the end was.
    double lower_bound = 0;
    ChainEnd end = ChainEnd::proved;
};

/// Throws an InputError if the costs are too small for doubles.
ChainResult search_chain(const ChainProblem& problem, const Context& context);

}  // namespace pathwarp
