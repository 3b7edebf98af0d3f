// One step of the dynamic program: from the least costs with a vehicle at each node of its layer to the next vehicle's.
#pragma once

#include "chain/lattice.hpp"

namespace pathwarp {

/// Gives each node of a layer in turn the least cost of everything behind a vehicle there.
struct LayerCosts {
    std::vector<double> costs;
    /// Which node of the previous layer gives it, counted in that layer.
    std::vector<std::uint32_t> parents;
    /// Take any placement under the ceiling. The cost of its node here is at most this much above its own cost behind
    /// that node. A cost that is too low only weakens the bound.
    double error = 0;
};

/// Gives the costs of the vehicle that has only the interval's end behind it.
LayerCosts first_costs(const Lattice& lattice, const Layer& layer, double ceiling);

LayerCosts next_costs(const Lattice& lattice, const Layer& sources, const LayerCosts& known, const Layer& targets,
                      double ceiling);

}  // namespace pathwarp
