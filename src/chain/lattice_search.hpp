// The best placement on a lattice, and the nodes that placements nearly as good can use.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "chain/lattice.hpp"

namespace pathwarp {

struct LatticeProblem {
    const Density* density;
    Loss loss;
    Node intervals;
    /// There is one for each vehicle.
    std::vector<Layer> layers;
    /// Placements that cost more are of no interest.
    double ceiling;
};

struct LatticeOptimum {
    std::vector<double> positions;
    double cost = 0;
    /// No placement under the ceiling costs less than `cost` less this.
    double error = 0;
};

/// Calls `judge` with the optimum, which answers with a ceiling that may be lower, or with nothing to stop there.
/// Returns the nodes of each layer that a placement under that ceiling may use; nothing if stopped or cancelled.
std::optional<std::vector<Layer>> search_lattice(
    const LatticeProblem& problem, const std::function<std::optional<double>(const LatticeOptimum&)>& judge,
    const std::atomic<bool>* cancel);

}  // namespace pathwarp
