// The chain method: the global optimum by dynamic programming on ever finer lattices, with a proved lower bound.
// The dynamic program is that of Wu, "Optimal quantization by matrix searching", 1991; see also Grønlund et al.,
// "Fast exact k-means, k-medians and Bregman divergence clustering in 1D", 2017.
#pragma once

#include <functional>
#include <memory>

#include "algebra/polynomial.hpp"
#include "chain/density.hpp"
#include "runtime/context.hpp"

namespace pathwarp {

/// Minimise the integral over [-1, 1] of loss(distance to the nearest vehicle) density(x).
struct ChainProblem {
    std::shared_ptr<const Density> density;
    /// If it is set, this gives the same model with smaller errors, at a higher price.
    std::function<std::shared_ptr<const Density>()> make_precise_density;
    /// It is even, zero at zero, and rises on [0, 2].
    Polynomial loss;
    int vehicles = 1;
    /// The relative distance between the best cost and the lower bound that is to be proved.
    double gap = 0;
    /// Placements whose costs differ by less than this share are all sought.
    double tie = 0;
};

struct LocalMinimum {
    std::vector<double> positions;
    double cost = 0;
};

enum class ChainEnd { proved, cancelled, lacks_precision, lacks_memory };

struct ChainResult {
    /// There is at least one, they are distinct, and they are in no order.
    std::vector<LocalMinimum> minima;
    /// No placement costs less on the user's density, whatever the end was.
    double lower_bound = 0;
    ChainEnd end = ChainEnd::proved;
};

/// Throws an InputError if the costs are too small for doubles.
ChainResult search_chain(const ChainProblem& problem, const Context& context);

}  // namespace pathwarp
