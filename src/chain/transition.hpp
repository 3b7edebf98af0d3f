// One step of the dynamic program: from the least costs with a vehicle at each node of its layer to the next vehicle's.
#pragma once

#include "chain/lattice.hpp"

namespace pathwarp {

/// For each node of a layer in turn, the least cost of everything behind a vehicle there.
struct LayerCosts {
    std::vector<double> costs;
    /// Which node of the previous layer gives it, counted in that layer.
    std::vector<std::uint32_t> parents;
    /// Bounds the rounding error of the costs that are below the ceiling.
    double error = 0;
};

/// For the vehicle that has only the interval's end behind it.
LayerCosts first_costs(const Lattice& lattice, const Layer& layer, double ceiling);

LayerCosts next_costs(const Lattice& lattice, const Layer& sources, const LayerCosts& known, const Layer& targets,
                      double ceiling);

}  // namespace pathwarp
